//! The names under which the tables are stored.
//!
//! Released modules have these names and numbers in them. To add a table, add its name here, and make sure that the
//! empty one means what the grammars before it meant. A name that has been released keeps its meaning for good: to
//! change a table, give the new form a new name, and convert the old one when it is read.

use felys_scan::{Closer, Contextual, Effect, LaneModes, LaneTable, Layout, List, Nest, Scanner, Table, Terminal};

use super::value::{Item, Number, Stored, Value, numbers, stored_as, write_record};
use crate::ids::{
    Address, ContextualId, FieldId, MessageId, NodeKind, NoteId, ProcedureId, Row, RuleId, ShapeId, TerminalId,
};
use crate::{
    Editing, FixPiece, KnownMistake, KnownMistakes, LexemeDetails, Procedure, Program, Shape, Structure, Tables,
};

/// Names every field, so that a new one cannot be forgotten.
macro_rules! records {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Item for $name {}

        stored_as! {
            $name: |value| $name { $($field: Stored::read(value.entry(stringify!($field))),)* },
                |record| write_record(&[$((stringify!($field), record.$field.write())),*]);
        }
    )*};
}

records! {
    Tables {
        scanner, trivia, fragments, fragment_names, program, descriptions, messages, shapes, kinds, fields,
        structure, known, overruled, editing
    }
    Scanner { terminals, modes, opening, lanes, closers, layout, contextual, nests, open_modes }
    Nest { table, in_opener }
    Terminal { name, description, literal, kind, trivia, effect }
    Table { ascii, starts, columns, width, moves, accepts, verdicts, calls }
    LaneModes { of_row, starts }
    Closer { lead, part, before, after, ends_line }
    Layout { newline, skipped, blocks, roles }
    Contextual { kind, table, raw }
    Program { ops, procedures, width, sets, targets, leaves, expects, expectations, aligns }
    Procedure { entry, rule, inline, described, memo, cyclic, grows }
    Shape { kind, first_field }
    Structure { rules, yields, starts, slots, sets }
    KnownMistakes { marker, terminals, mistakes }
    KnownMistake { shape, message, fix }
    FixPiece { text, field }
    Editing { start, lexemes, any_case, lists, soft_keywords }
    LexemeDetails { terminal, choices, modes }
}

macro_rules! ids {
    ($($id:ident),*) => {
        numbers! { $($id: |number| $id::new(number as usize), |id| id.index() as u32;)* }
    };
}

ids!(Address, ContextualId, FieldId, MessageId, NodeKind, NoteId, ProcedureId, Row, RuleId, ShapeId, TerminalId);

numbers! {
    // The two lowest bits say which, and the rest is the operand.
    Effect: |number| match (number & 3, (number >> 2) as u16) {
        (0, 0) => Effect::None,
        (0, mode) => Effect::Switch(mode - 1),
        (1, mode) => Effect::Push(mode),
        (2, _) => Effect::Pop,
        (_, closer) => Effect::Close(closer),
    }, |effect| match effect {
        Effect::None => 0,
        Effect::Switch(mode) => (u32::from(mode) + 1) << 2,
        Effect::Push(mode) => u32::from(mode) << 2 | 1,
        Effect::Pop => 2,
        Effect::Close(closer) => u32::from(closer) << 2 | 3,
    };
}

stored_as! {
    LaneTable: |value| {
        let columns = List::<u16>::read(value.entry("columns"));
        let columns = (!columns.is_empty()).then(|| core::array::from_fn(|byte| columns[byte] as u8));
        let (began, trouble) = (Stored::read(value.entry("began")), Stored::read(value.entry("trouble")));
        LaneTable::new(columns, Stored::read(value.entry("moves")), began, trouble, Stored::read(value.entry("modes")))
    }, |table| {
        let (columns, moves, began, trouble) = table.parts();
        let columns: List<u16> = columns.into_iter().flatten().copied().map(u16::from).collect();
        write_record(&[
            ("columns", columns.write()),
            ("moves", moves.write()),
            ("began", began.write()),
            ("trouble", trouble.write()),
            ("modes", table.modes().cloned().write()),
        ])
    };
}
