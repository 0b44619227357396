//! The mistakes that a grammar names with `@(error(…))`.
//!
//! Each such alternative starts with the *marker*, a terminal that no scanner makes. So no text matches it, and it
//! costs none anything, until recovery supplies the marker.

use felys_scan::{List, Text};

use crate::ids::{FieldId, ShapeId, TerminalId};

/// All of it is empty in a grammar that names none.
#[derive(Clone, Debug, Default)]
pub struct KnownMistakes {
    /// The terminal that their alternatives start with.
    pub marker: Option<TerminalId>,
    /// The terminals that only those alternatives name, the marker among them.
    pub terminals: List<u16>,
    /// The alternatives.
    pub mistakes: List<KnownMistake>,
}

/// One alternative with `@(error(…))`.
#[derive(Clone, Debug)]
pub struct KnownMistake {
    /// The shape of its nodes.
    pub shape: ShapeId,
    /// What its diagnostic says.
    pub message: Text,
    /// What should stand in the node's place. It is empty if there is no fix.
    pub fix: List<FixPiece>,
}

/// A text, or else the text of a field.
#[derive(Clone, Debug)]
pub struct FixPiece {
    /// What it writes, if it has no field.
    pub text: Text,
    /// The field, or [`FieldId::NONE`].
    pub field: FieldId,
}

impl KnownMistakes {
    /// The mistake that nodes of this shape are.
    pub fn of_shape(&self, shape: ShapeId) -> Option<&KnownMistake> {
        self.mistakes.iter().find(|mistake| mistake.shape == shape)
    }

    /// Whether no valid text has need of this terminal.
    pub fn owns(&self, terminal: TerminalId) -> bool {
        self.terminals.contains(&terminal.0)
    }
}
