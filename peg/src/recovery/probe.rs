//! The machine as something to experiment with: it can go back to an earlier position, and try a repair there.
//!
//! Its own run builds the tree, and leaves checkpoints behind. A trial starts from one and builds nothing.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ids::{Mark, Position, TerminalId};
use crate::machine::{Machine, Pause, Settings, State, Stop, Watch};
use crate::packrat::Memo;
use crate::readings::{Change, Readings};
use crate::tables::Language;

/// The fewest tokens between two checkpoints. A deep stack takes more, as it costs more to copy.
const CHECKPOINT_DISTANCE: usize = 128;
const TOKENS_PER_FRAME: usize = 4;
/// Where the first scan is wrong it may have far too few tokens, so a token counts for at most this many bytes.
const LONGEST_TOKEN: usize = 32;
/// The steps that one trial may take, and how many more for each token. A failure that backs far up
/// the stack would otherwise parse much of the text again.
const TRIAL_STEPS: u64 = 20_000;
const TRIAL_STEPS_PER_TOKEN: u64 = 200;
/// The steps that all the trials on one text may take, and how many more for each token.
const EFFORT: u64 = 12_000_000;
const EFFORT_PER_TOKEN: u64 = 20;
/// Going back costs as much as this many steps, and one more for every few frames that it copies.
const RESTORE_STEPS: u64 = 8;
const FRAMES_PER_STEP: usize = 4;

/// Changes that are made one after the other, from a position on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Repair {
    pub at: Position,
    pub changes: Vec<Change>,
}

/// How a trial ended.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    pub stop: Stop,
    /// Where the first token starts that it did not get past. That is beyond the text if it was accepted, and 0 if
    /// it failed before the last change.
    pub reached: usize,
}

struct Checkpoint {
    state: State,
    records: usize,
    log: Mark,
    edits: usize,
    /// The machine has not yet been at any other position whose token starts at this offset or later.
    unseen_from: usize,
    /// Whether it comes from [`Probe::step_over`].
    is_step: bool,
}

struct Building;

impl Watch for Building {
    const BUILDS: bool = true;
}

struct Recognizing;

impl Watch for Recognizing {}

/// Notes each token that is taken.
struct Trail(Vec<Range<Position>>);

impl Watch for Trail {
    const BUILDS: bool = true;

    fn take(&mut self, token: Range<Position>) {
        self.0.push(token);
    }
}

pub(super) struct Probe<'a> {
    pub language: &'a Language,
    pub readings: Readings<'a>,
    pub machine: Machine<'a>,
    /// States since the last repair, in the order of the run. The first is where that repair begins.
    checkpoints: Vec<Checkpoint>,
    /// The first position after the last repair. Nothing before it is changed again.
    floor: Position,
    effort: u64,
}

impl<'a> Probe<'a> {
    pub(super) fn new(language: &'a Language, readings: Readings<'a>, settings: Settings) -> Self {
        // Trials are cut short by their steps, so they must not depend on the caller's choice of memoisation.
        let machine = Machine::new(&language.program, Settings { memo: Memo::Auto, ..settings }, &readings);
        let effort = EFFORT + EFFORT_PER_TOKEN * readings.scanned() as u64;
        let mut probe = Self { language, readings, machine, checkpoints: Vec::new(), floor: Position::START, effort };
        probe.save(0);
        probe
    }

    pub(super) fn floor(&self) -> Position {
        self.floor
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.effort == 0
    }

    /// Allows one last piece of work when the effort has run out.
    pub(super) fn last_effort(&mut self) {
        self.effort = self.effort.max(EFFORT / 10);
    }

    /// The offset that lies about this many tokens after the start of a position's token. It may be beyond the text.
    pub(super) fn offset_after(&self, position: Position, tokens: usize) -> usize {
        let start = self.readings.span(position).start;
        let scanned = self.readings.scanned_start(self.readings.scanned_before(start) + tokens);
        scanned.unwrap_or(self.readings.text().len() + 1).max(start + 1)
    }

