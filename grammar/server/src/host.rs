//! Who decides which language a document is in.

use std::sync::Arc;

use crate::Language;
use crate::documents::{Document, Documents};
use crate::features::Asked;
use crate::features::diagnostics::Shown;
use crate::protocol::Answer;

/// How far to look for changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    /// Only at the documents that the editor has changed.
    Documents,
    /// Also at the files on disk that are known.
    Disk,
    /// Also for new files.
    Folders,
}

/// What a host has to say of a document.
pub enum Verdict {
    /// These diagnostics, and its syntax errors.
    Also(Vec<Shown>),
    /// These alone.
    Only(Vec<Shown>),
    /// Whatever was said last.
    Unchanged,
}

/// The part of a server that knows its languages.
pub trait Host {
    /// The language of a document.
    fn language(&mut self, document: &Document) -> Option<Language>;

    /// The language whose files count even when none is open.
    fn main_language(&self) -> Option<Language> {
        None
    }

    /// Follows the documents that were opened, edited or closed. Returns whether that may concern any other.
    fn refresh(&mut self, _documents: &Arc<Documents>, _changed: &[Arc<Document>], _look: Look) -> bool {
        false
    }

    /// Its own diagnostics.
    fn verdict(&mut self, _document: &Document) -> Verdict {
        Verdict::Also(Vec::new())
    }

    /// Its own answer, in the place of the language's.
    fn answer(&self, _asked: &Asked) -> Option<Answer> {
        None
    }
}

pub struct OneLanguage(pub Language);

impl Host for OneLanguage {
    fn language(&mut self, _: &Document) -> Option<Language> {
        self.main_language()
    }

    fn main_language(&self) -> Option<Language> {
        Some(self.0.clone())
    }
}
