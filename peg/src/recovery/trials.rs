//! What the search asks of the parser, in terms of a scene's words.

use alloc::vec::Vec;
use core::cmp::Reverse;

use felys_tables::Op;

use super::completion::Distances;
use super::cost::{Class, Construct, Vocabulary};
use super::probe::{Probe, Recognizing};
use super::race::Reach;
use super::repair::Change;
use super::scene::Scene;
use crate::ids::{Position, TerminalId};
use crate::lexical::unfinished;
use crate::machine::{Pause, Stop};
use crate::readings;

/// A trial pauses this many tokens after the error. Most repairs that get so far leave the machine in a state that
/// another has been in there, and need go no further.
const MILESTONES: [usize; 6] = [2, 12, 60, 400, 2_000, 16_000];
/// Where the first scan is wrong it may have far too few tokens, so this many bytes count as one at least.
const BYTES_PER_TOKEN: usize = 16;

pub(super) struct Trials<'t, 'a> {
    probe: &'t mut Probe<'a>,
    scene: &'t Scene<'a>,
    distances: &'t Distances<'t>,
    /// The offsets of the milestones.
    milestones: [usize; MILESTONES.len()],
    /// Where trials have paused and in what state, and how far they went from there.
    seen: Vec<((Position, u64), Reach)>,
}

impl<'t, 'a> Trials<'t, 'a> {
    pub(super) fn new(probe: &'t mut Probe<'a>, scene: &'t Scene<'a>, distances: &'t Distances<'t>) -> Self {
        let milestones = MILESTONES.map(|tokens| probe.offset_after(scene.positions[scene.failure], tokens));
        Self { probe, scene, distances, milestones, seen: Vec::new() }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.probe.is_exhausted()
    }

    /// Counts work that does not run the machine towards the limit.
    pub(super) fn spend(&mut self, steps: usize) {
        self.probe.spend(steps);
    }

    /// The terminals that the rules might take in the place of a word.
    pub(super) fn takeable(&mut self, at: usize) -> Vec<TerminalId> {
        if self.probe.seek(self.scene.positions[at]) { self.probe.candidates() } else { Vec::new() }
    }

    pub(super) fn completion(&mut self, most: usize, vocabulary: &Vocabulary<'_>) -> Vec<TerminalId> {
        self.probe.completion(self.scene.positions[self.scene.failure], most, self.distances, vocabulary).0
    }

    /// If the error is at text that starts like a token: its terminal, and the offset at which it could not go on.
    pub(super) fn unfinished(&mut self) -> Option<(TerminalId, usize)> {
        let word =
            Some(&self.scene.passage.words[self.scene.failure]).filter(|word| word.terminal == TerminalId::ERROR)?;
        self.probe.restore();
        let mode = self.probe.readings.mode(self.scene.positions[self.scene.failure]);
        let begun =
            unfinished(&self.probe.language.scanner.modes[mode as usize], self.scene.passage.text, word.span.start)?;
        self.probe.spend(begun.stop - word.span.start);
        Some((TerminalId(begun.terminal), begun.stop))
    }

    /// Whether the rules want the word at the error to touch the one before it, and would take it then.
    pub(super) fn wants_touch(&mut self) -> bool {
        let (failure, word) = (self.scene.positions[self.scene.failure], &self.scene.passage.words[self.scene.failure]);
        !word.span.is_empty()
            && word.terminal != TerminalId::ERROR
            && self.probe.seek(failure)
            && !self.probe.readings.touches(failure)
            && self.probe.language.program.ops.iter().any(|op| matches!(op, Op::Touch { .. }))
            && self.probe.try_supply(word.terminal)
    }

