//! Repairs of brackets, and of keywords that close something. The mistake may lie far before the error.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use libm::logf;

use super::{LOOK_BACK, LOOK_BACK_IN_LINE, Search};
use crate::advice::clues::Nesting;
use crate::advice::model::{ByClass, Feature};
use crate::advice::{Change, Class, Diagnosis, Reach};
use crate::ids::TerminalId;

/// A bracket is tried at every place this far back, and further only where the indentation points.
const EVERY_PLACE: usize = 80;
/// The most places that the indentation may point at, from the last.
const MOST_CLUES: usize = 24;
/// Lines that have lost their first keyword are sought through at most this many closers that are out of line.
const MOST_HEADERS: usize = 3;
/// How many places are tried for the closer of a missing pair, at each end of its range.
const ENDS: usize = 2;

impl Search<'_> {
    /// Closers that are missing or surplus, or have lost their opener, however far back. Returns the tokens of the
    /// lines that the indentation casts doubt on.
    pub(super) fn closers(&mut self) -> Vec<usize> {
        let (window, found) = (self.window, self.window.found());
        let mut headers = Vec::from_iter(self.header_of(window.line_of(window.failure).start));
        for &closer in window.completion.iter().chain([&found.terminal]) {
            let Some(nesting) = self.nesting(closer) else { continue };
            self.placed.push(closer);
            self.missing_closer(&nesting);
            if closer == found.terminal {
                self.surplus_closer(&nesting);
                headers.extend(nesting.misaligned().filter_map(|at| self.header_of(at)).take(MOST_HEADERS));
            }
        }
        headers.into_iter().flatten().filter(|&at| at < window.failure).collect()
    }

    fn nesting<'n>(&mut self, closer: TerminalId) -> Option<Nesting<'n>>
    where
        Self: 'n,
    {
        let (window, entry) = (self.window, self.vocabulary.entry(closer));
        match entry.class {
            _ if self.placed.contains(&closer) => None,
            class if class.is_closer() => Some(Nesting::of_brackets(window, entry.partner, closer)),
            // Pairing keywords takes a parse of the whole window, so it is done only where one is due or found.
            Class::Keyword if window.completion.first() == Some(&closer) || window.found().terminal == closer => {
                let constructs = self.parser.constructs(closer)?;
                let outermost = constructs.iter().map(|construct| construct.opener).filter(|&at| at >= window.first);
                let outermost = outermost.min_by_key(|&at| (window.tokens[at].indent, Reverse(at)));
                let starters =
                    self.parser.takeable(outermost.map_or(0, |at| window.line_of(at).start).max(window.first));
                Some(Nesting::of_keyword(window, closer, constructs, &starters))
            }
            _ => None,
        }
    }

    /// By the indentation, the line that this token closes or carries on, if the token begins a line after deeper ones.
    fn header_of(&self, at: usize) -> Option<Range<usize>> {
        let token = Some(&self.tokens[at]).filter(|token| token.starts_line())?;
        self.window.written_before(at).filter(|last| last.indent > token.indent)?;
        let is_header = |&at: &usize| self.tokens[at].starts_line() && self.tokens[at].indent <= token.indent;
        let line = self.window.line_of((self.window.first..at).rev().find(is_header)?);
        Some(line.start..(line.end + 1).min(line.start + LOOK_BACK_IN_LINE))
    }

    fn missing_closer(&mut self, nesting: &Nesting<'_>) {
        let (window, failure) = (self.window, self.window.failure);
        let mut clues: Vec<usize> = nesting.early_ends().filter(|&at| at <= failure).collect();
        clues.sort_unstable();
        // The closer may go before a separator, or before the layout's tokens.
        let clues = clues.into_iter().rev().take(MOST_CLUES).flat_map(|at| at.saturating_sub(3)..=at);
        let near = failure.saturating_sub(if nesting.is_keyword { LOOK_BACK } else { EVERY_PLACE })..=failure;
        let mut places: Vec<usize> = clues.chain(near).filter(|&at| at >= window.first).collect();
        places.sort_unstable();
        places.dedup();
        let tidiness = nesting.tidiness();
        for at in places {
            let (Some(misfit), Some(opener)) = (nesting.closing(at), nesting.opener_at(at)) else { continue };
            let is_in_row =
                self.tokens[at].terminal == nesting.closer && !self.tokens[at].starts_line() && at < failure;
            if is_in_row {
                continue;
            }
            let (own_line, changes) = (nesting.wants_own_line(at), [Change::insert(at, nesting.closer)]);
            let mut reach = self.parser.reach(&changes);
            // Where several blocks are open, one closer alone cannot get past the error.
            let others = window.completion.iter().skip(1).map(|&terminal| Change::insert(failure, terminal));
            let mut with_others = changes.to_vec();
            for other in others.take_while(|_| own_line && window.completion[0] == nesting.closer) {
                if reach == Some(Reach::Stopped(failure)) {
                    with_others.push(other);
                    reach = self.parser.reach(&with_others);
                }
            }
            if let Some(reach) = reach.filter(|&reach| reach > Reach::Stopped(failure)) {
                let candidate = self.keep(Diagnosis::Unclosed { opener, own_line }, Feature::Missing, &changes, reach);
                candidate.features.add(Feature::Misindented, tidiness * misfit);
            }
        }
    }

    /// The error is at a closer with nothing to close. An earlier one may be the one too many, or an opener is lost.
    fn surplus_closer(&mut self, nesting: &Nesting<'_>) {
        let (window, failure) = (self.window, self.window.failure);
        let near = failure.saturating_sub(EVERY_PLACE).max(window.first)..failure;
        let mut closers: Vec<usize> = nesting.misaligned().filter(|&at| at < near.start).take(MOST_CLUES).collect();
        closers.extend(near.clone().filter(|&at| self.tokens[at].terminal == nesting.closer));
        closers.sort_unstable();
        for at in closers {
            if let Some(candidate) = self.removal(at) {
                candidate.features.add(Feature::Misindented, nesting.tidiness() * nesting.reopening(at));
            }
        }
        let Some(opener) = self.vocabulary.entry(nesting.closer).partner else { return };
        self.placed.push(opener);
        let statement = near.clone().rfind(|&at| self.tokens[at].class == Class::Layout).unwrap_or(near.start);
        let headers = nesting.misaligned().chain([failure]).filter_map(|at| self.header_of(at)).take(MOST_HEADERS);
        let far: Vec<usize> = headers.map(|header| header.end - 1).filter(|&at| at < statement).collect();
        for at in far.into_iter().chain(statement..=failure) {
            if self.tokens[at].terminal != opener {
                self.offer(Diagnosis::Tokens, Feature::Missing, &[Change::insert(at, opener)]);
            }
        }
    }

    /// The fewest of the tokens that would complete the text which get past the error, all put there.
    pub(super) fn closer_row(&mut self) -> Option<()> {
        let (completion, vocabulary) = (&self.window.completion, self.vocabulary);
        let changes = Vec::from_iter(completion.iter().map(|&terminal| Change::insert(self.window.failure, terminal)));
        // Anything but a row of closers would be making up a part of the program.
        let closes = |&count: &usize| match vocabulary.class(completion[0]) {
            Class::Keyword => completion[count - 1] == completion[0],
            class => class.is_closer(),
        };
        // One alone has been tried, unless what opened it lies before the window.
        self.candidates.iter().all(|it| Some(&it.repair.changes[..]) != changes.get(..1)).then_some(())?;
        let fewest = if self.placed.contains(completion.first()?) { 1 } else { 2 };
        (1..=changes.len()).take_while(closes).skip(fewest - 1).find_map(|count| {
            let features = &mut self.offer(Diagnosis::Tokens, Feature::Missing, &changes[..count])?.features;
            let others = completion[1..count].iter().filter(|it| !vocabulary.scanner.is_border(it.0));
            // A second closer is no surprise.
            features.add(Feature::Run, logf(others.clone().count().max(1) as f32));
            others.for_each(|&other| features.add_for(ByClass::MissingLast, vocabulary.class(other), 0.5));
            Some(())
        })
    }

    /// Puts a pair of brackets around what starts at a token.
    pub(super) fn missing_pairs(&mut self, at: usize, takeable: &[TerminalId]) {
        let entries = takeable.iter().map(|&terminal| self.vocabulary.entry(terminal));
        let pairs =
            Vec::from_iter(entries.filter(|it| it.class.is_opener()).filter_map(|it| Some((it.terminal, it.partner?))));
        // An opener further back changes nothing at the error, unless that is a separator.
        let is_close = at + 1 >= self.window.failure || self.window.found().class.is_separator() || takeable.len() == 1;
        let ends = if pairs.is_empty() || !is_close { Vec::new() } else { self.operand_ends(at) };
        for (opener, closer) in pairs {
            for (rank, &end) in ends.iter().rev().enumerate() {
                let changes = [Change::insert(at, opener), Change::insert(end, closer)];
                // Brackets mostly go around all that they can.
                if let Some(candidate) = self.offer(Diagnosis::Pair, Feature::MissingPair, &changes) {
                    candidate.features.add(Feature::Distance, logf(1.0 + rank as f32));
                }
            }
        }
    }

    /// The tokens, from the error on, before which something that starts at this token might end.
    fn operand_ends(&self, start: usize) -> Vec<usize> {
        let (mut ends, mut depth) = (Vec::new(), 0);
        for (at, token) in self.tokens.iter().enumerate().skip(start) {
            let may_end = at > start && !self.tokens[at - 1].class.is_operator();
            let is_last = token.class.is_closer() || token.class == Class::Layout || token.starts_line() && may_end;
            let parts =
                is_last || token.class.is_separator() || matches!(token.class, Class::Keyword | Class::OpenBrace);
            ends.extend((depth == 0 && may_end && parts && at >= self.window.failure).then_some(at));
            if depth == 0 && (is_last || self.spelling(at) == ";") {
                break;
            }
            depth += self.window.depth_change(at);
        }
        if ends.len() > 2 * ENDS {
            ends.drain(ENDS..ends.len() - ENDS);
        }
        ends
    }

    /// Removes the brackets around the error, before it or at it, or changes their sort.
    pub(super) fn wrong_pairs(&mut self) {
        let (window, vocabulary, failure) = (self.window, self.vocabulary, self.window.failure);
        let last = failure.checked_sub(1).filter(|&last| self.tokens[last].class.is_closer());
        let at_failure = window.found().class.is_opener().then_some(failure);
        for opener in [window.open_bracket(failure), last.and_then(|last| window.open_bracket(last)), at_failure]
            .into_iter()
            .flatten()
        {
            let written = vocabulary.entry(self.tokens[opener].terminal);
            let is_pair =
                |&at: &usize| window.can_remove(&(opener..at + 1)) && written.partner == Some(self.tokens[at].terminal);
            let Some(closer) = window.closer_of(opener).filter(is_pair) else { continue };
            let (opener, closer) = (opener..opener + 1, closer..closer + 1);
            self.offer(
                Diagnosis::Pair,
                Feature::SurplusPair,
                &[Change::remove(opener.clone()), Change::remove(closer.clone())],
            );
            for other in
                ["(", "[", "{"].into_iter().filter(|&it| it != written.spelling).filter_map(|it| vocabulary.spelled(it))
            {
                let Some(partner) = vocabulary.entry(other).partner else { continue };
                let changes = [Change::replace(opener.clone(), other), Change::replace(closer.clone(), partner)];
                self.offer(Diagnosis::Pair, Feature::WrongPair, &changes);
            }
        }
    }
}
