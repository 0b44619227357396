//! Chooses the repair that best gets past a syntax error.
//!
//! Every edit of one token at or shortly before the failure is tried, and the one that parses furthest
//! wins. If none gets far, tokens are skipped and what is open is closed until the text goes on.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::cmp::Reverse;

use felys_lexer::scan::Cause;

use super::completion::Distances;
use super::probe::{Probe, Repair};
use crate::diagnostic::{nearest, unfinished};
use crate::ids::{Position, TerminalId};
use crate::machine::Stop;
use crate::readings::Change;
use crate::tables::Language;

/// How many tokens before the failure a repair may stand.
const LOOK_BACK: usize = 10;
/// How many tokens past the failure the repairs are compared over, round by round.
const HORIZONS: [usize; 4] = [4, 32, 256, 2048];
/// A repair that gets this far past the failure needs no larger rival.
const CONVINCING: usize = 12;
/// Getting further than this past what a repair skips earns it nothing more.
const AMPLE: usize = 48;
/// Skipping may stop where this many tokens parse.
const FOOTHOLD: usize = 4;
/// The most tokens supplied to close what is open before the text goes on.
const MAX_CLOSERS: usize = 12;
/// A broken token may end at any of this many tokens after its start, or before the end of its line.
const BROKEN_TOKEN_ENDS: usize = 32;

/// A repair that puts some tokens in place of others.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub repair: Repair,
    pub supplied: Vec<TerminalId>,
    /// The number of tokens that it replaces, and the offset at which the first token after them starts.
    pub replaced: usize,
    pub resumes: usize,
}

impl Candidate {
    fn size(&self) -> usize {
        self.replaced.max(self.supplied.len())
    }
}

struct Runner {
    candidate: Candidate,
    /// The offset of the first token that it did not get past.
    reached: usize,
    /// How many tokens it still needed at the last horizon that it reached.
    left_open: u64,
}

/// How likely a terminal is to be the one left out, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Punctuation,
    Lexeme,
    Other,
}

impl Class {
    pub(super) fn of(language: &Language, terminal: TerminalId) -> Self {
        match language.literal(terminal) {
            ";" | "," | ")" | "]" | "}" | ":" => Self::Punctuation,
            "" => Self::Lexeme,
            _ => Self::Other,
        }
    }
}

pub(super) struct Search<'s, 'a> {
    pub probe: &'s mut Probe<'a>,
    pub distances: &'s Distances,
    pub failure: Position,
}

impl Search<'_, '_> {
    pub(super) fn best(&mut self) -> Option<Candidate> {
        // A stray character is its own cause.
        let looks_back = self.probe.readings.terminal(self.failure) != TerminalId::ERROR;
        let trail = self.probe.trail(self.failure, if looks_back { LOOK_BACK } else { 0 });
        // Most mistakes are right at the failure, and a repair there that gets all the way cannot be beaten.
        let mut best = self.best_small(&trail[trail.len().saturating_sub(2)..]);
        if trail.len() > 2 && !self.gets_past(&best, HORIZONS[HORIZONS.len() - 1]) {
            best = self.best_small(&trail);
        }
        if self.gets_past(&best, CONVINCING) {
            return best.map(|best| best.candidate);
        }
        let skips = self.skips();
        let large = self.race(skips);
        // Each token that a repair skips or supplies counts against how far it gets.
        let worth = |runner: &Runner| {
            self.tokens_past(runner).min(AMPLE + runner.candidate.replaced) as i64 - 2 * runner.candidate.size() as i64
        };
        // If a small repair gets some way, or well into another line, what stops it is a mistake of its own.
        let close_error = best.as_ref().is_some_and(|best| {
            let passed = &self.probe.readings.text()[self.start().min(best.reached)..best.reached.min(self.text_end())];
            self.tokens_past(best) >= FOOTHOLD || self.tokens_past(best) >= 2 && passed.trim_end().contains('\n')
        });
        let winner = match (best, large) {
            (Some(best), Some(large))
                if close_error && large.candidate.replaced > 1 || worth(&best) >= worth(&large) =>
            {
                Some(best)
            }
            (best, large) => large.or(best),
        };
        winner.map(|runner| runner.candidate)
    }

