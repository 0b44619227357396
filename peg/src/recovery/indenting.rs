//! Turns a repair of the layout into edits of the indentation.

use alloc::format;
use alloc::vec::Vec;

use super::cost::{Class, Passage, indentation, line_start, width};
use super::repair::{Change, Diagnosis};
use crate::Edit;

/// For a text that has no indented line to go by.
const USUAL_STEP: &str = "    ";

/// Moves the statement at a change, with the lines that hang from it. If the change removes a block, all of that moves.
pub(super) fn reindent(passage: &Passage<'_>, change: &Change, diagnosis: Diagnosis) -> Option<Vec<Edit>> {
    let (text, words) = (passage.text, &passage.words);
    let first = (change.words.start..words.len()).find(|&at| words[at].class != Class::Layout)?;
    let (old, depth) = (indentation(text, words[first].span.start), words[first].indent);
    // A line inside brackets follows no token of the layout.
    let begins_statement = |at: usize| words[at].starts_line() && (at == 0 || words[at - 1].class == Class::Layout);
    let mut earlier =
        (0..first).rev().filter(|&at| begins_statement(at)).map(|at| indentation(text, words[at].span.start));
    let new = match (diagnosis, change.put) {
        (Diagnosis::Indent, Some(_)) => format!("{}{}", earlier.next()?, step(passage)),
        (Diagnosis::Indent, None) => earlier.filter(|earlier| width(earlier) > depth).take(1).collect(),
        (_, Some(_)) => earlier.find(|earlier| width(earlier) < depth)?.into(),
        (_, None) => earlier.next().unwrap_or_default().into(),
    };
    let is_block = diagnosis == Diagnosis::Outdent && change.put.is_none();
    let is_outside = |at: usize| begins_statement(at) && words[at].indent < depth + u32::from(!is_block);
    let is_complete = words[words.len() - 1].span.start == text.len();
    let end = (first + 1..words.len()).find(|&at| is_outside(at)).or(is_complete.then_some(words.len()))?;
    let lines =
        words[first..end].iter().filter(|word| word.starts_line()).map(|word| line_start(text, word.span.start));
    let edits =
        lines.filter(|&line| text[line..].starts_with(old)).map(|line| Edit::new(line..line + old.len(), &*new));
    (new != old).then(|| edits.collect())
}

/// What the text adds to its indentation for a block.
fn step<'a>(passage: &Passage<'a>) -> &'a str {
    let statements = passage.words.windows(2).filter(|pair| pair[0].class == Class::Layout && pair[1].starts_line());
    let indentations: Vec<&str> = statements.map(|pair| indentation(passage.text, pair[1].span.start)).collect();
    let mut steps = indentations.windows(2).filter_map(|pair| pair[1].strip_prefix(pair[0]));
    steps.find(|step| !step.is_empty()).unwrap_or(USUAL_STEP)
}
