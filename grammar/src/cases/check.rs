//! Holds a tree to what its case expects.

use std::fmt;
use std::ops::Range;

use felys_peg::{Diagnostic, Lines, Location, Tree};

use super::sexp::{Fault, Row, Sexp};
use super::split::Case;

/// What a case expects, or what its input gives.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Answer {
    Tree(Sexp),
    Error(Location),
}

impl Answer {
    fn of(tree: &Tree<'_>) -> Self {
        match tree.diagnostics().first() {
            Some(error) => Self::Error(Lines::new(tree.text()).locate(error.span.start)),
            None => Self::Tree(Sexp::read(&tree.to_string()).expect("a printed tree can be read")),
        }
    }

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

impl Case<'_> {
    /// Whether the tree of this case's input is what the case expects.
    pub fn check(&self, tree: &Tree<'_>) -> Result<(), Mismatch> {
        let (expected, found) = (Answer::read(self.expected), Answer::of(tree));
        if expected.as_ref().is_ok_and(|expected| *expected == found) {
            return Ok(());
        }
        Err(Mismatch { expected, found, expected_span: self.expected_span.clone() })
    }
}

/// How a case failed. It displays as one line.
#[derive(Clone, Debug)]
pub struct Mismatch {
    expected: Result<Answer, Fault>,
    found: Answer,
    pub(super) expected_span: Range<usize>,
}

impl Mismatch {
    /// The expectation that would pass, laid out for a case file.
    pub fn found(&self) -> String {
        match &self.found {
            Answer::Tree(tree) => tree.to_string(),
            Answer::Error(location) => format!("error {location}"),
        }
    }

    /// Why the expectation cannot be read, if there is one and it cannot. The span is in the case file.
    pub fn bad_expectation(&self) -> Option<Diagnostic> {
        let Fault { message, span } = self.expected.as_ref().err().filter(|_| !self.expected_span.is_empty())?;
        let start = self.expected_span.start;
        Some(Diagnostic::error("bad-expectation", *message, start + span.start..start + span.end))
    }

    /// The tree that was expected, to compare row by row. It is empty if no tree was.
    pub fn expected_rows(&self) -> Vec<Row> {
        if let Ok(Answer::Tree(tree)) = &self.expected { tree.rows() } else { Vec::new() }
    }

    /// The tree that was found. It is empty if the input has an error.
    pub fn found_rows(&self) -> Vec<Row> {
        if let Answer::Tree(tree) = &self.found { tree.rows() } else { Vec::new() }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.expected, &self.found) {
            (Ok(Answer::Tree(_)), Answer::Tree(_)) => out.write_str("the trees differ"),
            (Ok(expected), found) => write!(out, "expected {}, found {}", expected.summary(), found.summary()),
            (Err(_), found) if self.expected_span.is_empty() => {
                write!(out, "no expectation yet, found {}", found.summary())
            }
            (Err(fault), _) => write!(out, "the expectation cannot be read: {}", fault.message),
        }
    }
}

impl std::error::Error for Mismatch {}
