//! The errors and warnings of felys: what they hold, their fixes, and how they are drawn and written as JSON.
//!
//! Use them through `felys-peg` or `felys-grammar`. This crate has no stable API of its own.

#![cfg_attr(not(any(feature = "render", test)), no_std)]

extern crate alloc;

mod characters;
mod errors;
mod fix;
pub mod json;
mod lines;
#[cfg(feature = "miette")]
mod miette;
#[cfg(feature = "render")]
mod render;
mod words;

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub use characters::{describe_text, lookalike, name_character, printable, quote};
pub use errors::Errors;
pub use fix::{Disjoint, Edit, Fix, apply_fixes};
pub use lines::{LineTable, Lines, Location};
#[cfg(feature = "render")]
pub use render::Color;
pub use words::{alternatives, edit_distance, nearest};

/// The most errors that are reported for one text. One more then says that the limit was reached.
pub const MAX_ERRORS: usize = 100;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The text is not accepted.
    Error,
    /// The text has a meaning, but likely not the one intended.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}

/// An error or warning about a place in a text. It displays as its message.
///
/// ```
/// use felys_peg::{Color, Diagnostic};
///
/// let diagnostic = Diagnostic::error("unknown-name", "`y` is not defined", 4..5).with_help("define it first");
/// assert!(diagnostic.render("a.calc", "1 + y;", Color::Never).contains("a.calc:1:5"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The stable name of this kind of diagnostic, such as `unexpected-token`.
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// Where, as bytes of the text.
    pub span: Range<usize>,
    /// A few words to show at the span.
    pub label: Option<String>,
    /// Everything that could have come there, as messages call it.
    pub expected: Vec<String>,
    /// What would put it right.
    pub help: Option<String>,
    /// Other places in the same text that have a part in it. JSON calls them `labels`.
    pub notes: Vec<Note>,
    /// Places in other files that have a part in it. JSON calls them `related`.
    pub file_notes: Vec<FileNote>,
    /// A change that removes the error, where one stands out and all its text is known.
    pub fix: Option<Fix>,
}

/// A second place that a [`Diagnostic`] points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Where, as bytes of the text.
    pub span: Range<usize>,
    /// Why it matters.
    pub message: String,
}

/// A place in another file that a [`Diagnostic`] points at. It holds that file's text, so it can always be drawn.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileNote {
    /// What messages call the file. An editor takes it for a path.
    pub file: String,
    /// The file's text.
    pub text: Arc<str>,
    /// Where, as bytes of that text.
    pub span: Range<usize>,
    /// Why it matters.
    pub message: String,
}

impl FileNote {
    /// A note at a span of a file's text.
    pub fn new(
        file: impl fmt::Display,
        text: impl Into<Arc<str>>,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        Self { file: file.to_string(), text: text.into(), span, message: message.into() }
    }

    /// The line and column at which it starts.
    pub fn location(&self) -> Location {
        Lines::new(&self.text[..self.text.floor_char_boundary(self.span.start)]).locate(self.span.start)
    }
}

/// As `file:line:column: message`.
impl fmt::Display for FileNote {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", printable(&self.file), self.location(), printable(&self.message))
    }
}

/// As it displays, without the whole text.
impl fmt::Debug for FileNote {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Diagnostic {
    /// An error.
    pub fn error(code: &'static str, message: impl Into<String>, span: Range<usize>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            span,
            label: None,
            expected: Vec::new(),
            help: None,
            notes: Vec::new(),
            file_notes: Vec::new(),
            fix: None,
        }
    }

    /// A warning.
    pub fn warning(code: &'static str, message: impl Into<String>, span: Range<usize>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message, span) }
    }

    /// Sets the words shown at the span.
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Sets the help.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Points at one more place.
    pub fn with_note(mut self, span: Range<usize>, message: impl Into<String>) -> Self {
        self.notes.push(Note { span, message: message.into() });
        self
    }

    /// Points at a place in another file.
    pub fn with_file_note(mut self, note: FileNote) -> Self {
        self.file_notes.push(note);
        self
    }

    /// Sets the fix. Its message is the help too, unless there is other help.
    pub fn with_fix(self, fix: Fix) -> Self {
        Self { help: self.help.or_else(|| Some(fix.message.clone())), fix: Some(fix), ..self }
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl core::error::Error for Diagnostic {}