    /// Parses on from where the machine stands, and pauses at the first token that starts at `end` or later.
    pub(super) fn run_to(&mut self, end: usize) -> Stop {
        loop {
            let State { position, ref stack, .. } = self.machine.state;
            let start = self.readings.span(position).start;
            if start >= end {
                return Stop::Paused;
            }
            let distance = CHECKPOINT_DISTANCE.max(TOKENS_PER_FRAME * stack.len());
            let horizon = self.offset_after(position, distance).min(start + LONGEST_TOKEN * distance).min(end);
            self.machine.pause = Pause::from_offset(horizon, &self.readings);
            match self.machine.run(&mut self.readings, &mut Building) {
                Stop::Paused => self.save(horizon),
                stop => return stop,
            }
        }
    }

    fn save(&mut self, unseen_from: usize) {
        self.checkpoints.push(Checkpoint {
            state: self.machine.state.clone(),
            records: self.machine.memo_table.len(),
            log: self.machine.log.pin(),
            edits: self.readings.edit_count(),
            unseen_from,
            is_step: false,
        });
    }

    /// Goes back to the last checkpoint, which after [`Self::seek`] is where that led.
    pub(super) fn restore(&mut self) {
        let checkpoint = &self.checkpoints[self.checkpoints.len() - 1];
        self.machine.state.copy_from(&checkpoint.state);
        self.machine.memo_table.truncate(checkpoint.records);
        self.machine.log.restore(checkpoint.log);
        self.readings.undo_edits(checkpoint.edits);
        self.effort = self.effort.saturating_sub(RESTORE_STEPS + (checkpoint.state.size() / FRAMES_PER_STEP) as u64);
    }

    /// Goes back to the last checkpoint for which `usable` holds, and forgets the later ones.
    fn restore_last(&mut self, usable: impl Fn(&Checkpoint) -> bool) {
        let count = self.checkpoints.iter().rposition(usable).unwrap_or(0) + 1;
        self.checkpoints.truncate(count);
        self.restore();
    }

    /// Puts the machine where it first came to a position. `false` if it does not come there.
    pub(super) fn seek(&mut self, position: Position) -> bool {
        let start = self.readings.span(position).start;
        self.restore_last(|checkpoint| checkpoint.state.position == position || checkpoint.unseen_from < start);
        self.go_to(position, &mut Building)
    }

    fn go_to(&mut self, position: Position, watch: &mut impl Watch) -> bool {
        if self.machine.state.position == position {
            return true;
        }
        self.machine.pause = Pause::at(position);
        let limit = self.machine.step_limit;
        let (stop, steps) = self.machine.with_own_limit(limit, |machine| machine.run(&mut self.readings, watch));
        self.effort = self.effort.saturating_sub(steps);
        if stop == Stop::Paused {
            // A contextual token may have led the machine far beyond this position and back again.
            self.save(if self.language.has_contextual() { usize::MAX } else { self.readings.span(position).start });
        }
        stop == Stop::Paused
    }

    /// Up to `count` positions that the machine came through on its way to this one, and then this one.
    pub(super) fn trail(&mut self, position: Position, count: usize) -> Vec<Position> {
        let scanned = self.readings.scanned_before(self.readings.span(position).start);
        if !self.language.has_contextual() && self.floor.index() < self.readings.scanned() {
            // Nothing leaves the first scan after the floor.
            let first = position.index().saturating_sub(count).max(self.floor.index()).min(position.index());
            if position.index() < self.readings.scanned() {
                return (first..=position.index()).map(Position::new).collect();
            }
        }
        let from = self.readings.scanned_start(scanned.saturating_sub(2 * count + 1)).unwrap_or(0);
        self.restore_last(|checkpoint| checkpoint.unseen_from < from);
        let (mut taken, mut trail) = (Trail(Vec::new()), alloc::vec![position]);
        self.go_to(position, &mut taken);
        for token in taken.0.iter().rev() {
            let last = trail[trail.len() - 1];
            trail.extend((token.end == last && last != self.floor && trail.len() <= count).then_some(token.start));
        }
        trail.reverse();
        trail
    }

