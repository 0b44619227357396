//! Folds: nodes and comments of several lines.

use std::collections::BTreeMap;

use felys_peg::{Event, Token, Tokens, Tree};

use crate::{Language, Span};

/// Lines that can be hidden behind the first of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// From the start of the first line to the start of the last.
    pub span: Span,
    /// Whether they are comments.
    pub is_comment: bool,
}

/// A text, and where each of its lines starts. As in editors, a `\r` alone ends a line too.
struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        let breaks = text.match_indices(['\r', '\n']).filter(|&(offset, _)| !text[offset..].starts_with("\r\n"));
        Self { text, starts: [0].into_iter().chain(breaks.map(|(offset, _)| offset + 1)).collect() }
    }

    /// The first and last line of a token that is more than white space.
    fn of(&self, span: Span) -> Option<(usize, usize)> {
        let line = |offset: usize| self.starts.partition_point(|&start| start <= offset) - 1;
        let spelled = &self.text[span.clone()];
        let (start, end) = (span.end - spelled.trim_start().len(), span.start + spelled.trim_end().len());
        (start < end).then(|| (line(start), line(end)))
    }

    /// A fold by its first line, if there is a line to hide.
    fn fold(&self, first: usize, last: usize, is_comment: bool) -> Option<(usize, Fold)> {
        (first < last).then(|| (first, Fold { span: self.starts[first]..self.starts[last], is_comment }))
    }
}

pub fn folds(language: &Language, tree: &Tree) -> Vec<Fold> {
    let (lines, scanner) = (Lines::new(tree.text()), tree.tokens().scanner());
    let is_literal = |token: Token| !scanner.terminals[token.kind_id().index()].literal.is_empty();
    // Each visible token's first line, and the last line to hide if a node ends with it.
    let mut visible: Vec<(usize, usize)> = Vec::new();
    let (mut open, mut folds, mut last_line, mut only_closers) = (Vec::new(), BTreeMap::new(), 0, false);
    for event in tree.root().walk() {
        match event {
            Event::Enter(_) => open.push(visible.len()),
            Event::Token(token) => {
                let Some((first, last)) = lines.of(token.span()).filter(|_| !token.is_trivia()) else { continue };
                // A line of nothing but `}` or `end` stays in view.
                let parent_line =
                    open.last().and_then(|&start: &usize| visible.get(start)).map_or(first, |start| start.0);
                only_closers = is_literal(token) && parent_line < first && (only_closers || first > last_line);
                visible.push((first, last - usize::from(only_closers)));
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
                    && !language.is_list(node.kind_id())
                    && (!open.is_empty() || is_bracketed())
                {
                    folds.extend(lines.fold(start, end, false));
                }
            }
        }
    }
    folds.extend(comment_folds(tree.tokens(), &lines));
    folds.into_values().collect()
}

/// Comments that start their lines and follow each other fold as one.
fn comment_folds(tokens: &Tokens, lines: &Lines) -> Vec<(usize, Fold)> {
    let (mut runs, mut code_line) = (Vec::<(usize, usize)>::new(), None);
    for token in tokens {
        let Some((first, last)) = lines.of(token.span()) else { continue };
        match runs.last_mut() {
            _ if !token.is_trivia() => code_line = Some(last),
            _ if code_line == Some(first) => {}
            Some((_, end)) if first <= *end + 1 && code_line < Some(*end) => *end = last,
            _ => runs.push((first, last)),
        }
    }
    runs.into_iter().filter_map(|(start, end)| lines.fold(start, end, true)).collect()
}
