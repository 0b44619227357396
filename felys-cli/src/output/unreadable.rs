//! A file that could not be read, as it is reported.

use std::io;
use std::path::Path;

use felys_grammar::Diagnostic;

use super::Status;

/// Why a file gave no text.
#[derive(Clone, Debug)]
pub struct Unreadable {
    pub name: String,
    /// The text up to the fault.
    pub before: String,
    pub diagnostic: Box<Diagnostic>,
    /// Whether the file is at fault, or could not be examined at all.
    pub status: Status,
}

impl Unreadable {
    pub fn new(path: &Path, code: &'static str, message: String, status: Status) -> Self {
        Self {
            name: path.display().to_string(),
            before: String::new(),
            diagnostic: Box::new(Diagnostic::error(code, message, 0..0)),
            status,
        }
    }

    pub fn io(path: &Path, error: &io::Error) -> Self {
        Self::new(path, "unreadable-file", format!("cannot read {}: {error}", path.display()), Status::Trouble)
    }
}
