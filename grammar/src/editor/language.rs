//! A grammar, and the query that says what its names mean.

use std::sync::Arc;

use super::marks;
use crate::query::Query;
use crate::{Errors, Grammar};

/// A language as an editor sees it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Language {
    pub(super) grammar: Arc<Grammar>,
    pub(super) query: Option<Arc<Query>>,
}

impl Language {
    /// The language of a grammar. Its colours are guessed, and it has no names and no outline.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        Self { grammar: grammar.into(), query: None }
    }

    /// The same grammar with the text of its `NAME.scm`, which says what has which colour, what is a scope, a
    /// definition or a reference, and what is in the outline.
    pub fn with_query(&self, text: &str) -> Result<Self, Errors> {
        let query = Query::new(self.grammar.schema(), text)?;
        let errors = marks::misspelt(&query);
        if !errors.is_empty() {
            return Err(Errors::new(text, errors));
        }
        Ok(Self { grammar: self.grammar.clone(), query: Some(Arc::new(query)) })
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }
}
