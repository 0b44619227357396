//! Checks a grammar: compiles it for its errors, lints it for its warnings, and makes their fixes.

use crate::cases::Case;
use crate::grammar::Grammar;
use crate::lint;
use crate::report::Report;
use crate::source::Source;

impl Source {
    /// Every error, or if there is none, every warning, as `felys check` reports them.
    pub fn check(&self) -> Report {
        self.check_with(&[])
    }

    /// As [`Self::check`], and no fix is offered that would make one of these cases fail.
    #[doc(hidden)]
    pub fn check_with(&self, cases: &[Case<'_>]) -> Report {
        match Grammar::from_source(self) {
            Ok(grammar) => Report::new(&grammar.model().document, lint::offered(&grammar, cases)),
            Err(errors) => errors,
        }
    }

    /// Its text with fixes made until none is left, as by `felys check --fix`. Imported files are left alone, and each of
    /// the cases that passes will still pass.
    ///
    /// ```
    /// let source = felys_grammar::Source::new("peg greeting: 'hi' / 'hi' '!' ;");
    /// assert_eq!(source.fixed(&[]), "peg greeting: 'hi' '!' / 'hi' ;");
    /// ```
    #[doc(hidden)]
    pub fn fixed(&self, cases: &[Case<'_>]) -> String {
        lint::fixed(self, cases)
    }
}
