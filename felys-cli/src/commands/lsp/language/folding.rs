//! Folds: nodes and comments of several lines.

use std::collections::BTreeMap;

use felys_grammar::{Event, Grammar, Token, Tokens};
use lsp_types::{FoldingRange, FoldingRangeKind};

use super::nodes;
use crate::commands::lsp::protocol::{Span, Text};

/// A fold, if there is a line to hide.
pub fn fold(start_line: u32, end_line: u32, kind: Option<FoldingRangeKind>) -> Option<FoldingRange> {
    (start_line < end_line).then(|| FoldingRange { start_line, end_line, kind, ..FoldingRange::default() })
}

/// The first and last line of a token that is more than white space.
fn lines(span: Span, text: &Text) -> Option<(u32, u32)> {
    let spelled = &text.as_str()[span.clone()];
    let (start, end) = (span.end - spelled.trim_start().len(), span.start + spelled.trim_end().len());
    (start < end).then(|| (text.line(start), text.line(end)))
}

/// Of the nodes that start on one line, the outermost folds.
pub fn folds(grammar: &Grammar, text: &Text) -> Vec<FoldingRange> {
    let (tree, lists) = (grammar.parse(text.as_str()), nodes::lists(grammar.model()));
    let is_literal = |token: Token| grammar.model().kinds[token.kind_id().index()].literal.is_some();
    // Each visible token's first line, and the last line to hide if a node ends with it.
    let mut visible: Vec<(u32, u32)> = Vec::new();
    let (mut open, mut folds, mut last_line, mut only_closers) = (Vec::new(), BTreeMap::new(), 0, false);
    for event in tree.root().walk() {
        match event {
            Event::Enter(_) => open.push(visible.len()),
            Event::Token(token) => {
                let Some((first, last)) = lines(token.span(), text).filter(|_| !token.is_trivia()) else { continue };
                // A line of nothing but `}` or `end` stays in view.
                let parent_line =
                    open.last().and_then(|&start: &usize| visible.get(start)).map_or(first, |start| start.0);
                only_closers = is_literal(token) && parent_line < first && (only_closers || first > last_line);
                visible.push((first, last - u32::from(only_closers)));
                last_line = last;
            }
            Event::Leave(node) => {
                let own = &visible[open.pop().unwrap_or_default()..];
                let is_bracketed = || {
                    [node.children().next(), node.children().last()]
                        .iter()
                        .all(|end| end.is_some_and(|end| end.as_token().is_some_and(is_literal)))
                };
                if let (Some(&(start, _)), Some(&(_, end))) = (own.first(), own.last())
                    && !node.is_error()
                    && !lists.contains(node.kind())
                    && (!open.is_empty() || is_bracketed())
                {
                    folds.extend(fold(start, end, None).map(|fold| (start, fold)));
                }
            }
        }
    }
    folds.extend(comment_folds(tree.tokens(), text).into_iter().map(|fold| (fold.start_line, fold)));
    folds.into_values().collect()
}

/// Comments that start their lines and follow each other fold as one.
pub fn comment_folds(tokens: &Tokens, text: &Text) -> Vec<FoldingRange> {
    let (mut runs, mut code_line) = (Vec::<(u32, u32)>::new(), None);
    for token in tokens {
        let Some((first, last)) = lines(token.span(), text) else { continue };
        match runs.last_mut() {
            _ if !token.is_trivia() => code_line = Some(last),
            _ if code_line == Some(first) => {}
            Some((_, end)) if first <= *end + 1 && code_line < Some(*end) => *end = last,
            _ => runs.push((first, last)),
        }
    }
    runs.into_iter().filter_map(|(start, end)| fold(start, end, Some(FoldingRangeKind::Comment))).collect()
}