    /// The constructs that a keyword ends, as the rules pair them. `None` if it is no closer. `completion` says what
    /// is still open at the error.
    pub(super) fn constructs(&mut self, closer: TerminalId, completion: &[TerminalId]) -> Option<Vec<Construct>> {
        let (scene, distances, mut constructs) = (self.scene, self.distances, Vec::new());
        // The word that began the rule which the token at `last` has just finished, unless that lies before the scene.
        let opener = |probe: &Probe<'_>, last: Position| {
            let start = probe.machine.state.stack.iter().rfind(|frame| frame.is_call())?.position;
            let word = scene.word_at(probe.readings.span(start).start, probe.readings.terminal(start));
            (distances.can_return(&probe.machine) && start != last)
                .then(|| (scene.positions.get(word) == Some(&start)).then_some(word))
        };
        if completion.contains(&closer) && self.probe.seek(scene.positions[scene.failure]) {
            for &terminal in completion {
                let last = self.probe.machine.state.position;
                if !self.probe.try_supply(terminal) {
                    break;
                }
                let open = if terminal == closer { opener(self.probe, last)? } else { None };
                constructs.extend(
                    open.filter(|&opener| opener < scene.failure).map(|opener| Construct { opener, closer: None }),
                );
            }
        }
        let mut closed_by =
            |at: usize| self.probe.seek(scene.positions[at + 1]).then(|| opener(self.probe, scene.positions[at]))?;
        let uses = (scene.first..scene.failure).filter(|&at| scene.passage.words[at].terminal == closer);
        // The nearest use shows whether it is worth going through them all.
        if let (true, Some(last)) = (constructs.is_empty(), uses.clone().next_back()) {
            closed_by(last)?;
        }
        constructs.extend(uses.filter_map(|at| Some(Construct { opener: closed_by(at)??, closer: Some(at) })));
        Some(constructs).filter(|constructs| !constructs.is_empty())
    }

    /// How far changes get, looking only as far as this word. `None` if the rules refuse the changes themselves.
    pub(super) fn glance(&mut self, changes: &[Change], last: usize) -> Option<Reach> {
        let words = &self.scene.passage.words;
        let horizon = words.get(last).map_or_else(
            || words[words.len() - 1].span.end + 1,
            |word| word.span.start + usize::from(word.span.is_empty()),
        );
        let after = self.start(changes.iter())?;
        self.run(after, horizon.max(self.probe.readings.span(after).start + 1)).map(|(reach, _)| reach)
    }

    /// How far changes and then those of a sequel get.
    pub(super) fn reach(&mut self, changes: &[Change], sequel: &[Change]) -> Option<Reach> {
        let after = self.start(changes.iter().chain(sequel))?;
        let (resumed, mut states, mut reach) = (self.probe.readings.span(after).start, Vec::new(), None);
        for horizon in self.milestones.into_iter().filter(|&horizon| horizon > resumed) {
            if reach.is_some() && self.probe.readings.span(self.probe.machine.state.position).start >= horizon {
                continue;
            }
            let (so_far, is_paused) = self.run(after, horizon)?;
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

    /// Whether a trial stopped only because the text ended.
    pub(super) fn is_at_the_end(&self, reach: Reach) -> bool {
        matches!(reach, Reach::Stopped(_)) && reach >= self.stopped_at(self.scene.passage.text.len(), TerminalId::ERROR)
    }

    fn stopped_at(&self, offset: usize, terminal: TerminalId) -> Reach {
        let (readings, words) = (&self.probe.readings, &self.scene.passage.words);
        let (word, last_end) = (self.scene.word_at(offset, terminal), words[words.len() - 1].span.end);
        let beyond = if word < words.len() {
            0
        } else {
            readings.scanned_before(offset).saturating_sub(readings.scanned_before(last_end))
        };
        Reach::Stopped(word + beyond)
    }

    fn start<'c>(&mut self, changes: impl Iterator<Item = &'c Change>) -> Option<Position> {
        if self.is_exhausted() { None } else { self.probe.make(self.scene, changes) }
    }

    /// Runs on to an offset, and says whether it got there.
    fn run(&mut self, after: Position, horizon: usize) -> Option<(Reach, bool)> {
        let Probe { readings, machine, .. } = &*self.probe;
        let from = readings.span(machine.state.position).start;
        let tokens = readings.scanned_before(horizon).saturating_sub(readings.scanned_before(from));
        let tokens = tokens.max(horizon.saturating_sub(from) / BYTES_PER_TOKEN);
        let stop = self.probe.try_run(Pause::from_offset(horizon, readings), tokens, &mut Recognizing);
        let Probe { readings, machine, .. } = &*self.probe;
        let farthest = machine.state.farthest;
        let reach = match stop {
            Stop::Accepted => Reach::Through(Reverse(0)),
            Stop::Paused => Reach::Through(Reverse(self.distances.tokens_to_finish(machine))),
            _ if readings.fails_farther(after, farthest) => return None,
            _ if readings.span(farthest).start >= self.probe.open_end => Reach::Through(Reverse(0)),
            _ => self.stopped_at(readings.span(farthest).start, readings.terminal(farthest)),
        };
        Some((reach, stop == Stop::Paused))
    }
}

impl Probe<'_> {
    /// Goes to the first of some changes and makes them all. Returns the position after the last.
    fn make<'c>(&mut self, scene: &Scene<'_>, changes: impl Iterator<Item = &'c Change>) -> Option<Position> {
        let (mut changes, words) = (changes.peekable(), &scene.passage.words);
        let mut next_word = changes.peek()?.words.start;
        let mut position = scene.positions[next_word];
        if !self.seek(position) {
            return None;
        }
        // What failed before the changes says nothing of what fails after them.
        self.machine.state.farthest = position;
        let readings = &mut self.readings;
        for change in changes {
            let word = &words[change.words.start];
            // An earlier change may have led the scanner elsewhere, so a word is found again by its offset.
            while change.words.start > next_word && !readings.is_end(position) {
                let span = readings.span(position);
                if span.start >= word.span.start && (!span.is_empty() || word.class == Class::Layout) {
                    break;
                }
                position = readings.next(position);
            }
            if let Some(terminal) = change.put {
                position = readings.change(position, readings::Change::Supply(terminal));
            }
            let end = change.rescan.or_else(|| Some(words[change.words.clone()].last()?.span.end));
            match end {
                None => {}
                Some(end) if change.words.len() == 1 && readings.span(position).end == end => {
                    _ = readings.change(position, readings::Change::Skip)
                }
                Some(end) => _ = readings.change(position, readings::Change::SkipTo(end)),
            }
            next_word = change.words.end;
        }
        Some(position)
    }

    /// Makes changes for good. `false` if the machine does not come to them.
    pub(super) fn apply(&mut self, scene: &Scene<'_>, changes: &[Change]) -> bool {
        self.make(scene, changes.iter()).map(|after| self.commit(after)).is_some()
    }
}
