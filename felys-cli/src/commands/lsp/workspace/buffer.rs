//! A file that is open in the editor.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use felys_grammar::editor::Analysis;
use felys_grammar::internal::starts_like_a_grammar;
use lsp_types::TextDocumentContentChangeEvent;

use super::{Queried, Snapshot, disk};
use crate::commands::lsp::protocol::{Text, Uri};

/// What came of looking for the grammar that a file is written in.
#[derive(Default)]
pub enum Language {
    #[default]
    Unknown,
    Unreadable(String),
    /// The grammar, and if that has no errors what comes of it with its query.
    Found(Rc<Snapshot>, Option<Rc<Queried>>),
    /// The file is the query of this grammar.
    QueryOf(Rc<Snapshot>),
}

pub struct Buffer {
    pub uri: Uri,
    /// Its [`disk::entry`], which says where its imports and its grammar are.
    pub entry: PathBuf,
    pub identity: PathBuf,
    pub version: i32,
    pub text: Arc<Text>,
    pub language: Language,
    language_id: String,
    /// Outlasts an edit that breaks the grammar, so that colours and folds hold still.
    last_sound: Option<Rc<Queried>>,
    /// Kept until the text or the language changes.
    analysis: OnceCell<Analysis>,
}

impl Buffer {
    pub fn new(uri: Uri, language_id: String, version: i32, text: String) -> Self {
        let path = uri.to_path();
        let (entry, identity, text) = (disk::entry(&path), disk::identity(&path), Arc::new(Text::new(text)));
        let (language, analysis) = Default::default();
        Self { uri, entry, identity, version, text, language, language_id, last_sound: None, analysis }
    }

    pub fn edit(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            self.text = Arc::new(match range {
                Some(range) => self.text.replace(range, &text),
                None => Text::new(text),
            });
        }
        (self.version, self.analysis) = (version, OnceCell::new());
    }

    pub fn is_grammar(&self) -> bool {
        let is_fy = self.entry.extension().is_some_and(|extension| extension == "fy");
        disk::is_grammar(&self.entry) || self.language_id == "peg" || is_fy && starts_like_a_grammar(self.text.as_str())
    }

    /// Returns whether there is a new grammar or query to colour and fold it with.
    pub fn set_language(&mut self, language: Language) -> bool {
        let sound = match &language {
            Language::Found(_, queried) => queried.as_ref().or(self.last_sound.as_ref()).cloned(),
            _ => None,
        };
        let is_new = sound.as_ref().map(Rc::as_ptr) != self.last_sound.as_ref().map(Rc::as_ptr);
        if is_new {
            self.analysis.take();
        }
        (self.language, self.last_sound) = (language, sound);
        is_new
    }

    /// Its text as its grammar reads it, as that last was without errors.
    pub fn analysis(&self) -> Option<&Analysis> {
        let language = &self.last_sound.as_ref()?.language;
        Some(self.analysis.get_or_init(|| language.analyse(self.text.as_str())))
    }
}
