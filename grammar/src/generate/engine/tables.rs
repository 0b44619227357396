//! Writes a [`Language`] as a constant expression.

use felys_lexer::scan::{Closer, Effect, LaneTable, Layout, List, Scanner, Table, Terminal, Text};
use felys_peg::internal::{Language, Op, Procedure, Program, Shape};

use crate::generate::writer::{Writer, emit, list, string};

pub(super) fn write(out: &mut Writer, language: &Language) {
    out.gap();
    emit!(out, "pub(super) static LANGUAGE: Language = {};", language.constant());
}

trait Constant {
    fn constant(&self) -> String;
}

/// Numbers and flags, and variants that hold only those, read as Rust in their derived `Debug` form.
macro_rules! by_debug {
    ($($prefix:literal $name:ty),*) => {$(
        impl Constant for $name {
            fn constant(&self) -> String {
                format!("{}{self:?}", $prefix)
            }
        }
    )*};
}

/// Names every field, so that a new one cannot be forgotten. `$gap` follows each.
macro_rules! structs {
    ($gap:literal, $($name:ident { $($field:ident),* })*) => {$(
        impl Constant for $name {
            fn constant(&self) -> String {
                let $name { $($field),* } = self;
                let fields = [$(format!("{}: {}", stringify!($field), $field.constant())),*];
                format!("{} {{{gap}{}{gap}}}", stringify!($name), fields.join(concat!(",", $gap)), gap = $gap)
            }
        }
    )*};
}

by_debug!("" u8, "" u16, "" u32, "" usize, "" i16, "" bool, "" (u16, u16), "Op::" Op, "Effect::" Effect);

structs! {
    "\n",
    Language { scanner, trivia, fragments, fragment_names, program, descriptions, messages, shapes, fields }
    Scanner { terminals, modes, opening, lanes, closers, layout }
    Table { ascii, starts, columns, width, moves, accepts }
    Closer { lead, part, before, after, ends_line }
    Program { ops, procedures, width, sets, tables, expects, expectations }
}

structs! {
    " ",
    Terminal { name, description, literal, kind, trivia, effect }
    Layout { newline, skipped, blocks, roles }
    Procedure { entry, rule, inline, described, memo, cyclic, grows }
    Shape { kind, first_field }
}

impl<T: Constant> Constant for Option<T> {
    fn constant(&self) -> String {
        self.as_ref().map_or("None".to_owned(), |value| format!("Some({})", value.constant()))
    }
}

impl Constant for Text {
    fn constant(&self) -> String {
        format!("Borrowed({})", string(self))
    }
}

impl<T: Constant + Clone> Constant for List<T> {
    fn constant(&self) -> String {
        format!("Borrowed(&[{}])", list(self.iter().map(T::constant)))
    }
}

impl Constant for LaneTable {
    fn constant(&self) -> String {
        let (columns, moves, began, trouble) = self.parts();
        format!("LaneTable::new({columns:?}, {}, {began}, {trouble})", moves.constant())
    }
}
