//! What the commands print, and how they end.

pub mod diff;
pub mod json;
mod progress;
mod stream;
mod terminal;
pub mod text;
mod unreadable;

use std::io;

use felys_grammar::{Errors, Report};
pub use progress::Progress;
pub use stream::Stream;
pub use terminal::{ColorChoice, Style, Terminal};
pub use unreadable::Unreadable;

/// The exit status. The worst of a run is its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    /// What was examined has errors.
    Errors = 1,
    /// The command could not do its job.
    Trouble = 2,
}

pub type Outcome = Result<Status, Failure>;

/// Why a command could not do its job.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{message}")]
    Message { message: String, help: Option<String> },
    #[error("{}", .0.diagnostic)]
    Unreadable(Unreadable),
    #[error(transparent)]
    Grammar(#[from] Report),
    #[error(transparent)]
    Query(Errors),
    #[error("cannot write the output: {0}")]
    Output(io::Error),
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Message { message: message.into(), help: None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self::Message { message: self.to_string(), help: Some(help.into()) }
    }
}

impl From<Unreadable> for Failure {
    fn from(unreadable: Unreadable) -> Self {
        Self::Unreadable(unreadable)
    }
}
