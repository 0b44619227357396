//! What an editor needs for one file of a language, in byte offsets and for no protocol in particular.
//!
//! The crate `felys-server` has the same across files, and a language server.
//!
//! ```
//! use felys_grammar::Bundled;
//! use felys_grammar::editor::{Class, Language};
//!
//! let bundled = Bundled::named("lua").unwrap();
//! let lua = Language::new(bundled.grammar()).with_query(bundled.query)?;
//! let file = lua.analyse("local a = 1 print(a)");
//! assert_eq!(file.highlights()[0], (0..5, Class::Keyword));
//! assert_eq!(file.rename(6, "b")?, [6..7, 18..19]);
//! assert!(file.rename(6, "print").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod textmate;

use std::sync::Arc;

pub use felys_editor::{Analysis, Class, Completion, Completions, Fold, Heading, Occurrence, Refusal};
pub use textmate::TextMate;

use crate::{Errors, Grammar};

/// A language as an editor sees it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Language {
    grammar: Arc<Grammar>,
    inner: felys_editor::Language,
}

impl Language {
    /// The language of a grammar. Its colours are guessed, and it has no names and no outline.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        Self::of(grammar.into(), "").expect("an empty query has no errors")
    }

    /// The same grammar with the text of its `NAME.scm`, which says what has which colour, what is a scope, a
    /// definition or a reference, and what is in the outline.
    pub fn with_query(&self, text: &str) -> Result<Self, Errors> {
        Self::of(self.grammar.clone(), text)
    }

    fn of(grammar: Arc<Grammar>, query: &str) -> Result<Self, Errors> {
        Ok(Self { inner: felys_editor::Language::new(&[], grammar.schema(), query)?, grammar })
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Parses a text.
    pub fn analyse(&self, text: &str) -> Analysis {
        Analysis::new(&self.inner, text)
    }
}
