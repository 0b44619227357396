//! A grammar as plain data: what the compiler builds, what generated modules carry, and what every engine reads.
//!
//! It is a part of `felys-peg`, and has no stable API of its own.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

mod editing;
pub mod ids;
mod known;
mod program;
pub mod stored;
mod structure;

pub use editing::{Editing, LexemeDetails};
use felys_scan::{Contextual, List, Scanner, Table, Terminal, Text};
use ids::{ContextualId, FieldId, NodeKind, ShapeId, TerminalId};
pub use known::{FixPiece, KnownMistake, KnownMistakes};
pub use program::{Calling, Comparison, Expectation, Leaf, Op, Procedure, Program, Target};
pub use structure::{FieldSet, SlotRow, Structure, StructureBuilder};

/// All the tables of one grammar.
#[derive(Clone, Debug)]
pub struct Tables {
    /// The lexemes.
    pub scanner: Scanner,
    /// Which terminals are trivia. The scanner says so too, but this is dense.
    pub trivia: List<bool>,
    /// The DFA of the fragments, for a hint. It accepts indices into `fragment_names`.
    pub fragments: Option<Table>,
    /// The names of the fragments.
    pub fragment_names: List<Text>,
    /// The rules.
    pub program: Program,
    /// What messages call each rule, or the empty string.
    pub descriptions: List<Text>,
    /// The messages of required items.
    pub messages: List<Text>,
    /// The shapes. The last is that of `ERROR` nodes.
    pub shapes: List<Shape>,
    /// The names of the kinds of node. The last is `ERROR`.
    pub kinds: List<Text>,
    /// The names of the fields. Those before [`FieldId::FIRST_NAMED`] are empty.
    pub fields: List<Text>,
    /// What the kinds hold, for the schema.
    pub structure: Structure,
    /// The alternatives that name a mistake.
    pub known: KnownMistakes,
    /// For a hint: pairs of a literal's terminal and that of a lexeme which would match its text too, one after the other.
    pub overruled: List<u16>,
    /// What only editors ask for.
    pub editing: Editing,
}

/// What one alternative's nodes are.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The kind of node.
    pub kind: NodeKind,
    /// The field of the first child, where the log does not hold it.
    pub first_field: FieldId,
}

impl Tables {
    /// The shape of the nodes that hold skipped tokens.
    #[inline]
    pub fn error_shape(&self) -> ShapeId {
        ShapeId::new(self.shapes.len() - 1)
    }

    /// What the scanner knows of a terminal. The end of the input is not one of its own.
    #[inline]
    pub fn terminal(&self, terminal: TerminalId) -> Option<&Terminal> {
        self.scanner.terminals.get(terminal.index())
    }

    /// The one text of a terminal, or the empty string.
    #[inline]
    pub fn literal(&self, terminal: TerminalId) -> &str {
        self.terminal(terminal).map_or("", |terminal| &terminal.literal)
    }

    /// Whether the parser has a say in the tokens.
    #[inline]
    pub fn has_contextual(&self) -> bool {
        !self.scanner.contextual.is_empty()
    }

    /// The contextual lexeme that makes tokens of this terminal, if one does.
    pub fn contextual(&self, terminal: TerminalId) -> Option<(ContextualId, &Contextual)> {
        let kind = self.terminal(terminal)?.kind;
        let (index, lexeme) = self.scanner.contextual.iter().enumerate().find(|(_, lexeme)| lexeme.kind == kind)?;
        Some((ContextualId::new(index), lexeme))
    }
}
