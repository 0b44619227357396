//! A grammar, with what editors work out from it once for all of its files.

use std::sync::Arc;

use crate::Grammar;

/// A language as an editor sees it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Language {
    pub(super) grammar: Arc<Grammar>,
}

impl Language {
    /// The language of a grammar.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        Self { grammar: grammar.into() }
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }
}
