//! The library's help with a user's language, as the protocol spells it.

mod names;

use felys_grammar::editor::{Analysis, Class, Completion, Fold};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, FoldingRange, FoldingRangeKind, Position, Range,
    SelectionRange, TextEdit,
};
pub use names::{locations, outline, rename, uses};

use super::protocol::{Span, Text};

/// Outlines and selections nest as JSON, which some editors read only to a depth of 128. A level of an outline takes two.
const MAX_NESTING: usize = 50;

pub fn completions(analysis: &Analysis, text: &Text, offset: usize) -> Vec<CompletionItem> {
    let completions = analysis.completions(offset);
    let range = text.range(&completions.span);
    let item = |Completion { text, class, .. }| CompletionItem {
        kind: Some(match class {
            Class::Keyword => CompletionItemKind::KEYWORD,
            Class::Function | Class::Macro => CompletionItemKind::FUNCTION,
            Class::Type => CompletionItemKind::CLASS,
            Class::Namespace => CompletionItemKind::MODULE,
            Class::Property => CompletionItemKind::PROPERTY,
            Class::EnumMember => CompletionItemKind::ENUM_MEMBER,
            _ => CompletionItemKind::VARIABLE,
        }),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, text.clone()))),
        label: text,
        ..CompletionItem::default()
    };
    completions.items.into_iter().map(item).collect()
}

pub fn folds(analysis: &Analysis, text: &Text) -> Vec<FoldingRange> {
    let fold = |Fold { span, is_comment, .. }| fold(&span, text, is_comment.then_some(FoldingRangeKind::Comment));
    analysis.folds().into_iter().filter_map(fold).collect()
}

/// A fold, if there is a line to hide.
pub fn fold(span: &Span, text: &Text, kind: Option<FoldingRangeKind>) -> Option<FoldingRange> {
    let (start_line, end_line) = (text.line(span.start), text.line(span.end));
    (start_line < end_line).then(|| FoldingRange { start_line, end_line, kind, ..FoldingRange::default() })
}

/// The innermost ranges around an offset, and the outermost.
pub fn selection(analysis: &Analysis, text: &Text, offset: usize) -> Option<SelectionRange> {
    let mut spans = analysis.selections(offset);
    spans.drain(MAX_NESTING.min(spans.len() - 1)..spans.len() - 1);
    spans
        .iter()
        .rev()
        .fold(None, |parent, span| Some(SelectionRange { range: text.range(span), parent: parent.map(Box::new) }))
}

/// Five numbers a token, as the protocol has them. A token over several lines is cut, since few editors take it whole.
pub fn encode(classes: &[(Span, Class)], text: &Text) -> Vec<u32> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for (span, class) in classes {
        for Range { start, end } in text.by_line(span) {
            let column = start.character - if start.line == last.line { last.character } else { 0 };
            data.extend([start.line - last.line, column, end.character - start.character, *class as u32, 0]);
            last = start;
        }
    }
    data
}
