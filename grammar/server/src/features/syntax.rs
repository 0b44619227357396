//! Colours, folds, selections and formatting, as the protocol spells them.

use felys_editor::{Analysis, Class, File, Fold};
use lsp_types::{FoldingRange, FoldingRangeKind, Position, Range, SelectionRange, TextEdit};
use serde::Serialize;

use super::{Asked, MAX_NESTING};
use crate::protocol::{Answer, Span, Text, failed, reply};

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

/// One edit, of the lines from the first that changes to the last. The width and the indentation are the language's,
/// not the editor's, as in `felys fmt`.
pub fn formatted(file: &File, text: &Text) -> Answer {
    // An editor that formats at each save would show a refusal each time, and the errors are marked already.
    if !file.tree().is_ok() {
        return reply(());
    }
    let (old, new) = (file.text(), file.language().formatter().format(file.tree()).map_err(failed)?);
    let length = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(length).sum();
    let rests = old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev());
    let kept: usize = rests.map_while(length).sum();
    let edit = TextEdit::new(text.range(&(start..old.len() - kept)), new[start..new.len() - kept].to_owned());
    reply(Vec::from_iter((old != new).then_some(edit)))
}

/// The semantic tokens of a document, or of the range that is asked for. `classes` are in order.
pub fn colours(asked: &Asked, classes: &[(Span, Class)]) -> Answer {
    #[derive(Serialize)]
    struct Tokens {
        data: Vec<u32>,
    }
    let text = &asked.document.text;
    let range: Option<Range> = asked.param("/range")?;
    let wanted = range.map_or(0..usize::MAX, |range| text.offset(range.start)..text.offset(range.end));
    let classes = &classes[classes.partition_point(|(span, _)| span.end <= wanted.start)..];
    let classes = &classes[..classes.partition_point(|(span, _)| span.start < wanted.end)];
    // Five numbers a token. One of several lines is cut, since few editors take it whole.
    let (mut data, mut last) = (Vec::with_capacity(5 * classes.len()), Position::default());
    for (span, class) in classes {
        for Range { start, end } in text.by_line(span, last.line) {
            let column = start.character - if start.line == last.line { last.character } else { 0 };
            data.extend([start.line - last.line, column, end.character - start.character, *class as u32, 0]);
            last = start;
        }
    }
    reply(Tokens { data })
}
