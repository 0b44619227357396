//! What stops a construction that would explode.

use std::fmt;

use crate::pattern::{MAX_NESTING, Pattern};

/// The most nodes in a pattern, once counted repeats are written out.
pub const MAX_SIZE: usize = 100_000;
/// The greatest height of a pattern's tree.
pub const MAX_DEPTH: usize = 250;
/// The most states in a DFA.
pub const MAX_STATES: usize = 20_000;
/// The most elementary steps in one construction.
pub const MAX_WORK: usize = 10_000_000;
/// The most bytes in the text of a pattern that is made from a DFA.
pub const MAX_LENGTH: usize = 50_000;
/// The most nodes in the patterns of one explanation, once counted repeats are written out.
pub const MAX_EXPLAINED: usize = 5_000;

/// The limit that a construction ran into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// See [`MAX_SIZE`].
    Size,
    /// See [`MAX_DEPTH`].
    Depth,
    /// See [`MAX_STATES`].
    States,
    /// See [`MAX_WORK`].
    Work,
    /// See [`MAX_LENGTH`].
    Length,
    /// See [`MAX_EXPLAINED`].
    Explanation,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Size => write!(formatter, "written out, the pattern is over the limit of {MAX_SIZE} parts"),
            Self::Depth => write!(formatter, "the pattern nests deeper than the limit of {MAX_DEPTH} levels"),
            Self::States => write!(formatter, "the DFA is over the limit of {MAX_STATES} states"),
            Self::Work => write!(formatter, "building the automaton is over the limit of {MAX_WORK} steps"),
            Self::Length => write!(
                formatter,
                "the pattern would be over the limit of {MAX_LENGTH} bytes, or of {MAX_NESTING} levels of nesting"
            ),
            Self::Explanation => write!(
                formatter,
                "written out, the pattern is over the limit of {MAX_EXPLAINED} parts for an explanation"
            ),
        }
    }
}

impl std::error::Error for Limit {}

impl Limit {
    /// Refuses a pattern that is too large or too deep to walk.
    pub fn check(pattern: &Pattern) -> Result<(), Self> {
        if pattern.size() > MAX_SIZE {
            Err(Self::Size)
        } else if pattern.depth() > MAX_DEPTH {
            Err(Self::Depth)
        } else {
            Ok(())
        }
    }
}

/// Counts steps and not time, so that a refusal is the same on every machine.
#[derive(Default)]
pub(crate) struct Budget {
    spent: usize,
}

impl Budget {
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > MAX_WORK { Err(Limit::Work) } else { Ok(()) }
    }

    /// Pays for things that are allocated, hashed or printed, each of which is worth several steps.
    pub(crate) fn make(&mut self, things: usize) -> Result<(), Limit> {
        self.spend(things.saturating_mul(10))
    }
}
