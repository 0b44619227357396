//! Runs one case, and explains a failure.

use std::fmt;

use felys_grammar::cases::Case;
use felys_grammar::{Color, Diagnostic, Grammar};
use felys_peg::{Lines, Location};

use super::diff::diff;
use super::file::CaseFile;
use super::sexp::{Fault, Sexp};

/// What a case expects, or what its input gives.
#[derive(PartialEq, Eq)]
enum Answer {
    Tree(Sexp),
    Error(Location),
}

impl Answer {
    fn read(text: &str) -> Result<Self, Fault> {
        let Some(place) = text.trim().strip_prefix("error") else { return Sexp::read(text).map(Self::Tree) };
        let place =
            place.split_once("//").filter(|(_, comment)| !comment.contains('\n')).map_or(place, |split| split.0);
        let location = place.split_once(':').and_then(|(line, column)| {
            Some(Location { line: line.trim().parse().ok()?, column: column.trim().parse().ok()? })
        });
        location.map(Self::Error).ok_or(Fault { message: "expected `error LINE:COLUMN`", span: 0..text.len() })
    }

    fn summary(&self) -> String {
        match self {
            Self::Tree(_) => "a tree".to_owned(),
            Self::Error(location) => format!("an error at {location}"),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tree(tree) => tree.fmt(out),
            Self::Error(location) => write!(out, "error {location}"),
        }
    }
}

/// How a case failed.
pub struct Mismatch {
    pub explanation: String,
    /// The expectation that would pass.
    pub actual: String,
}

pub fn judge(grammar: &Grammar, case: &Case<'_>, file: &CaseFile<'_>, color: Color) -> Option<Mismatch> {
    let tree = grammar.parse(case.input);
    let error = tree.diagnostics().first();
    let actual = match error {
        Some(error) => Answer::Error(Lines::new(case.input).locate(error.span.start)),
        None => Answer::Tree(Sexp::read(&tree.to_string()).expect("a printed tree can be read")),
    };
    let draw = |error: &Diagnostic, offset| moved(error, offset).render(&file.name, &file.text, color);
    let expected = Answer::read(case.expected);
    let mut explanation = match &expected {
        Ok(expected) if *expected == actual => return None,
        Ok(Answer::Tree(_)) if error.is_none() => "  the trees differ (- expected, + found)\n".to_owned(),
        Ok(expected) => format!("  expected {}, found {}\n", expected.summary(), actual.summary()),
        Err(_) if case.expected.is_empty() => format!("  no expectation yet, found {}\n", actual.summary()),
        Err(Fault { message, span }) => {
            draw(&Diagnostic::error("bad-expectation", *message, span.clone()), case.expected_span.start)
        }
    };
    if let Answer::Tree(actual) = &actual {
        let expected = if let Ok(Answer::Tree(expected)) = expected { expected.rows() } else { Vec::new() };
        explanation += &diff(&expected, &actual.rows(), color);
    }
    explanation.extend(error.map(|error| draw(error, case.input_start)));
    Some(Mismatch { explanation, actual: actual.to_string() })
}

/// A diagnostic about a part of the file, as one about the whole.
fn moved(diagnostic: &Diagnostic, offset: usize) -> Diagnostic {
    let mut diagnostic = diagnostic.clone();
    for span in diagnostic.notes.iter_mut().map(|note| &mut note.span).chain([&mut diagnostic.span]) {
        *span = span.start + offset..span.end + offset;
    }
    diagnostic
}
