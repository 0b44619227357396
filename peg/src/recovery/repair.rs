//! Chooses the edit that best gets past a syntax error.
//!
//! Every edit of one token at or shortly before the failure is tried, and the one that parses furthest
//! wins. If none gets far, tokens are skipped and what is open is closed until the text goes on.

use std::cmp::Reverse;

use felys_lexer::scan::{Cause, ERROR};

use super::Recovery;
use super::completion::debt;
use crate::diagnostic::{nearest, unfinished};
use crate::machine::Stop;

/// How many tokens before the failure a repair may stand.
const LOOK_BACK: usize = 10;
/// How many tokens past the failure the repairs are compared over, round by round.
const HORIZONS: [usize; 4] = [4, 32, 256, 2048];
/// A repair that gets this far past the failure needs no larger rival.
const CONVINCING: usize = 12;
/// Skipping may stop where this many tokens parse.
const FOOTHOLD: usize = 4;
/// The most tokens supplied to close what is open before the text goes on.
const MAX_CLOSERS: usize = 12;

/// Replaces `delete` tokens of the source, from position `at`, by `insert`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Repair {
    pub at: usize,
    pub delete: usize,
    pub insert: Vec<u16>,
}

impl Repair {
    fn size(&self) -> usize {
        self.delete.max(self.insert.len())
    }
}

struct Runner {
    repair: Repair,
    /// The first position that it did not get past.
    reached: usize,
    /// How much it had left open at the last horizon that it reached.
    debt: u64,
}

