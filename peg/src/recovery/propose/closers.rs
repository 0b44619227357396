//! Repairs of a closer that is missing or surplus. The mistake may lie far before the error.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::super::cost::{Class, Cost, Nesting};
use super::super::repair::{Change, Diagnosis, Repair};
use super::Proposer;
use crate::ids::TerminalId;

/// A bracket is tried at every place this far back, and further only where the indentation points.
const EVERY_PLACE: usize = 80;
/// The most places that the indentation may point at, from the last.
const MOST_CLUES: usize = 24;
/// Each closer after the first that is missing in one place.
const FURTHER_CLOSER: Cost = 2.5;
/// A bracket is mostly lost from a row of closers, at the end.
const BEFORE_THE_ERROR: Cost = 1.5;
const SURPLUS_BEFORE_THE_ERROR: Cost = 3.5;
/// Few methods are called on a constant, so `f("a".g()` has lost its closer before the dot.
const BEFORE_A_METHOD: Cost = -3.0;
const METHODS_OF_CONSTANTS: [&str; 5] = ["format", "join", "split", "encode", "repeat"];
const PLAIN_CLOSER: Cost = 2.5;
const WEIGHT_IN_LINE: f32 = 0.8;
/// The indentation says all about a closer on its own line, and the tokens around it say little.
const OWN_LINE: Cost = 3.0;
/// The line ends with a separator or an opener, and another follows.
const LIST_GOES_ON: Cost = 2.0;
const WEIGHT_BESIDE_INDENTATION: f32 = 0.3;

