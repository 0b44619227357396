//! A syntax error as data: all that its message needs, and none of its words.

use core::ops::Range;

use super::completion::Distances;
use super::expected::Wanted;
use super::probe::Probe;
use super::search::Candidate;
use crate::ids::{Position, TerminalId};
use crate::machine::Reason;
use crate::tables::{Expectation, Op};

/// A token that a message speaks of.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub terminal: TerminalId,
    pub span: Range<usize>,
    /// Where to point. An empty token is shown at the next that has text.
    pub shown: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Mistake {
    pub reason: Reason,
    pub found: Subject,
    pub wanted: Wanted,
    /// Whether the grammar has `^`, and trivia lies before the token.
    pub stands_apart: bool,
    /// The best repair, and the token at which it begins.
    pub repair: Option<(Candidate, Subject)>,
    /// The bytes of the token that opened what is not closed.
    pub opener: Option<Range<usize>>,
}

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

impl Probe<'_> {
    pub(super) fn subject(&mut self, position: Position) -> Subject {
        let (terminal, span) = (self.readings.terminal(position), self.readings.span(position));
        let is_line_break = self.language.scanner.layout.as_ref().is_some_and(|layout| layout.newline == terminal.0);
        let mut shown = position;
        while !is_line_break && self.readings.span(shown).is_empty() && !self.readings.is_end(shown) {
            shown = self.readings.next(shown);
        }
        Subject { terminal, span, shown: self.readings.span(shown) }
    }

    pub(super) fn mistake(
        &mut self,
        failure: Position,
        reason: Reason,
        repair: Option<&Candidate>,
        distances: &Distances,
    ) -> Mistake {
        let wanted = self.wanted(failure);
        let opener = repair.and_then(|repair| self.opening_word(repair, distances));
        self.restore();
        // A repair that closes nothing shows that the open bracket is not at fault.
        let is_closer = |&terminal: &TerminalId| BRACKETS.iter().any(|&(_, it)| it == self.language.literal(terminal));
        let suspects_bracket =
            repair.is_none_or(|it| it.supplied.iter().any(is_closer) || it.repair.at != failure || it.replaced > 1);
        let opener = opener.or_else(|| self.open_bracket(failure, &wanted).filter(|_| suspects_bracket));
        let has_touch = self.language.program.ops.iter().any(|op| matches!(op, Op::Touch { .. }));
        let stands_apart = has_touch && !self.readings.touches(failure);
        let repair = repair.map(|repair| (repair.clone(), self.subject(repair.repair.at)));
        Mistake { reason, found: self.subject(failure), wanted, stands_apart, repair, opener }
    }

    /// Where a repair supplies a word that ends a rule, such as `end`: the word that began the rule.
    fn opening_word(&mut self, candidate: &Candidate, distances: &Distances) -> Option<Range<usize>> {
        let is_word = |terminal| self.language.literal(terminal).starts_with(char::is_alphabetic);
        let closer =
            candidate.supplied.first().copied().filter(|&closer| is_word(closer) && candidate.replaced == 0)?;
        let closes = self.seek(candidate.repair.at) && self.try_supply(closer) && distances.can_return(&self.machine);
        let start = self.machine.state.stack.iter().rfind(|frame| frame.is_call())?.position;
        let starts_with_word = self.language.literal(self.readings.terminal(start)).starts_with(char::is_alphabetic);
        (closes && starts_with_word && !self.readings.is_supplied(start)).then(|| self.readings.span(start))
    }

    /// The innermost open bracket, if its closer was expected or the text ends inside it.
    fn open_bracket(&self, failure: Position, wanted: &Wanted) -> Option<Range<usize>> {
        let (tokens, start) = (self.readings.first_scan(), self.readings.span(failure).start);
        let mut depth = 0usize;
        let (index, closer) = (0..tokens.index_at(start)).rev().find_map(|index| {
            let literal = self.language.literal(TerminalId(tokens.terminals()[index]));
            depth += usize::from(BRACKETS.iter().any(|&(_, closer)| closer == literal));
            let &(_, closer) = BRACKETS.iter().find(|&&(opener, _)| opener == literal)?;
            let is_open = depth == 0;
            depth = depth.saturating_sub(1);
            is_open.then_some((index, closer))
        })?;
        let is_closer =
            |it: &Expectation| matches!(*it, Expectation::Terminal(it) if self.language.literal(it) == closer);
        (start == tokens.text().len() || wanted.expectations.iter().any(is_closer))
            .then(|| tokens.start(index)..tokens.start(index + 1))
    }
}
