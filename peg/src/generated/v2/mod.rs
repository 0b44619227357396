//! The interface that new modules are written against.
//!
//! A module carries its tables as one [`Value`], a tree of static numbers and texts under names, which is read when the
//! module is first used. A later release can add names and instructions: it reads what an older module lacks as
//! empty, and raises [`REVISION`] so that a newer module refuses to compile with an older library.

mod format;
mod ops;
mod packed;
mod value;

use alloc::boxed::Box;
use alloc::sync::Arc;
pub use alloc::vec::Vec;

use once_cell::race::OnceBox;
use value::Stored;
pub use value::Value;

pub use super::runtime::{Miss, Parser};
use super::views::HasTables;
use crate::ids::RuleId;
use crate::machine::Settings;
use crate::packrat::Memo;
use crate::tables::Language;
pub use crate::{Expected, Schema, Tokens, Tree};

/// How often this interface has grown.
pub const REVISION: u32 = 0;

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
    pub fn parse<'a, const BRANCHES: bool>(
        &'static self,
        text: &'a str,
        start: u16,
        rule: fn(&mut Parser<'_, BRANCHES>, usize) -> usize,
    ) -> Tree<'a> {
        super::runtime::parse(self.tables(), text, start, rule)
    }

    /// The tokens that can come at an offset, when parsing starts from the rule that has this number.
    pub fn expected_at(&'static self, text: &str, offset: usize, start: u16) -> Vec<Expected<'static>> {
        self.tables().expected_at(text, offset, Settings { start: RuleId(start), memo: Memo::Auto })
    }

    /// The kinds and fields of its trees.
    pub fn schema(&'static self) -> Schema<'static> {
        self.tables().schema()
    }
}

impl HasTables for Grammar {
    #[inline]
    fn tables(&'static self) -> &'static Arc<Language> {
        self.language.get_or_init(|| Box::new(Arc::new(Language::read(self.stored))))
    }
}

/// The tokens that a parse ended up with.
pub fn tokens_of(tree: Tree<'_>) -> Tokens<'_> {
    tree.into_tokens()
}

/// The tables as a constant expression, in which `V` stands for [`Value`].
#[cfg(feature = "compile")]
pub fn write(language: &Language) -> alloc::string::String {
    language.write()
}