impl Proposer<'_> {
    /// The closer of a construct that is still open.
    pub fn missing_closer(&mut self, nesting: &Nesting<'_>, is_bracket: bool) {
        let (Some(opener), failure) = (nesting.first_open(), self.scene.failure) else { return };
        let start = (opener + 1).max(self.scene.first);
        let mut clues: Vec<usize> = nesting.early_ends().filter(|at| (start..=failure).contains(at)).collect();
        clues.sort_unstable();
        // The closer may go before a separator, or before the layout's tokens.
        let clues = clues.into_iter().rev().take(MOST_CLUES).flat_map(|at| at.saturating_sub(3)..=at);
        let reach = if is_bracket { EVERY_PLACE } else { super::LOOK_BACK };
        let mut places: Vec<usize> =
            clues.chain(failure.saturating_sub(reach)..=failure).filter(|&at| at >= start).collect();
        places.sort_unstable();
        places.dedup();
        // Looked at before, without regard to the indentation.
        self.repairs.retain(|repair| !matches!(&repair.changes[..], [only] if only.words.is_empty() && only.put == Some(nesting.closer)));
        self.placed.push(nesting.closer);
        for at in places {
            let (Some(indentation), Some(opener)) = (nesting.closing(at), nesting.opener_at(at)) else { continue };
            if is_bracket && (self.words[at - 1].class == Class::Dot || self.is_inside_other_bracket(opener, at)) {
                continue;
            }
            let own_line = nesting.wants_own_line(at);
            let mut cost = self.judge.at(at..at, |site| site.inserting(nesting.closer));
            if own_line {
                cost = OWN_LINE + WEIGHT_BESIDE_INDENTATION * (cost - OWN_LINE);
            } else if is_bracket {
                cost = PLAIN_CLOSER + WEIGHT_IN_LINE * (cost - PLAIN_CLOSER) + self.placing(at);
            }
            if self.vocabulary.is_line_break(self.words[failure].terminal)
                && !self.words[failure - 1].class.ends_operand()
                && !self.is_last_line(failure)
            {
                cost += LIST_GOES_ON;
            }
            let change = Change::insert(at, nesting.closer);
            self.repairs.push(Repair::new(Diagnosis::Unclosed { opener, own_line }, vec![change], cost + indentation));
        }
    }

    /// A bracket is mostly lost from a row of closers, and mostly from the last row.
    fn placing(&self, at: usize) -> Cost {
        let next =
            (at..self.scene.failure).find(|&at| self.words[at].class != Class::Closer).map(|next| &self.words[next]);
        let is_in_row = self.words[at - 1].class == Class::Closer || self.words[at].class == Class::Closer;
        let ends_operand = next.is_some_and(|next| {
            next.class == Class::Keyword || matches!(self.vocabulary.spelling(next.terminal), "==" | "!=" | "~=")
        });
        let is_odd_method = self.words[at].class == Class::Dot
            && (matches!(self.words[at - 1].class, Class::Value | Class::Keyword) || self.spelling(at - 1) == "}")
            && at + 1 < self.words.len()
            && !METHODS_OF_CONSTANTS.contains(&self.passage.text_of(at + 1..at + 2));
        match () {
            _ if self.ends_row(at) => 0.0,
            _ if is_odd_method => BEFORE_A_METHOD,
            _ if is_in_row && ends_operand => -0.5,
            _ if is_in_row && next.is_some_and(|next| next.class != Class::Opener) => BEFORE_THE_ERROR,
            _ => 2.0 * BEFORE_THE_ERROR,
        }
    }

    /// Whether only closers stand between this word and the error or the end of its line.
    fn ends_row(&self, at: usize) -> bool {
        let next =
            (at..self.scene.failure).find(|&at| self.words[at].class != Class::Closer || self.words[at].starts_line());
        next.is_none_or(|next| self.words[next].class == Class::Layout || self.words[next].starts_line())
    }

    fn is_inside_other_bracket(&self, opener: usize, at: usize) -> bool {
        let step = |class| i32::from(class == Class::Opener) - i32::from(class == Class::Closer);
        at - opener < EVERY_PLACE && self.words[opener + 1..at].iter().map(|word| step(word.class)).sum::<i32>() > 0
    }

    /// The first few of the tokens that would complete the text, all at the error.
    pub fn missing_closers(&mut self, completion: &[TerminalId]) {
        let Some(&first) = completion.first() else { return };
        let at = self.scene.failure;
        let mut cost = self.judge.at(at..at, |site| site.inserting(first));
        for count in 1..=completion.len() {
            let class = self.vocabulary.class(completion[count - 1]);
            let changes = completion[..count].iter().map(|&terminal| Change::insert(at, terminal)).collect();
            match count {
                // What opened it may lie before the last repair, where nothing else looks.
                1 => self.repairs.extend(
                    (class == Class::Closer)
                        .then(|| Repair::new(Diagnosis::Tokens, changes, cost + 2.0 * FURTHER_CLOSER)),
                ),
                _ => {
                    cost += FURTHER_CLOSER * if matches!(class, Class::Closer | Class::Separator) { 1.0 } else { 2.5 };
                    // Anything but a row of closers would be making up a part of the program.
                    let closes = self.vocabulary.class(first) == Class::Closer
                        || completion[..count].iter().all(|&it| it == first);
                    self.repairs.push(Repair::new(
                        if closes { Diagnosis::Tokens } else { Diagnosis::Unknown },
                        changes,
                        cost,
                    ));
                }
            }
        }
    }

    /// The error is at a closer with nothing to close: an earlier one may be the one too many.
    pub fn surplus_closer(&mut self, nesting: &Nesting<'_>) {
        let failure = self.scene.failure;
        let mut closers: Vec<usize> =
            nesting.closers().into_iter().take_while(|at| at + EVERY_PLACE > failure).collect();
        closers.extend(nesting.misaligned().filter(|at| at + EVERY_PLACE <= failure).take(MOST_CLUES));
        self.repairs.retain(|repair| !matches!(&repair.changes[..], [only] if only.put.is_none() && only.words.len() == 1 && closers.contains(&only.words.start)));
        let is_last_of_row =
            |at: usize| self.words[at + 1].terminal != nesting.closer || self.words[at + 1].starts_line();
        closers.retain(|&at| at >= self.scene.first && is_last_of_row(at));
        for at in closers {
            let early = if self.ends_row(at) { 0.0 } else { SURPLUS_BEFORE_THE_ERROR };
            let cost = self.removing(at..at + 1) + nesting.reopening(at, failure) + early;
            self.repairs.push(Repair::single(Change::remove(at..at + 1), cost));
        }
    }

    /// The error is at a closing bracket: its opener may be missing from anywhere before it.
    pub fn missing_opener(&mut self) {
        let failure = self.scene.failure;
        let Some(opener) = self.vocabulary.entry(self.words[failure].terminal).partner else { return };
        let statement =
            (self.scene.first..failure).rev().take(EVERY_PLACE).take_while(|&at| self.words[at].class != Class::Layout);
        for at in statement.collect::<Vec<_>>() {
            let cost = self.judge.at(at..at, |site| site.inserting(opener));
            self.repairs.push(Repair::single(Change::insert(at, opener), cost));
        }
    }

    /// By the indentation, the line that this word closes or carries on, if the word begins a line after deeper ones.
    pub fn header_of(&self, at: usize) -> Option<Range<usize>> {
        let word = Some(&self.words[at]).filter(|word| word.starts_line())?;
        self.passage.written_before(at).filter(|last| last.indent >= word.indent)?;
        let header = (self.scene.first..at)
            .rev()
            .find(|&at| self.words[at].starts_line() && self.words[at].indent <= word.indent)?;
        let line = self.passage.line_of(header);
        Some(line.start..(line.end + 1).min(line.start + super::LOOK_BACK_IN_LINE))
    }
}
