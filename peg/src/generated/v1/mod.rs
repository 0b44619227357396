//! The interface of felys 0.1, whose modules spell these types out as literals. Nothing here may change.

mod convert;

use alloc::boxed::Box;
use alloc::sync::Arc;

pub use felys_scan::Effect;
use felys_scan::{self as scan, List, Text};
use once_cell::race::OnceBox;

use super::runtime::{self, Parser};
use super::views::HasTables;
use crate::{Tokens, Tree};

/// A rule's function.
pub type Rule = fn(&mut Parser<'_>, usize) -> usize;

macro_rules! released {
    ($(struct $name:ident { $($field:ident: $of:ty),* })*) => {$(
        #[derive(Clone)]
        #[allow(missing_docs)]
        pub struct $name { $(pub $field: $of),* }
    )*};
}

released! {
    struct Language {
        scanner: Scanner, trivia: List<bool>, fragments: Option<Table>, fragment_names: List<Text>, program: Program,
        descriptions: List<Text>, messages: List<Text>, shapes: List<Shape>, fields: List<Text>
    }
    struct Scanner {
        terminals: List<Terminal>, modes: List<Table>, opening: Option<Table>, lanes: Option<LaneTable>,
        closers: List<Closer>, layout: Option<Layout>
    }
    struct Terminal { name: Text, description: Text, literal: Text, kind: u16, trivia: bool, effect: Effect }
    struct Table {
        ascii: List<u16>, starts: List<u32>, columns: List<u16>, width: usize, moves: List<u16>, accepts: List<u16>
    }
    struct LaneTable { columns: Option<[u8; 256]>, moves: List<u16>, began: u16, trouble: u16 }
    struct Closer { lead: Table, part: Table, before: Table, after: Table, ends_line: bool }
    struct Layout { newline: u16, skipped: u16, blocks: Option<(u16, u16)>, roles: List<i16> }
    struct Program {
        ops: List<Op>, procedures: List<Procedure>, width: usize, sets: List<bool>, tables: List<u32>,
        expects: List<u32>, expectations: List<u32>
    }
    struct Procedure { entry: u32, rule: u16, inline: bool, described: bool, memo: bool, cyclic: bool, grows: bool }
    struct Shape { kind: Text, first_field: u16 }
}

#[derive(Clone, Copy)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Op {
    Take { set: u32, fail: u32, field: u16 },
    Advance { field: u16 },
    Test { set: u32, otherwise: u32, fails: bool },
    Switch { table: u32 },
    Loop { set: u32, exit: u32 },
    Leave { head: u32 },
    Touch { fail: u32 },
    Jump { to: u32 },
    Call { entry: u32, fail: u32, procedure: u16, field: u16, plain: bool },
    Node { shape: u16, saves: u16 },
    ReturnNode { shape: u16 },
    Commit { to: u32 },
    Look { failed: u32 },
    Unlook { to: u32 },
    Raise { message: Option<u16> },
    Mark { shape: u16 },
    Return, Fail, Save, Restore, Unchain, Accept, Reject,
}

impl LaneTable {
    #[allow(missing_docs)]
    pub const fn new(columns: Option<[u8; 256]>, moves: List<u16>, began: u16, trouble: u16) -> Self {
        Self { columns, moves, began, trouble }
    }
}

impl Scanner {
    /// Cuts a text into tokens.
    pub fn scan<'a>(&'static self, text: &'a str) -> Tokens<'a> {
        static SCANNERS: Converted<Scanner, scan::Scanner> = Converted::new();
        SCANNERS.of(self, Self::convert).scan(text)
    }
}

impl Language {
    /// Parses with a rule's function.
    #[inline]
    pub fn parse_compiled<'a>(&'static self, text: &'a str, start: u16, rule: Rule) -> Tree<'a> {
        runtime::parse(self.tables(), text, crate::machine::Settings::new(crate::ids::RuleId(start)), rule)
    }
}

impl HasTables for Language {
    fn tables(&'static self) -> &'static Arc<crate::language::Language> {
        static LANGUAGES: Converted<Language, Arc<crate::language::Language>> = Converted::new();
        LANGUAGES.of(self, |language| Arc::new(language.convert().into()))
    }
}

/// Today's form of each static that has been used. A static has no room for it, so this list finds it by address.
struct Converted<Old: 'static, New>(OnceBox<(&'static Old, New, Self)>);

impl<Old, New> Converted<Old, New> {
    const fn new() -> Self {
        Self(OnceBox::new())
    }

    fn of(&self, old: &'static Old, convert: impl Fn(&Old) -> New) -> &New {
        let mut list = self;
        loop {
            let (known, new, rest) = list.0.get_or_init(|| Box::new((old, convert(old), Self::new())));
            if core::ptr::eq(*known, old) {
                return new;
            }
            list = rest;
        }
    }
}
