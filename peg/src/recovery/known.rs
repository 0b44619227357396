//! Finds out whether an error is one of the mistakes that the grammar names. This comes before any search.

use alloc::vec::Vec;
use core::ops::Range;

use super::expected::tested_row;
use super::probe::Probe;
use crate::ids::{Address, Position, ShapeId, TerminalId};
use crate::machine::{Machine, Pause, Stop, Watch};
use crate::readings::Change;

/// A known mistake starts at most this many tokens before its error, and ends at most this many after it.
const BEHIND: usize = 256;
const AHEAD: usize = 2000;

/// A known mistake in a text.
#[derive(Clone, Debug)]
pub(super) struct Sighting {
    pub shape: ShapeId,
    /// The offset of the first token after the marker.
    pub start: usize,
    /// Where the error is, as it would be if the grammar did not name the mistake.
    pub error: Range<usize>,
}

/// Lists the positions at which the marker would have made a difference.
struct Openings {
    marker: TerminalId,
    positions: Vec<Position>,
}

impl Watch for Openings {
    fn test(&mut self, machine: &Machine<'_>, address: Address, position: Position) {
        if self.positions.last() != Some(&position)
            && tested_row(machine.program, address).is_some_and(|row| row.distinguishes(self.marker))
        {
            self.positions.push(position);
        }
    }
}

/// Lists the nodes of known mistakes, each with its end.
struct Finished<'a> {
    is_known: &'a dyn Fn(ShapeId) -> bool,
    nodes: Vec<(ShapeId, Position)>,
}

impl Watch for Finished<'_> {
    fn node(&mut self, machine: &Machine<'_>, shape: ShapeId, end: Position) {
        if machine.state.lookaheads == 0 && (self.is_known)(shape) {
            self.nodes.push((shape, end));
        }
    }
}

impl Probe<'_> {
    /// If an alternative that names a mistake matches and gets past a failure, supplies its marker for good. Of
    /// several, it takes the one that starts last. Returns its shape and where it starts.
    pub(super) fn admit_known_mistake(&mut self, failure: Position) -> Option<(ShapeId, usize)> {
        let marker = self.language.known.marker?;
        self.restore();
        let error = self.readings.span(failure).start;
        let horizon = self.offset_after(failure, AHEAD);
        // Going forwards through them all is cheaper than going back to each.
        let openings = self.openings(marker, failure).into_iter();
        let matches = openings.filter_map(|at| Some((at, self.try_marker(marker, at, error, horizon)?)));
        let (position, (shape, end)) = matches.last()?;
        self.seek(position);
        let start = self.readings.span(position).start;
        self.change(Change::Supply(marker));
        self.commit(end);
        Some((shape, start))
    }

    /// The positions before a failure at which the rules look for the marker, in the order of the text.
    fn openings(&mut self, marker: TerminalId, failure: Position) -> Vec<Position> {
        let mut trail = self.trail_before(failure, BEHIND);
        let mut openings = Openings { marker, positions: Vec::new() };
        if trail.first().is_some_and(|&first| self.seek(first)) {
            self.try_run(Pause::NEVER, trail.len(), &mut openings);
        }
        openings.positions.sort_unstable();
        trail.retain(|position| openings.positions.binary_search(position).is_ok());
        trail
    }

    /// The node that the marker leads to from a position, if parsing then gets beyond the offset `error`.
    fn try_marker(
        &mut self,
        marker: TerminalId,
        position: Position,
        error: usize,
        horizon: usize,
    ) -> Option<(ShapeId, Position)> {
        if self.is_exhausted() || !self.seek(position) {
            return None;
        }
        self.machine.state.farthest = position;
        self.change(Change::Supply(marker));
        let known = &self.language.known;
        let mut finished = Finished { is_known: &|shape| known.of_shape(shape).is_some(), nodes: Vec::new() };
        let gets_past = match self.try_run(Pause::from_offset(horizon, &self.readings), AHEAD, &mut finished) {
            Stop::Accepted | Stop::Paused => true,
            Stop::Rejected(_) => self.readings.span(self.machine.state.farthest).start > error,
            Stop::TooDeep | Stop::TooSlow => false,
        };
        // An earlier mistake may end just before this marker.
        finished.nodes.into_iter().find(|&(_, end)| gets_past && self.readings.is_after(end, position))
    }
}