    /// Skips the rest of the text, and closes what is open.
    pub(super) fn give_up(&mut self) -> Option<Repair> {
        self.probe.last_effort();
        let closers = self.completion(usize::MAX).into_iter().map(Change::Supply);
        let repair = Repair { at: self.failure, changes: closers.chain([Change::SkipTo(self.text_end())]).collect() };
        self.probe.last_effort();
        (self.probe.trial(&repair, self.text_end() + 1).stop == Stop::Accepted).then_some(repair)
    }

    fn start(&self) -> usize {
        self.probe.readings.span(self.failure).start
    }

    fn text_end(&self) -> usize {
        self.probe.readings.text().len()
    }

    fn gets_past(&self, runner: &Option<Runner>, tokens: usize) -> bool {
        runner.as_ref().is_some_and(|runner| runner.reached >= self.probe.offset_after(self.failure, tokens))
    }

    fn tokens_past(&self, runner: &Runner) -> usize {
        let readings = &self.probe.readings;
        readings.scanned_before(runner.reached).saturating_sub(readings.scanned_before(self.start()))
    }

    fn completion(&mut self, most: usize) -> Vec<TerminalId> {
        let language = self.probe.language;
        self.probe.completion(self.failure, most, self.distances, |terminal| Class::of(language, terminal))
    }

    fn best_small(&mut self, positions: &[Position]) -> Option<Runner> {
        let mut candidates = self.broken_token();
        for &at in positions {
            let (span, is_end) = (self.probe.readings.span(at), self.probe.readings.is_end(at));
            if self.probe.readings.is_supplied(at) || !self.probe.seek(at) {
                continue;
            }
            for supplied in [None].into_iter().chain(self.probe.takeable().into_iter().map(Some)) {
                for replaced in usize::from(supplied.is_none())..=usize::from(!is_end) {
                    let skip = (replaced > 0).then_some(Change::Skip);
                    let repair = Repair { at, changes: supplied.map(Change::Supply).into_iter().chain(skip).collect() };
                    let resumes = if replaced > 0 { span.end } else { span.start };
                    candidates.push(Candidate { repair, supplied: Vec::from_iter(supplied), replaced, resumes });
                }
            }
        }
        self.race(candidates)
    }

    /// Where a token such as a string was begun and not finished, takes more or less of its line for it.
    fn broken_token(&mut self) -> Vec<Candidate> {
        let (language, start, readings) = (self.probe.language, self.start(), &mut self.probe.readings);
        let (text, faults) = (readings.text(), readings.first_scan().faults());
        let fault = faults.get(faults.partition_point(|it| it.span.start < start)).filter(|it| it.span.start == start);
        let Some(Cause::NoToken(mode)) = fault.map(|fault| &fault.cause) else { return Vec::new() };
        let begun = unfinished(&language.scanner.modes[*mode as usize], text, start);
        let Some(begun) = begun.filter(|_| readings.terminal(self.failure) == TerminalId::ERROR) else {
            return Vec::new();
        };
        let line_end = text[begun.stop..].find('\n').map_or(text.len(), |offset| begun.stop + offset);
        let (mut ends, mut position) = (Vec::new(), self.failure);
        while readings.span(position).start < line_end {
            ends.push(readings.span(position).end);
            position = readings.next(position);
        }
        let terminal = TerminalId(begun.terminal);
        let supplied = Vec::from_iter((!language.trivia[terminal]).then_some(terminal));
        let count = ends.len();
        let ends =
            (1..).zip(ends).filter(|&(replaced, _)| replaced <= BROKEN_TOKEN_ENDS || replaced + FOOTHOLD * 2 > count);
        let candidates = ends.map(|(replaced, end)| {
            let changes = supplied.iter().copied().map(Change::Supply).chain([Change::SkipTo(end)]).collect();
            Candidate {
                repair: Repair { at: self.failure, changes },
                supplied: supplied.clone(),
                replaced,
                resumes: end,
            }
        });
        candidates.collect()
    }

