//! The ways to run the machine. Each is compiled on its own, so one pays nothing for another's hooks.

use super::Machine;

pub(crate) trait Watch {
    /// Whether a tree is built. If not, the machine pauses when its input runs out.
    const BUILDS: bool;
    /// Whether every call goes the long way, where [`Watch::step`] hears of it.
    const TRACES: bool = false;

    /// The instruction at `address` looks at the terminal at `position`.
    fn test(&mut self, _machine: &Machine<'_>, _address: usize, _position: usize) {}

    /// Whether a memoised result may stand in for a call at this position.
    fn may_recall(&self, _position: u32) -> bool {
        true
    }

    fn step(&mut self, _step: Step) {}
}

/// What the machine did, for a trace. Positions count the tokens that rules see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Step {
    /// A procedure is entered.
    Enter { procedure: u16, position: u32 },
    /// The innermost open procedure matched up to `end`, or failed.
    Exit { end: Option<u32> },
    /// A call was served from the memo table, or by the seed of its own left recursion.
    Recall { procedure: u16, position: u32, end: Option<u32>, seed: bool },
    /// The innermost open procedure starts over, with a seed that reaches `end`.
    Grow { end: u32 },
    /// What was matched between these positions is given back.
    BackOut { from: u32, to: u32 },
    /// An alternative has matched.
    Alternative { shape: u16, in_lookahead: bool },
}

pub(crate) struct Build;

impl Watch for Build {
    const BUILDS: bool = true;
}

pub(crate) struct Recognize;

impl Watch for Recognize {
    const BUILDS: bool = false;
}

pub(crate) struct Trace<'a>(pub &'a mut dyn FnMut(Step));

impl Watch for Trace<'_> {
    const BUILDS: bool = false;
    const TRACES: bool = true;

    fn step(&mut self, step: Step) {
        (self.0)(step);
    }
}
