//! Holds a tree to what its case expects.

use std::fmt;
use std::ops::Range;

use felys_peg::{Diagnostic, Lines, Location, Tree, printable};

use super::sexp::{Fault, Row, Sexp};
use super::split::Case;
use crate::grammar::Grammar;

/// What a case expects, or what its input gives.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Answer {
    Tree(Sexp),
    /// The first error, with its message if the case pins that.
    Error(Location, Option<String>),
}

impl Answer {
    fn of(tree: &Tree<'_>, with_message: bool) -> Self {
        match tree.diagnostics().first() {
            Some(error) => {
                let message = with_message.then(|| printable(&error.message).trim().to_owned());
                Self::Error(Lines::new(tree.text()).locate(error.span.start), message)
            }
            None => Self::Tree(Sexp::read(&tree.to_string()).expect("a printed tree can be read")),
        }
    }

    fn read(text: &str) -> Result<Self, Fault> {
        let Some(place) = text.trim().strip_prefix("error") else { return Sexp::read(text).map(Self::Tree) };
        let message = "expected `error LINE:COLUMN`, or `error LINE:COLUMN: MESSAGE` on one line";
        Self::read_error(place).ok_or(Fault { message, span: 0..text.len() })
    }

    /// Reads what follows `error`. A message may hold `//`, so no comment can follow one.
    fn read_error(text: &str) -> Option<Self> {
        let (line, rest) = text.split_once(':')?;
        let (column, rest) = rest.split_at(rest.find([':', '/']).unwrap_or(rest.len()));
        let location = Location { line: line.trim().parse().ok()?, column: column.trim().parse().ok()? };
        let message = rest.strip_prefix(':').map(|message| message.trim().to_owned());
        let is_sound = (message.is_some() || rest.is_empty() || rest.starts_with("//")) && !rest.contains('\n');
        is_sound.then_some(Self::Error(location, message))
    }

    fn summary(&self) -> String {
        match self {
            Self::Tree(_) => "a tree".to_owned(),
            Self::Error(location, Some(message)) if !message.is_empty() => {
                format!("an error at {location} that says \"{}\"", printable(message))
            }
            Self::Error(location, Some(_)) => format!("an error at {location} with no message yet"),
            Self::Error(location, None) => format!("an error at {location}"),
        }
    }
}

impl Case<'_> {
    /// Whether the tree of this case's input is what the case expects.
    pub fn check(&self, tree: &Tree<'_>) -> Result<(), Mismatch> {
        let expected = Answer::read(self.expected);
        let found = Answer::of(tree, matches!(expected, Ok(Answer::Error(_, Some(_)))));
        if expected.as_ref().is_ok_and(|expected| *expected == found) {
            return Ok(());
        }
        Err(Mismatch { expected, found, expected_span: self.expected_span.clone() })
    }

    pub(crate) fn passes(&self, grammar: &Grammar) -> bool {
        self.parser(grammar).is_ok_and(|parser| self.check(&parser.parse(self.input)).is_ok())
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
            Answer::Error(location, None) => format!("error {location}"),
            Answer::Error(location, Some(message)) => format!("error {location}: {message}"),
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
