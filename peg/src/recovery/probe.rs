//! The machine as a recogniser that is fed tokens, and can go back to an earlier state.

use felys_lexer::scan::ERROR;

use crate::language::{Language, Settings};
use crate::machine::{Input, Machine, Recognize, State, Stop};

/// The steps that one trial may take, and how many more for each token. A failure that backs far up
/// the stack would otherwise parse much of the text again.
const TRIAL_STEPS: u64 = 20_000;
const TRIAL_STEPS_PER_TOKEN: u64 = 200;
/// The steps that all the trials on one text may take, and how many more for each token.
const EFFORT: u64 = 12_000_000;
const EFFORT_PER_TOKEN: u64 = 20;

#[derive(Clone)]
pub(super) struct Checkpoint {
    state: State,
    records: usize,
    taken: usize,
    pub next: usize,
}

pub(super) struct Probe<'a> {
    language: &'a Language,
    source: &'a Input,
    pub machine: Machine<'a>,
    /// What the machine has been fed.
    pub input: Input,
    /// The next position of the source to feed.
    pub next: usize,
    effort: u64,
}

impl<'a> Probe<'a> {
    pub(super) fn new(language: &'a Language, source: &'a Input, settings: Settings) -> Self {
        // Trials are cut short by their steps, so they must not depend on the caller's choice of memoisation.
        let machine = Machine::new(&language.program, settings.start, crate::Memo::Auto, source.len());
        let effort = EFFORT + EFFORT_PER_TOKEN * source.len() as u64;
        let input =
            Input { terminals: Vec::with_capacity(source.len() + 16), origins: Vec::with_capacity(source.len() + 16) };
        Self { language, source, machine, input, next: 0, effort }
    }

    pub(super) fn depth(&self) -> usize {
        self.machine.state.stack.len()
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.effort == 0
    }

    /// The position in the source of one of the machine's since the last edit.
    pub(super) fn in_source(&self, position: u32) -> usize {
        (self.next + position as usize).saturating_sub(self.input.len())
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            state: self.machine.state.clone(),
            records: self.machine.table.len(),
            taken: self.input.len(),
            next: self.next,
        }
    }

    /// Goes back. Every later checkpoint is void from then on.
    pub(super) fn restore(&mut self, checkpoint: &Checkpoint) {
        self.machine.state.copy_from(&checkpoint.state);
        self.machine.table.truncate(checkpoint.records);
        self.input.truncate(checkpoint.taken);
        self.next = checkpoint.next;
        self.effort = self.effort.saturating_sub(8 + checkpoint.state.size() as u64 / 4);
    }

    /// Appends the source up to `end`, without running.
    pub(super) fn append(&mut self, end: usize) {
        let end = end.clamp(self.next, self.source.len());
        self.input.copy(self.source, self.next..end);
        self.next = end;
    }

    /// Skips tokens of the source and appends others, without running.
    pub(super) fn edit(&mut self, delete: usize, insert: &[u16]) {
        insert.iter().for_each(|&terminal| self.input.supply(terminal));
        self.next += delete;
    }

    /// Runs over the source up to `end`.
    pub(super) fn feed(&mut self, end: usize) -> Stop {
        self.append(end);
        self.machine.run(&self.input, &mut Recognize)
    }

    /// Runs over what has been appended, within the limit of a trial.
    pub(super) fn trial(&mut self) -> Stop {
        let tokens = self.input.len() as u64 - u64::from(self.machine.state.position);
        let depth = self.depth() as u64;
        let limit = (TRIAL_STEPS + TRIAL_STEPS_PER_TOKEN * tokens).min(self.effort);
        let (stop, steps) = self.machine.aside(limit, |machine| machine.run(&self.input, &mut Recognize));
        self.effort = self.effort.saturating_sub(steps + depth.saturating_sub(self.depth() as u64));
        stop
    }

    /// Tries one supplied token.
    pub(super) fn supply(&mut self, terminal: u16) -> Stop {
        self.input.supply(terminal);
        self.trial()
    }

    /// Measures the state after each terminal that the rules would take next, and comes back.
    pub(super) fn survey<T>(&mut self, measure: impl Fn(&Machine<'_>) -> T) -> Vec<(u16, T)> {
        let here = self.checkpoint();
        let terminals = (0..self.language.program.end())
            .filter(|&terminal| terminal != ERROR && !self.language.trivia[terminal as usize]);
        let measured = terminals.filter_map(|terminal| {
            let measured = (!self.is_exhausted() && self.supply(terminal) == Stop::Paused)
                .then(|| (terminal, measure(&self.machine)));
            self.restore(&here);
            measured
        });
        measured.collect()
    }

    /// The terminals that the rules would take next.
    pub(super) fn takeable(&mut self) -> Vec<u16> {
        self.survey(|_| ()).into_iter().map(|(terminal, ())| terminal).collect()
    }

    /// Allows one last piece of work when the effort has run out.
    pub(super) fn last_effort(&mut self) {
        self.effort = self.effort.max(EFFORT / 10);
    }
}
