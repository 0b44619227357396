//! The interface that new modules are written against.
//!
//! A module carries its tables as one [`Value`], which is read when the module is first used.

use alloc::boxed::Box;
use alloc::sync::Arc;
pub use alloc::vec::Vec;

use felys_tables::stored;
pub use felys_tables::stored::{REVISION, Value};
use once_cell::race::OnceBox;

pub use super::runtime::{Miss, Parser};
use super::views::HasTables;
use crate::ids::RuleId;
use crate::language::Language;
use crate::machine::Settings;
pub use crate::{Expected, Schema, Tokens, Tree};

/// The tables of a generated module.
pub struct Grammar {
    stored: &'static Value,
    language: OnceBox<Arc<Language>>,
}

impl Grammar {
    /// Tables that were written at this [`REVISION`].
    pub const fn new(revision: u32, stored: &'static Value) -> Self {
        assert!(revision.saturating_sub(REVISION) == 0, "this module needs a newer felys-peg");
        Self { stored, language: OnceBox::new() }
    }

    /// The tokens of a text, with no advice from the parser.
    #[inline]
    pub fn scan<'a>(&'static self, text: &'a str) -> Tokens<'a> {
        self.tables().scanner.scan(text)
    }

    /// Parses with the function of the rule that has this number.
    #[inline]
    pub fn parse<'a, const BRANCHES: bool, const ALIGNS: bool>(
        &'static self,
        text: &'a str,
        start: u16,
        rule: fn(&mut Parser<'_, BRANCHES, ALIGNS>, usize) -> usize,
    ) -> Tree<'a> {
        self.parse_with_max_errors(text, start, rule, crate::MAX_ERRORS)
    }

    /// The same, with another limit on errors.
    #[inline]
    pub fn parse_with_max_errors<'a, const BRANCHES: bool, const ALIGNS: bool>(
        &'static self,
        text: &'a str,
        start: u16,
        rule: fn(&mut Parser<'_, BRANCHES, ALIGNS>, usize) -> usize,
        max_errors: usize,
    ) -> Tree<'a> {
        let settings = Settings { max_errors: max_errors.max(1), ..Settings::new(RuleId(start)) };
        super::runtime::parse(self.tables(), text, settings, rule)
    }

    /// The tokens that can come at an offset, when parsing starts from the rule that has this number.
    pub fn expected_at(&'static self, text: &str, offset: usize, start: u16) -> Vec<Expected<'static>> {
        self.tables().expected_at(text, offset, Settings::new(RuleId(start)))
    }

    /// The kinds and fields of its trees.
    pub fn schema(&'static self) -> Schema<'static> {
        self.tables().schema()
    }
}

impl HasTables for Grammar {
    #[inline]
    fn tables(&'static self) -> &'static Arc<Language> {
        self.language.get_or_init(|| Box::new(Arc::new(stored::read(self.stored).into())))
    }
}

/// The tokens that a parse ended up with.
pub fn tokens_of(tree: Tree<'_>) -> Tokens<'_> {
    tree.into_tokens()
}
