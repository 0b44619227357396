//! The ways to run the machine. Each is compiled on its own, so one pays nothing for another's hooks.

use core::ops::Range;

use super::Machine;
use crate::ids::{Address, Position, ProcedureId, ShapeId};
use crate::readings::Readings;

pub(crate) trait Watch {
    /// Whether the log is written.
    const BUILDS: bool = false;
    /// Whether there may be detours and edits. If not, the position after a token is the next number.
    const BRANCHES: bool = true;
    /// Whether there may be aligned lists.
    const ALIGNS: bool = true;
    /// Whether the machine heeds its [`Pause`](super::Pause), and keeps the farthest failure.
    const PAUSES: bool = true;
    /// Whether every call goes the long way, where [`Watch::step`] hears of it.
    const TRACES: bool = false;

    /// The instruction at `address` looks at what comes after `position`.
    fn test(&mut self, _machine: &Machine<'_>, _address: Address, _position: Position) {}

    /// The `^` at `address` asks whether trivia comes after `position`.
    fn touch(&mut self, _address: Address, _position: Position) {}

    /// The token between these positions has been taken.
    fn take(&mut self, _token: Range<Position>) {}

    /// A node of this shape has been finished, and ends at this position.
    fn node(&mut self, _machine: &Machine<'_>, _shape: ShapeId, _end: Position) {}

    /// An item of an aligned list has matched, from this offset up to a position.
    fn item(&mut self, _start: usize, _end: Position, _readings: &Readings<'_>) {}

    /// The token after `position` does not repeat the one at these bytes.
    fn differs(&mut self, _machine: &Machine<'_>, _position: Position, _earlier: Range<usize>) {}

    /// Whether a memoised result may stand in for a call at this position.
    fn may_recall(&self, _position: Position) -> bool {
        true
    }

    fn step(&mut self, _step: Step, _readings: &Readings<'_>) {}
}

/// What the machine did, for a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A procedure is entered. The flag says that an aligned list hides the next token from it.
    Enter { procedure: ProcedureId, position: Position, is_hidden: bool },
    /// The innermost open procedure matched up to `end`, or failed.
    Exit { end: Option<Position> },
    /// A call was served from the memo table, or by the seed of its own left recursion.
    Recall { procedure: ProcedureId, position: Position, end: Option<Position>, seed: bool },
    /// The innermost open procedure starts over, with a seed that reaches `end`.
    Grow { end: Position },
    /// What was matched between these positions is given back.
    BackOut { from: Position, to: Position },
    /// An alternative has matched.
    Alternative { shape: ShapeId },
}

/// Builds the tree of a valid text, and does nothing else.
pub(crate) struct Build<const BRANCHES: bool, const ALIGNS: bool>;

impl<const BRANCHES: bool, const ALIGNS: bool> Watch for Build<BRANCHES, ALIGNS> {
    const BUILDS: bool = true;
    const BRANCHES: bool = BRANCHES;
    const ALIGNS: bool = ALIGNS;
    const PAUSES: bool = false;
}