    /// Makes the changes after the position at which the machine stands, and returns the position after them.
    pub(super) fn change(&mut self, changes: &[Change]) -> Position {
        changes.iter().fold(self.machine.state.position, |position, &change| self.readings.change(position, change))
    }

    /// Runs on within the limit of a trial over this many tokens.
    pub(super) fn try_run(&mut self, pause: Pause, tokens: usize, watch: &mut impl Watch) -> Stop {
        let depth = self.machine.state.stack.len();
        let limit = (TRIAL_STEPS + TRIAL_STEPS_PER_TOKEN * tokens as u64).min(self.effort);
        self.machine.pause = pause;
        let (stop, steps) = self.machine.with_own_limit(limit, |machine| machine.run(&mut self.readings, watch));
        let unwound = depth.saturating_sub(self.machine.state.stack.len());
        self.effort = self.effort.saturating_sub(steps + unwound as u64);
        stop
    }

    /// Tries a repair up to the first token that starts at `horizon` or later, which must lie beyond the repair.
    /// The machine stays where the trial ended, until the next seek.
    pub(super) fn trial(&mut self, repair: &Repair, horizon: usize) -> Trial {
        if self.is_exhausted() || !self.seek(repair.at) {
            return Trial { stop: Stop::TooSlow, reached: 0 };
        }
        let from = self.readings.scanned_before(self.readings.span(repair.at).start);
        let after = self.change(&repair.changes);
        let tokens = self.readings.scanned_before(horizon).saturating_sub(from) + repair.changes.len();
        let stop = self.try_run(Pause::from_offset(horizon, &self.readings), tokens, &mut Recognizing);
        let farthest = self.machine.state.farthest;
        let reached = match stop {
            Stop::Accepted => self.readings.text().len() + 1,
            Stop::Paused => horizon,
            _ if self.readings.fails_farther(after, farthest) => 0,
            _ => self.readings.span(farthest).start,
        };
        Trial { stop, reached }
    }

    /// Supplies a token where the machine stands, and runs until it has been taken.
    pub(super) fn try_supply(&mut self, terminal: TerminalId) -> bool {
        let after = self.change(&[Change::Supply(terminal)]);
        self.try_run(Pause::at(after), 1, &mut Recognizing) == Stop::Paused
    }

    /// As [`Self::try_supply`], and makes that the last checkpoint, which only [`Self::restore`] will use.
    pub(super) fn step_over(&mut self, terminal: TerminalId) -> bool {
        let taken = self.try_supply(terminal);
        if taken {
            // The step before is not needed again, and a long completion of a deep stack would fill the memory.
            self.checkpoints.pop_if(|checkpoint| checkpoint.is_step);
            self.save(usize::MAX);
            self.checkpoints.iter_mut().rev().take(1).for_each(|checkpoint| checkpoint.is_step = true);
        }
        taken
    }

    /// Whether the text could end where the machine stands, which is at the last checkpoint.
    pub(super) fn could_end(&mut self) -> bool {
        self.change(&[Change::Supply(self.language.program.end())]);
        let accepted = self.try_run(Pause::NEVER, 1, &mut Recognizing) == Stop::Accepted;
        self.restore();
        accepted
    }

    /// Runs `work`, which may step over tokens, and then goes back to the checkpoint that was the last before it.
    pub(super) fn and_back<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.checkpoints.len();
        let result = work(self);
        self.checkpoints.truncate(count);
        self.restore();
        result
    }

    /// Makes a repair for good. `false` if the machine does not come to its position.
    pub(super) fn apply(&mut self, repair: &Repair) -> bool {
        if !self.seek(repair.at) {
            return false;
        }
        self.floor = self.change(&repair.changes);
        // What failed before the repair says nothing of what fails after it.
        self.machine.state.farthest = repair.at;
        self.checkpoints.clear();
        self.save(0);
        true
    }
}