impl Recovery<'_> {
    pub(super) fn repair(&mut self, failure: usize) -> Option<Repair> {
        self.measure_distances();
        // Most mistakes are right at the failure, and a repair there that gets all the way cannot be beaten.
        let all_the_way = (failure + HORIZONS[HORIZONS.len() - 1]).min(self.source.len());
        // A stray character is its own cause.
        let looks_back = self.source.terminals[failure] != ERROR;
        let mut best = self.best_small_repair(failure, usize::from(looks_back));
        if looks_back && best.as_ref().is_none_or(|best| best.reached < all_the_way) {
            best = self.best_small_repair(failure, LOOK_BACK);
        }
        if best.as_ref().is_some_and(|best| best.reached >= (failure + CONVINCING).min(self.source.len())) {
            return best.map(|best| best.repair);
        }
        // Each token that a larger repair skips or supplies counts against how far it gets.
        let skips = self.skips(failure);
        let large = self.race(skips, failure);
        let worth = |runner: &Runner| {
            runner.reached.min(failure + 4 * CONVINCING + runner.repair.delete) as i64 - 2 * runner.repair.size() as i64
        };
        // If a small repair gets some way, or well into another line, what stops it is a mistake of its own.
        let close_error = best.as_ref().is_some_and(|best| {
            best.reached >= failure + FOOTHOLD
                || best.reached >= failure + 2 && self.spans_lines(failure, best.reached - 1)
        });
        match (best, large) {
            (Some(best), Some(large)) if close_error && large.repair.delete > 1 || worth(&best) >= worth(&large) => {
                Some(best)
            }
            (best, large) => large.or(best),
        }
        .map(|runner| runner.repair)
    }

    /// Skips the rest of the text, and closes what is open.
    pub(super) fn give_up(&mut self, failure: usize) -> Option<Repair> {
        self.probe.last_effort();
        let repair = Repair {
            at: failure,
            delete: self.source.len() - 1 - failure,
            insert: self.completion(failure, usize::MAX),
        };
        self.race(vec![repair], self.source.len() - 1)
            .filter(|runner| runner.reached == self.source.len())
            .map(|runner| runner.repair)
    }

    fn best_small_repair(&mut self, failure: usize, look_back: usize) -> Option<Runner> {
        let mut repairs = self.broken_token(failure);
        for at in failure.saturating_sub(look_back).max(self.checkpoints[0].next)..=failure {
            self.seek(at);
            let deletes = if at + 1 < self.source.len() { 0..=1 } else { 0..=0 };
            repairs.extend(deletes.clone().skip(1).map(|delete| Repair { at, delete, insert: Vec::new() }));
            for terminal in self.probe.takeable() {
                repairs.extend(deletes.clone().map(|delete| Repair { at, delete, insert: vec![terminal] }));
            }
        }
        self.race(repairs, failure)
    }

    /// Where a token such as a string was begun and not finished, takes more or less of its line for it.
    fn broken_token(&self, failure: usize) -> Vec<Repair> {
        let (text, faults, start) = (self.tokens.text(), self.tokens.faults(), self.span(failure).start);
        let fault = faults
            .get(faults.partition_point(|fault| fault.span.start < start))
            .filter(|fault| fault.span.start == start);
        let Some(Cause::NoToken(mode)) = fault.map(|fault| &fault.cause) else { return Vec::new() };
        let Some(begun) = unfinished(&self.language.scanner.modes[*mode as usize], text, start) else {
            return Vec::new();
        };
        let line_end = text[begun.stop..].find('\n').map_or(text.len(), |offset| begun.stop + offset);
        let inside =
            (failure..self.source.len() - 1).take_while(|&position| self.span(position).start < line_end).count();
        let insert = if self.language.trivia[begun.terminal as usize] { Vec::new() } else { vec![begun.terminal] };
        let lengths = (1..=inside).filter(|&delete| delete <= 32 || delete + 8 > inside);
        lengths.map(|delete| Repair { at: failure, delete, insert: insert.clone() }).collect()
    }

    /// The cheapest ways to skip tokens and close what is open after which the text goes on.
    fn skips(&mut self, failure: usize) -> Vec<Repair> {
        let last = self.source.len() - 1;
        let closers = self.completion(failure, if failure == last { usize::MAX } else { MAX_CLOSERS });
        if failure == last {
            return vec![Repair { at: failure, delete: 0, insert: closers }];
        }
        self.seek(failure);
        let here = self.probe.checkpoint();
        let (mut found, mut cheapest) = (Vec::new(), usize::MAX);
        for delete in 0..=last - failure {
            if delete > cheapest.saturating_add(FOOTHOLD) || self.probe.is_exhausted() {
                break;
            }
            for closed in 0..=closers.len() {
                self.probe.edit(delete, &closers[..closed]);
                self.probe.append(self.probe.next + FOOTHOLD);
                if matches!(self.probe.trial(), Stop::Paused | Stop::Accepted) {
                    found.push(Repair { at: failure, delete, insert: closers[..closed].to_vec() });
                    cheapest = cheapest.min(delete + closed);
                }
                self.probe.restore(&here);
            }
        }
        found
    }

    /// Runs the repairs over ever more of the text, and drops those that fall behind or are alike.
    fn race(&mut self, repairs: Vec<Repair>, failure: usize) -> Option<Runner> {
        let start = repairs.iter().map(|repair| repair.at + repair.delete).fold(failure, usize::max);
        let mut runners: Vec<Runner> =
            repairs.into_iter().map(|repair| Runner { repair, reached: 0, debt: 0 }).collect();
        for horizon in HORIZONS.map(|horizon| (start + horizon).min(self.source.len())) {
            runners.sort_by_key(|runner| runner.repair.at);
            let mut states = Vec::new();
            for runner in &mut runners {
                states.push(self.advance(runner, horizon));
            }
            let furthest = runners.iter().map(|runner| runner.reached).max()?;
            let mut ahead: Vec<_> =
                runners.into_iter().zip(states).filter(|(runner, _)| runner.reached == furthest).collect();
            ahead.sort_by_cached_key(|(runner, _)| (runner.debt, self.preference(&runner.repair)));
            // Repairs that leave the machine in the same state have the same future.
            let mut seen = std::collections::HashSet::new();
            runners = ahead.into_iter().filter(|(_, state)| seen.insert(*state)).map(|(runner, _)| runner).collect();
            if furthest < horizon || horizon == self.source.len() {
                break;
            }
        }
        runners.into_iter().next().filter(|best| best.reached > failure)
    }

    /// Runs one repair up to the horizon, and returns a digest of the state there.
    fn advance(&mut self, runner: &mut Runner, horizon: usize) -> u64 {
        let Repair { at, delete, insert } = &runner.repair;
        if self.probe.is_exhausted() {
            runner.reached = 0;
            return 0;
        }
        self.seek(*at);
        self.probe.edit(*delete, insert);
        self.probe.append(horizon);
        let stop = self.probe.trial();
        let machine = &self.probe.machine;
        match stop {
            Stop::Paused => (runner.reached, runner.debt) = (horizon, debt(&self.distances, machine)),
            Stop::Accepted => (runner.reached, runner.debt) = (horizon, 0),
            _ if (machine.state.farthest as usize) < self.probe.input.len() - (horizon - at - delete) => {
                runner.reached = 0
            }
            _ => runner.reached = self.probe.in_source(machine.state.farthest),
        }
        if stop == Stop::Paused { machine.state.digest() } else { 0 }
    }

    /// Among repairs that parse equally far, the lowest is the likeliest to be what the writer meant.
    fn preference(&self, repair: &Repair) -> impl Ord + use<> {
        let inserted = repair.insert.first().map_or(0, |&terminal| self.oddness(terminal));
        let kind = match (repair.delete, repair.insert.len()) {
            (0, _) if inserted == 0 => 0,
            (_, 0) => 1,
            (0, _) => 2,
            _ => 3,
        };
        (self.near_miss(repair).is_none(), repair.size(), Reverse(repair.at), kind, inserted)
    }

    /// How unlikely a terminal is to be the one left out: punctuation, then a lexeme, then the rest.
    pub(super) fn oddness(&self, terminal: u16) -> u8 {
        match &*self.language.scanner.terminal(terminal).literal {
            ";" | "," | ")" | "]" | "}" | ":" => 0,
            "" => 1,
            _ => 2,
        }
    }

    /// The keyword that a repair puts in place of a misspelling of it.
    pub(super) fn near_miss(&self, repair: &Repair) -> Option<&str> {
        let (1, &[terminal]) = (repair.delete, &repair.insert[..]) else { return None };
        let keyword = &*self.language.scanner.terminal(terminal).literal;
        nearest(&self.tokens.text()[self.span(repair.at)], [keyword])
            .filter(|keyword| keyword.starts_with(char::is_alphabetic))
    }
}
