//! Explains a case that failed.

use felys_grammar::cases::{Case, Mismatch};
use felys_grammar::{Color, Diagnostic, Tree};

use super::diff::diff;
use super::file::StoredCases;

const HINT: &str = "  if the input is valid, `felys parse --explain` on it says why the grammar rejects it\n";

pub fn explain(mismatch: &Mismatch, case: &Case<'_>, tree: &Tree<'_>, file: &StoredCases<'_>, color: Color) -> String {
    let draw = |error: &Diagnostic| error.render(&file.name, file.content.text(), color);
    let (expected, found) = (mismatch.expected_rows(), mismatch.found_rows());
    let heading = match mismatch.bad_expectation() {
        Some(error) => draw(&error),
        None if !expected.is_empty() && !found.is_empty() => format!("  {mismatch} (- expected, + found)\n"),
        None => format!("  {mismatch}\n"),
    };
    match tree.diagnostics().first() {
        Some(error) if expected.is_empty() => heading + &draw(&moved(error, case.input_start)),
        Some(error) => heading + &draw(&moved(error, case.input_start)) + HINT,
        None => heading + &diff(&expected, &found, color),
    }
}

/// A diagnostic about a part of the file, as one about the whole.
fn moved(diagnostic: &Diagnostic, offset: usize) -> Diagnostic {
    let mut diagnostic = diagnostic.clone();
    for span in diagnostic.notes.iter_mut().map(|note| &mut note.span).chain([&mut diagnostic.span]) {
        *span = span.start + offset..span.end + offset;
    }
    diagnostic
}
