//! Bounded left recursion (Medeiros, Mascarenhas and Ierusalimschy, 2014).
//!
//! A rule that may re-enter itself at the same position runs in rounds. The re-entry yields the result of the last
//! round, the *seed*, which at first is a failure. The rounds end with the first that gets no further.

use alloc::vec::Vec;

use super::{Log, Outcome};
use crate::ids::{Mark, Position, ProcedureId};

#[derive(Clone, Copy, Debug)]
struct Growth {
    procedure: ProcedureId,
    position: Position,
    /// The length of the log before the first round.
    first_mark: Mark,
    seed: Outcome,
    reentered: bool,
}

/// What follows a round.
pub(crate) enum Round {
    /// Another, from the same position. The log is ready for it.
    Again,
    /// The call is over with the result of this round, which was its only one.
    Only,
    /// The call is over with the seed as its result, which ends here and is in the log from `first_mark` on.
    Seed { end: Position, first_mark: Mark },
}

/// The calls that are growing seeds, outermost first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Seeds(Vec<Growth>);

impl Seeds {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// While a seed grows here, what a procedure on a cycle yields may depend on it, and cannot be memoised.
    #[inline]
    pub(crate) fn grows_at(&self, position: Position) -> bool {
        self.0.last().is_some_and(|growth| growth.position == position)
    }

    /// The seed, if this call re-enters one that is growing.
    #[inline]
    pub(crate) fn reenter(&mut self, procedure: ProcedureId, position: Position) -> Option<Outcome> {
        let mut here = self.0.iter_mut().rev().take_while(|growth| growth.position == position);
        let growth = here.find(|growth| growth.procedure == procedure)?;
        growth.reentered = true;
        Some(growth.seed)
    }

    /// Starts the first round of a call.
    #[inline]
    pub(crate) fn plant(&mut self, procedure: ProcedureId, position: Position, first_mark: Mark) {
        let seed = Outcome::Failed { at: position };
        self.0.push(Growth { procedure, position, first_mark, seed, reentered: false });
    }

    /// Ends a round of the innermost call. It began at `mark`, and matched up to `end` unless it failed.
    #[inline]
    pub(crate) fn end_round(
        &mut self,
        log: &mut Log,
        mark: Mark,
        end: Option<Position>,
        is_after: impl Fn(Position, Position) -> bool,
    ) -> Round {
        let Growth { first_mark, seed, reentered, .. } = self.0[self.0.len() - 1];
        if let Some(end) = end.filter(|&end| reentered && seed.end().is_none_or(|before| is_after(end, before))) {
            let innermost = self.0.len() - 1;
            self.0[innermost].seed = Outcome::Matched { end, from: mark, to: log.pin() };
            log.rewind(first_mark);
            return Round::Again;
        }
        self.abandon();
        let Outcome::Matched { end, from, to } = seed else { return Round::Only };
        log.replace(first_mark, from..to);
        Round::Seed { end, first_mark }
    }

    /// Ends the innermost call, as when it has raised an error.
    #[inline]
    pub(crate) fn abandon(&mut self) {
        self.0.pop();
    }
}
