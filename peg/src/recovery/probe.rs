//! The machine as something to experiment with: it can go back to an earlier position, and try other tokens there.
//!
//! Its own run builds the tree, and leaves checkpoints behind. A trial starts from one and builds nothing.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ids::{Mark, Position, TerminalId};
use crate::language::Language;
use crate::machine::{Machine, Pause, Settings, State, Stop, Watch};
use crate::packrat::Memo;
use crate::readings::{Change, Readings};

/// The fewest tokens between two checkpoints. A deep stack takes more, as it costs more to copy.
const CHECKPOINT_DISTANCE: usize = 128;
const TOKENS_PER_FRAME: usize = 4;
/// Where the first scan is wrong it may have far too few tokens, so a token counts for at most this many bytes.
const LONGEST_TOKEN: usize = 32;
/// The steps that one trial may take, and how many more for each token. A failure that backs far up
/// the stack would otherwise parse much of the text again.
const TRIAL_STEPS: u64 = 20_000;
const TRIAL_STEPS_PER_TOKEN: u64 = 200;
/// A brief trial may read its tokens this many times, and this many others, at no fewer steps for each than this.
const BRIEF_REREADS: u64 = 8;
const BRIEF_TOKENS: u64 = 24;
const LEAST_STEPS_PER_TOKEN: u64 = 8;
/// The steps that all the trials on one text may take, and how many more for each token.
const EFFORT: u64 = 12_000_000;
const EFFORT_PER_TOKEN: u64 = 100;
/// Going back costs as much as this many steps, and one more for every few frames that it copies.
const RESTORE_STEPS: usize = 8;
const FRAMES_PER_STEP: usize = 4;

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

/// Builds the tree, and notes for each position the one from which the machine last came to it.
#[derive(Default)]
struct Trail(Vec<Option<Position>>);

impl Watch for Trail {
    const BUILDS: bool = true;

    #[inline]
    fn take(&mut self, token: Range<Position>) {
        if self.0.len() <= token.end.index() {
            self.0.resize(token.end.index() + CHECKPOINT_DISTANCE, None);
        }
        self.0[token.end] = Some(token.start);
    }
}

pub(super) struct Recognizing;

impl Watch for Recognizing {}

pub(super) struct Probe<'a> {
    pub language: &'a Language,
    pub readings: Readings<'a>,
    pub machine: Machine<'a>,
    /// States since the last repair, in the order of the run. The first is where that repair begins.
    checkpoints: Vec<Checkpoint>,
    /// The first position after the last repair. Nothing before it is changed again.
    floor: Position,
    /// The offset from which the text is yet to be written, so that no failure there counts against a repair.
    pub open_end: usize,
    trail: Trail,
    effort: u64,
    /// What the text has taken up to its last error, on average.
    steps_per_token: u64,
}

impl<'a> Probe<'a> {
    pub(super) fn new(language: &'a Language, readings: Readings<'a>, settings: Settings) -> Self {
        // Trials are cut short by their steps, so they must not depend on the caller's choice of memoisation.
        let machine = Machine::new(&language.program, Settings { memo: Memo::Auto, ..settings }, &readings);
        let effort = EFFORT + EFFORT_PER_TOKEN * readings.scanned() as u64;
        let (checkpoints, trail) = Default::default();
        let mut probe = Self {
            language,
            readings,
            machine,
            checkpoints,
            floor: Position::START,
            open_end: usize::MAX,
            trail,
            effort,
            steps_per_token: LEAST_STEPS_PER_TOKEN,
        };
        probe.save(0);
        probe
    }

    pub(super) fn floor(&self) -> Position {
        self.floor
    }

    /// Where the machine has just failed. This also takes note of how hard the text has been to parse.
    pub(super) fn failure(&mut self) -> Position {
        let tokens = self.readings.scanned_before(self.readings.span(self.machine.state.farthest).start);
        self.steps_per_token = (self.machine.steps / tokens.max(1) as u64).max(LEAST_STEPS_PER_TOKEN);
        Some(self.machine.state.farthest).filter(|&farthest| !self.is_before_floor(farthest)).unwrap_or(self.floor)
    }

    /// Whether a failure at a position would lie before the end of the last repair, if there has been one.
    fn is_before_floor(&self, position: Position) -> bool {
        self.floor != Position::START && self.readings.fails_farther(self.floor, position)
    }

    /// The position before the token that led the parser to this one.
    pub(super) fn position_before(&self, position: Position) -> Option<Position> {
        *self.trail.0.get(position.index())?
    }