    /// The cheapest ways to skip tokens and close what is open after which the text goes on.
    fn skips(&mut self) -> Vec<Candidate> {
        let closers = self.completion(if self.start() == self.text_end() { usize::MAX } else { MAX_CLOSERS });
        let (mut found, mut cheapest, mut position) = (Vec::new(), usize::MAX, self.failure);
        let fewest = if self.start() == self.text_end() { closers.len().saturating_sub(MAX_CLOSERS) } else { 0 };
        for replaced in 0.. {
            let (resumes, horizon) =
                (self.probe.readings.span(position).start, self.probe.offset_after(position, FOOTHOLD));
            for closed in fewest..=closers.len() {
                let supplied = closers[..closed].to_vec();
                let changes = supplied.iter().copied().map(Change::Supply).chain([Change::SkipTo(resumes)]).collect();
                let repair = Repair { at: self.failure, changes };
                if self.probe.trial(&repair, horizon).reached >= horizon {
                    found.push(Candidate { repair, supplied, replaced, resumes });
                    cheapest = cheapest.min(replaced + closed);
                }
            }
            self.probe.restore();
            if replaced >= cheapest.saturating_add(FOOTHOLD) || self.probe.is_exhausted() || resumes == self.text_end()
            {
                break;
            }
            position = self.probe.readings.next(position);
        }
        found
    }

    /// Runs the candidates over ever more of the text, and drops those that fall behind or are alike.
    fn race(&mut self, candidates: Vec<Candidate>) -> Option<Runner> {
        let from = candidates.iter().map(|candidate| candidate.resumes).fold(self.start(), usize::max);
        let skipped = self.probe.readings.scanned_before(from) - self.probe.readings.scanned_before(self.start());
        let mut runners: Vec<_> =
            candidates.into_iter().map(|candidate| Runner { candidate, reached: 0, left_open: 0 }).collect();
        for tokens in HORIZONS {
            self.probe.restore();
            let horizon = self.probe.offset_after(self.failure, skipped + tokens).max(from + 1);
            runners.sort_by_key(|runner| self.probe.readings.span(runner.candidate.repair.at).start);
            let states: Vec<u64> = runners.iter_mut().map(|runner| self.advance(runner, horizon)).collect();
            self.probe.restore();
            let furthest = runners.iter().map(|runner| runner.reached).max()?;
            let mut ahead: Vec<_> = runners.into_iter().zip(states).filter(|(it, _)| it.reached == furthest).collect();
            ahead.sort_by_cached_key(|(runner, _)| (runner.left_open, self.preference(&runner.candidate)));
            // Repairs that leave the machine in the same state have the same future.
            let mut seen = BTreeSet::new();
            runners = ahead.into_iter().filter(|(_, state)| seen.insert(*state)).map(|(runner, _)| runner).collect();
            if furthest < horizon || furthest > self.text_end() {
                break;
            }
        }
        runners.into_iter().next().filter(|best| best.reached > self.start())
    }

    /// Runs one candidate up to the horizon, and returns a digest of the state there.
    fn advance(&mut self, runner: &mut Runner, horizon: usize) -> u64 {
        let trial = self.probe.trial(&runner.candidate.repair, horizon);
        runner.reached = trial.reached;
        match trial.stop {
            Stop::Paused => runner.left_open = self.distances.tokens_to_finish(&self.probe.machine),
            Stop::Accepted => runner.left_open = 0,
            _ => {}
        }
        if trial.stop == Stop::Paused { self.probe.machine.state.digest() } else { 0 }
    }

    /// Among repairs that parse equally far, the lowest is the likeliest to be what the writer meant.
    fn preference(&self, candidate: &Candidate) -> impl Ord + use<> {
        let class = candidate.supplied.first().map_or(Class::Punctuation, |&it| Class::of(self.probe.language, it));
        let sort = match (candidate.replaced, candidate.supplied.len()) {
            (0, _) if class == Class::Punctuation => 0,
            (_, 0) => 1,
            (0, _) => 2,
            _ => 3,
        };
        let span = self.probe.readings.span(candidate.repair.at);
        let misspelt = misspelt_keyword(self.probe.language, &self.probe.readings.text()[span.clone()], candidate);
        (misspelt.is_none(), candidate.size(), Reverse((span.start, span.end)), sort, class)
    }
}

/// The keyword that a repair puts in place of a misspelling of it.
pub(super) fn misspelt_keyword<'a>(language: &'a Language, word: &str, candidate: &Candidate) -> Option<&'a str> {
    let (1, &[terminal]) = (candidate.replaced, &candidate.supplied[..]) else { return None };
    nearest(word, [language.literal(terminal)]).filter(|keyword| keyword.starts_with(char::is_alphabetic))
}
