//! Repairs of two brackets at once. One alone would only move the error.

use alloc::vec;
use alloc::vec::Vec;

use super::super::cost::{Class, Cost, Gap};
use super::super::repair::{Change, Diagnosis, Repair};
use super::{Opening, Proposer};
use crate::ids::TerminalId;

/// Words that take their arguments without brackets in some well-known language.
const COMMANDS: [&str; 5] = ["print", "echo", "puts", "exec", "println"];
const COMMAND_WITHOUT_BRACKETS: Cost = -3.0;
/// The cost of the opener, and this much.
const MISSING_PAIR: Cost = 2.5;
/// Brackets mostly go around all that they can.
const CLOSING_EARLY: Cost = 2.0;
/// Brackets around a list or where nothing else can come, as opposed to around the odd operand.
const AROUND_A_LIST: Cost = 4.0;
const WRONG_PAIR: Cost = 4.5;
const SURPLUS_PAIR: Cost = 8.0;
/// How many places are tried for a closer, at each end of its range.
const ENDS: usize = 2;

impl Proposer<'_> {
    pub fn missing_pairs(&mut self, Opening { at, terminals }: &Opening) {
        let openers = terminals.iter().filter(|&&terminal| self.vocabulary.class(terminal) == Class::Opener);
        let pairs: Vec<(TerminalId, TerminalId)> =
            openers.filter_map(|&opener| Some((opener, self.vocabulary.entry(opener).partner?))).collect();
        let ends = if pairs.is_empty() { Vec::new() } else { self.operand_ends(*at) };
        let is_command = self
            .passage
            .written_before(*at)
            .is_some_and(|word| COMMANDS.contains(&&self.passage.text[word.span.clone()]));
        // The items of a list are of a kind.
        let is_capital = |at: usize| {
            self.words.get(at).is_some_and(|word| self.passage.text[word.span.clone()].starts_with(char::is_uppercase))
        };
        for (opener, closer) in pairs.into_iter().filter(|_| !ends.is_empty()) {
            let is_round = self.vocabulary.spelling(opener) == "(";
            let opening = self.judge.at(*at..*at, |site| site.inserting(opener)) + MISSING_PAIR;
            for &end in &ends {
                let is_list = self.spelling(self.scene.failure) == ","
                    && self.scene.failure == at + 1
                    && is_capital(*at) == is_capital(at + 2);
                let cost = match () {
                    _ if is_round && is_command && self.words[*at].gap != Gap::Break => COMMAND_WITHOUT_BRACKETS,
                    _ if is_round && is_list || terminals.len() == 1 => opening.min(AROUND_A_LIST),
                    _ => opening,
                };
                let is_last = ends.last() == Some(&end)
                    || self.words[end].class == Class::Separator && ends.last() == Some(&(end + 1));
                let changes = vec![Change::insert(*at, opener), Change::insert(end, closer)];
                self.repairs.push(Repair::new(
                    Diagnosis::Pair,
                    changes,
                    cost + if is_last { 0.0 } else { CLOSING_EARLY },
                ));
            }
        }
    }

    /// The words, from the error on, before which something that starts at this word might end.
    fn operand_ends(&self, start: usize) -> Vec<usize> {
        let (mut ends, mut depth) = (Vec::new(), 0);
        for (at, word) in self.words.iter().enumerate().skip(start) {
            let after_operand = at > start && self.words[at - 1].class != Class::Operator;
            let is_last = matches!(word.class, Class::Closer | Class::Layout) || word.starts_line() && after_operand;
            if depth == 0
                && after_operand
                && at >= self.scene.failure
                && (is_last
                    || matches!(word.class, Class::Separator | Class::Keyword)
                    || self.vocabulary.spelling(word.terminal) == "{")
            {
                ends.push(at);
            }
            match word.class {
                _ if depth == 0 && (is_last || self.vocabulary.spelling(word.terminal) == ";") => break,
                Class::Opener => depth += 1,
                Class::Closer => depth -= 1,
                _ => {}
            }
        }
        if ends.len() > 2 * ENDS {
            ends.drain(ENDS..ends.len() - ENDS);
        }
        ends
    }

    /// Removes the brackets around the error or at it, or changes their sort.
    pub fn wrong_pairs(&mut self) {
        let failure = self.scene.failure;
        let enclosing = self.passage.open_bracket(failure);
        let just_before = failure
            .checked_sub(1)
            .filter(|&at| self.words[at].class == Class::Closer)
            .and_then(|at| self.passage.partner(at));
        let at_failure = Some(failure).filter(|&at| self.words[at].class == Class::Opener);
        for opener in [enclosing, just_before, at_failure].into_iter().flatten() {
            let written = self.words[opener].terminal;
            let Some(closer) = self.passage.partner(opener).filter(|&closer| self.has(&(opener..closer + 1))) else {
                continue;
            };
            if self.vocabulary.entry(written).partner != Some(self.words[closer].terminal) {
                continue;
            }
            let (opener, closer) = (opener..opener + 1, closer..closer + 1);
            let cost = SURPLUS_PAIR + self.judge.at(opener.clone(), |site| site.removing()) / 2.0;
            self.repairs.push(Repair::new(
                Diagnosis::Pair,
                vec![Change::remove(opener.clone()), Change::remove(closer.clone())],
                cost,
            ));
            let vocabulary = self.vocabulary;
            for other in
                vocabulary.terminals().filter(|&other| other != written && vocabulary.class(other) == Class::Opener)
            {
                let Some(partner) = vocabulary.entry(other).partner else { continue };
                let cost = WRONG_PAIR + self.judge.at(opener.clone(), |site| site.replacing(other));
                let changes = vec![Change::replace(opener.clone(), other), Change::replace(closer.clone(), partner)];
                self.repairs.push(Repair::new(Diagnosis::Pair, changes, cost));
            }
        }
    }
}
