//! What advice asks of the parser, in terms of a window's tokens.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::completion::Distances;
use super::probe::Probe;
use super::window::Window;
use crate::advice::{Change, Class, Construct, Parser, Reach, Vocabulary};
use crate::ids::{Position, TerminalId};
use crate::machine::{Pause, Stop};
use crate::readings;

/// A trial pauses this many tokens after the error. Most repairs that get so far leave the machine in a state that
/// another has been in there, and need go no further.
const MILESTONES: [usize; 5] = [2, 12, 60, 400, 3_000];
/// Where the first scan is wrong it may have far too few tokens, so this many bytes count as one at least.
const BYTES_PER_TOKEN: usize = 16;

/// Where a trial pauses.
#[derive(Clone, Copy)]
struct Milestone {
    offset: usize,
    pause: Pause,
    /// About how far it is from the error.
    tokens: usize,
}

impl Milestone {
    fn new(probe: &Probe<'_>, window: &Window<'_>, offset: usize, tokens: usize) -> Self {
        let tokens = tokens.max(offset.saturating_sub(window.found().span.start) / BYTES_PER_TOKEN);
        Self { offset, pause: Pause::from_offset(offset, &probe.readings), tokens }
    }
}

pub(super) struct Trials<'t, 'a> {
    probe: &'t mut Probe<'a>,
    window: &'t Window<'a>,
    distances: Distances<'a>,
    milestones: [Milestone; MILESTONES.len()],
    /// Where trials have paused and in what state, and how far they went from there.
    seen: Vec<((Position, u64), Reach)>,
}

impl<'t, 'a> Trials<'t, 'a> {
    pub(super) fn new(probe: &'t mut Probe<'a>, window: &'t Window<'a>) -> Self {
        let failure = window.positions[window.failure];
        let milestones =
            MILESTONES.map(|tokens| Milestone::new(probe, window, probe.offset_after(failure, tokens), tokens));
        Self { distances: Distances::of(probe.language), probe, window, milestones, seen: Vec::new() }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.probe.is_exhausted()
    }

    pub(super) fn completion(&mut self, most: usize, vocabulary: &Vocabulary<'_>) -> Vec<TerminalId> {
        self.probe.completion(self.window.positions[self.window.failure], most, vocabulary).0
    }

    /// Whether the text parses with some changes as far as the token `last`.
    pub(super) fn passes(&mut self, changes: &[Change], last: usize) -> bool {
        let tokens = &self.window.tokens;
        let horizon = tokens.get(last).map_or_else(
            || tokens[tokens.len() - 1].span.end + 1,
            |token| token.span.start + usize::from(token.span.is_empty()),
        );
        let Some(after) = self.start(changes) else { return false };
        let offset = horizon.max(self.probe.readings.span(after).start + 1);
        matches!(
            self.run(after, Milestone::new(self.probe, self.window, offset, last - self.window.failure), 0),
            Some((Reach::Through(_), _))
        )
    }

    fn start(&mut self, changes: &[Change]) -> Option<Position> {
        if self.is_exhausted() { None } else { self.probe.make(self.window, changes) }
    }

    /// Runs on to a milestone from this many tokens before the error, and says whether it got there.
    fn run(&mut self, after: Position, milestone: Milestone, lead: usize) -> Option<(Reach, bool)> {
        let stop = self.probe.try_briefly(milestone.pause, lead + milestone.tokens);
        let Probe { readings, machine, .. } = &*self.probe;
        let farthest = machine.state.farthest;
        let reach = match stop {
            Stop::Accepted => Reach::Through(Reverse(0)),
            Stop::Paused => Reach::Through(Reverse(self.distances.tokens_to_finish(machine))),
            _ if readings.fails_farther(after, farthest) => return None,
            _ if readings.span(farthest).start >= self.probe.open_end => Reach::Through(Reverse(0)),
            _ => Reach::Stopped(self.window.stop_at(
                readings,
                readings.span(farthest).start,
                readings.terminal(farthest),
            )),
        };
        Some((reach, stop == Stop::Paused))
    }
}

impl Parser for Trials<'_, '_> {
    fn takeable(&mut self, at: usize) -> Vec<TerminalId> {
        if self.probe.seek(self.window.positions[at]) { self.probe.candidates() } else { Vec::new() }
    }

    fn choices_after(&mut self, at: usize, terminal: TerminalId) -> usize {
        let after = |probe: &mut Probe<'_>| if probe.step_over(terminal) { probe.candidates().len() } else { 0 };
        if self.probe.seek(self.window.positions[at]) { self.probe.and_back(after) } else { 0 }
    }