    /// The last positions up to this one since the last repair, in the order of the text.
    pub(super) fn trail_before(&mut self, last: Position, most: usize) -> Vec<Position> {
        self.restore();
        let trail = core::iter::successors(Some(last), |&position| self.position_before(position));
        let mut trail: Vec<Position> =
            trail.take(most).take_while(|&position| !self.is_before_floor(position)).collect();
        trail.reverse();
        trail
    }

    pub(super) fn is_slow(&self) -> bool {
        self.steps_per_token > 8 * LEAST_STEPS_PER_TOKEN
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.effort == 0
    }

    pub(super) fn spend(&mut self, steps: usize) {
        self.effort = self.effort.saturating_sub(steps as u64);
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
            let mut horizon = end;
            if end - start > distance {
                horizon = self.offset_after(position, distance).min(start + LONGEST_TOKEN * distance).min(end);
            }
            self.machine.pause = Pause::from_offset(horizon, &self.readings);
            match self.machine.run(&mut self.readings, &mut self.trail) {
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
        self.spend(RESTORE_STEPS + checkpoint.state.size() / FRAMES_PER_STEP);
    }

    /// Puts the machine where it first came to a position. `false` if it does not come there.
    pub(super) fn seek(&mut self, position: Position) -> bool {
        self.readings.undo_edits(self.checkpoints[0].edits);
        let start = self.readings.span(position).start;
        let is_usable = |it: &Checkpoint| it.state.position == position && !it.is_step || it.unseen_from <= start;
        self.checkpoints.truncate(self.checkpoints.iter().rposition(is_usable).unwrap_or(0) + 1);
        self.restore();
        // The machine has run this stretch before, so it counts only towards the effort.
        let steps = core::mem::take(&mut self.machine.steps);
        let mut stop = if self.machine.state.position == position { Stop::Paused } else { self.run_to(start) };
        // Several positions may have that offset.
        if stop == Stop::Paused && self.machine.state.position != position {
            self.machine.pause = Pause::at(position);
            stop = self.machine.run(&mut self.readings, &mut self.trail);
            if stop == Stop::Paused {
                self.save(usize::MAX);
            }
        }
        let spent = core::mem::replace(&mut self.machine.steps, steps);
        self.spend(spent as usize);
        stop == Stop::Paused
    }

    /// Makes a change after the position at which the machine stands, and returns the position after it.
    pub(super) fn change(&mut self, change: Change) -> Position {
        self.readings.change(self.machine.state.position, change)
    }

    /// Runs on within the limit of a trial over this many tokens.
    pub(super) fn try_run(&mut self, pause: Pause, tokens: usize, watch: &mut impl Watch) -> Stop {
        self.run_within(TRIAL_STEPS + TRIAL_STEPS_PER_TOKEN * tokens as u64, pause, watch)
    }

    /// The same for one of the very many trials that mostly fail. It gets only a few times what its tokens usually take.
    pub(super) fn try_briefly(&mut self, pause: Pause, tokens: usize) -> Stop {
        self.run_within(self.steps_per_token * (BRIEF_TOKENS + BRIEF_REREADS * tokens as u64), pause, &mut Recognizing)
    }

    fn run_within(&mut self, limit: u64, pause: Pause, watch: &mut impl Watch) -> Stop {
        let (depth, limit) = (self.machine.state.stack.len(), limit.min(self.effort));
        self.machine.pause = pause;
        let (stop, steps) = self.machine.with_own_limit(limit, |machine| machine.run(&mut self.readings, watch));
        self.spend(steps as usize + depth.saturating_sub(self.machine.state.stack.len()));
        stop
    }

    /// Supplies a token where the machine stands, and runs until it has been taken.
    pub(super) fn try_supply(&mut self, terminal: TerminalId) -> bool {
        let after = self.change(Change::Supply(terminal));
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
        self.change(Change::Supply(self.language.program.end()));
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

    /// Keeps the changes that have been made since the last seek. `after` is the position after them.
    pub(super) fn commit(&mut self, after: Position) {
        self.floor = after;
        // What failed before the repair says nothing of what fails after it.
        self.machine.state.farthest = self.machine.state.position;
        self.checkpoints.clear();
        self.save(0);
    }

    /// Puts these tokens in the place of all the text from a position on.
    pub(super) fn finish_with(&mut self, position: Position, terminals: &[TerminalId]) -> bool {
        let is_there = self.seek(position);
        if is_there {
            let changes =
                terminals.iter().copied().map(Change::Supply).chain([Change::SkipTo(self.readings.text().len())]);
            let after = changes.fold(position, |position, change| self.readings.change(position, change));
            self.commit(after);
        }
        is_there
    }
}
