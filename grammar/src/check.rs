//! Checks a grammar: compiles it for its errors, and lints it for its warnings.

use crate::grammar::Grammar;
use crate::lint;
use crate::report::Report;
use crate::source::Source;

impl Source {
    /// Every error, or if there is none, every warning, as `felys check` reports them.
    pub fn check(&self) -> Report {
        match Grammar::from_source(self) {
            Ok(grammar) => Report::new(&grammar.model().document, lint::find(&grammar)),
            Err(errors) => errors,
        }
    }
}