    fn constructs(&mut self, closer: TerminalId) -> Option<Vec<Construct>> {
        let (window, distances, mut constructs) = (self.window, self.distances, Vec::new());
        let completion = &window.completion;
        // The token that began the rule which the token at `last` has just finished, unless that lies before the window.
        let opener = |probe: &Probe<'_>, last: Position| {
            let start = probe.machine.state.stack.iter().rfind(|frame| frame.is_call())?.position;
            let token = window.token_at(probe.readings.span(start).start, probe.readings.terminal(start));
            (distances.can_return(&probe.machine) && start != last)
                .then(|| (window.positions.get(token) == Some(&start)).then_some(token))
        };
        if completion.contains(&closer) && self.probe.seek(window.positions[window.failure]) {
            for &terminal in completion {
                let last = self.probe.machine.state.position;
                if !self.probe.try_supply(terminal) {
                    break;
                }
                let open = if terminal == closer { opener(self.probe, last)? } else { None };
                constructs.extend(
                    open.filter(|&opener| opener < window.failure).map(|opener| Construct { opener, closer: None }),
                );
            }
        }
        let mut closed_by =
            |at: usize| self.probe.seek(window.positions[at + 1]).then(|| opener(self.probe, window.positions[at]))?;
        let uses = (window.first..window.failure).filter(|&at| window.tokens[at].terminal == closer);
        // The nearest use shows whether it is worth going through them all.
        if let (true, Some(last)) = (constructs.is_empty(), uses.clone().next_back()) {
            closed_by(last)?;
        }
        constructs.extend(uses.filter_map(|at| Some(Construct { opener: closed_by(at)??, closer: Some(at) })));
        Some(constructs)
    }

    fn reach(&mut self, changes: &[Change]) -> Option<Reach> {
        let after = self.start(changes)?;
        let (resumed, mut states, mut reach) = (self.probe.readings.span(after).start, Vec::new(), None);
        let lead = self.window.failure.saturating_sub(changes[0].tokens.start);
        for milestone in self.milestones.into_iter().filter(|milestone| milestone.offset > resumed) {
            if reach.is_some() && self.probe.readings.span(self.probe.machine.state.position).start >= milestone.offset
            {
                continue;
            }
            let (so_far, is_paused) = self.run(after, milestone, lead)?;
            let state = &self.probe.machine.state;
            let state = is_paused.then(|| (state.position, state.digest()));
            let known = self.seen.iter().find(|(seen, _)| Some(*seen) == state).map(|&(_, reach)| reach);
            reach = known.or(Some(so_far));
            match state {
                Some(state) if known.is_none() => states.push(state),
                _ => break,
            }
        }
        let reach = reach?;
        self.seen.extend(states.into_iter().map(|state| (state, reach)));
        Some(reach)
    }
}

impl Probe<'_> {
    /// Goes to the first of some changes and makes them all. Returns the position after the last.
    fn make(&mut self, window: &Window<'_>, changes: &[Change]) -> Option<Position> {
        let tokens = &window.tokens;
        let mut next_token = changes.first()?.tokens.start;
        let mut position = window.positions[next_token];
        if !self.seek(position) {
            return None;
        }
        // What failed before the changes says nothing of what fails after them.
        self.machine.state.farthest = position;
        let readings = &mut self.readings;
        for change in changes {
            let token = &tokens[change.tokens.start];
            // An earlier change may have led the scanner elsewhere, so a token is found again by its offset.
            while change.tokens.start > next_token && !readings.is_end(position) {
                let span = readings.span(position);
                if span.start >= token.span.start && (!span.is_empty() || token.class == Class::Layout) {
                    break;
                }
                position = readings.next(position);
            }
            if change.shift != 0 {
                readings.change(position, readings::Change::Shift(change.shift));
            }
            if let Some(terminal) = change.put {
                position = readings.change(position, readings::Change::Supply(terminal));
            }
            let end = change.rescan.or_else(|| Some(tokens[change.tokens.clone()].last()?.span.end));
            match end {
                None => {}
                Some(end) if change.tokens.len() == 1 && readings.span(position).end == end => {
                    _ = readings.change(position, readings::Change::Skip)
                }
                Some(end) => _ = readings.change(position, readings::Change::SkipTo(end)),
            }
            next_token = change.tokens.end;
        }
        Some(position)
    }

    /// Makes changes for good. `false` if the machine does not come to them.
    pub(super) fn apply(&mut self, window: &Window<'_>, changes: &[Change]) -> bool {
        self.make(window, changes).map(|after| self.commit(after)).is_some()
    }
}
