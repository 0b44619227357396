//! Repairs in one place: a token that is missing, surplus or wrong, or a run that does not belong.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::Edit;
use libm::logf;

use super::Search;
use crate::advice::clues::Spelling;
use crate::advice::model::Feature;
use crate::advice::window::Gap;
use crate::advice::{Change, Class, Diagnosis};
use crate::ids::TerminalId;

/// One spelling is taken to be split over at most this many tokens.
const LONGEST_SPELLING: usize = 3;
const LONGEST_RUN: usize = 24;

impl Search<'_> {
    /// Puts in, takes away or replaces one token.
    pub(super) fn single_tokens(&mut self, at: usize, takeable: &[TerminalId]) {
        let token = &self.tokens[at];
        for terminal in self.plausible(takeable) {
            // Of a row of like tokens, the last is the lost one.
            let is_left_out = self.placed.contains(&terminal)
                || self.vocabulary.class(terminal) == Class::Layout
                || terminal == token.terminal && at < self.window.failure && !token.class.is_lexeme();
            if !is_left_out {
                self.offer(Diagnosis::Tokens, Feature::Missing, &[Change::insert(at, terminal)]);
            }
        }
        if !self.placed.contains(&token.terminal) || at == self.window.failure {
            self.removal(at);
        }
        for tokens in (1..=LONGEST_SPELLING).map(|count| at..at + count) {
            let is_written = |last: usize| !self.tokens[last].span.is_empty() && !self.is_line_break(last);
            if !self.window.can_remove(&tokens)
                || !is_written(tokens.end - 1)
                || self.tokens[tokens.end - 1].line != token.line
            {
                break;
            }
            self.replacements(tokens, takeable);
        }
    }

    pub(super) fn removal(&mut self, at: usize) -> Option<&mut super::Candidate> {
        let token =
            Some(&self.tokens[at]).filter(|_| self.window.can_remove(&(at..at + 1)) && !self.is_line_break(at))?;
        // Of a row of like tokens, the last is the one too many.
        let is_followed = self.tokens[at + 1].identity == token.identity && !self.tokens[at + 1].starts_line();
        if is_followed || token.span.is_empty() {
            return None;
        }
        let is_doubled = at > 0 && self.tokens[at - 1].identity == token.identity && token.class.pair().is_none();
        let is_doubled = is_doubled && !token.starts_line() && !token.class.is_lexeme();
        // Most languages allow a comma after the last item of a list.
        let is_trailing =
            token.class == Class::Comma && matches!(self.tokens[at + 1].class, Class::CloseBracket | Class::CloseBrace);
        let sort = match () {
            _ if is_trailing && at + 1 == self.window.failure => Feature::Evident,
            _ if is_doubled => Feature::Doubled,
            _ => Feature::Surplus,
        };
        self.offer(Diagnosis::Tokens, sort, &[Change::remove(at..at + 1)])
    }

    fn replacements(&mut self, tokens: Range<usize>, takeable: &[TerminalId]) {
        let (vocabulary, token, is_single) = (self.vocabulary, &self.tokens[tokens.start], tokens.len() == 1);
        let written = &self.window.text[self.window.span_of(tokens.clone())];
        let spelling = Spelling::new(
            written,
            if is_single { token.class } else { Class::Literal },
            is_single && self.spelling(tokens.start) == written,
        );
        for &terminal in takeable.iter().filter(|&&terminal| terminal != token.terminal || !is_single) {
            let entry = vocabulary.entry(terminal);
            let (diagnosis, sort) = match spelling.likeness(entry) {
                Some(sort @ Feature::Foreign) if !written.eq_ignore_ascii_case(entry.spelling) => {
                    (Diagnosis::Synonym, sort)
                }
                Some(sort @ Feature::FarTypo) if token.class != Class::Name => (Diagnosis::Synonym, sort),
                Some(sort @ (Feature::Foreign | Feature::Typo | Feature::FarTypo)) => (Diagnosis::Misspelling, sort),
                Some(sort) => (Diagnosis::Tokens, sort),
                // A keyword that got further than one token, or has a line to itself, was meant as one.
                None if is_single
                    && (token.class, entry.class) == (Class::Keyword, Class::Name)
                    && tokens.end >= self.window.failure
                    && !(token.starts_line() && self.window.is_line_end(tokens.end)) =>
                {
                    (Diagnosis::KeywordAsName, Feature::KeywordAsName)
                }
                None => continue,
            };
            self.offer(diagnosis, sort, &[Change::replace(tokens.clone(), terminal)]);
        }
        if spelling.synonyms().next().is_some()
            && spelling.synonyms().all(|it| it.is_empty() || vocabulary.spelled(it).is_none())
        {
            self.without_counterpart(tokens, &spelling, takeable);
        }
    }

    /// Any terminal in the place of a token that it is nothing like.
    pub(super) fn unrelated(&mut self, at: usize, takeable: &[TerminalId]) {
        let is_written =
            self.window.can_remove(&(at..at + 1)) && !self.tokens[at].span.is_empty() && !self.is_line_break(at);
        for &terminal in takeable.iter().filter(|&&terminal| is_written && terminal != self.tokens[at].terminal) {
            let changes = [Change::replace(at..at + 1, terminal)];
            let is_known = !self.vocabulary.spelling(terminal).trim().is_empty();
            if self.candidates.iter().all(|candidate| candidate.repair.changes != changes) {
                self.offer(if is_known { Diagnosis::Tokens } else { Diagnosis::Unknown }, Feature::Unrelated, &changes);
            }
        }
    }

    /// An operator or a keyword of other languages, for which this one has no token.
    fn without_counterpart(&mut self, tokens: Range<usize>, spelling: &Spelling<'_>, takeable: &[TerminalId]) {
        let (vocabulary, end) = (self.vocabulary, tokens.end);
        let two = |first, second| vec![Change::replace(tokens.clone(), first), Change::insert(end, second)];
        for synonym in spelling.synonyms() {
            let words =
                synonym.split_once(' ').and_then(|(it, next)| vocabulary.spelled(it).zip(vocabulary.spelled(next)));
            if let Some((first, second)) = words {
                let edits = vec![Edit::new(self.window.span_of(tokens.clone()), synonym)];
                self.offer(Diagnosis::Synonym, Feature::Foreign, &two(first, second))
                    .into_iter()
                    .for_each(|it| it.repair.edits = edits.clone());
            } else if synonym.is_empty() && end == self.window.failure && self.only_introduces_names(tokens.start) {
                self.offer(Diagnosis::Synonym, Feature::Foreign, &[Change::remove(tokens.clone())]);
            }
        }
        if !self.tokens[tokens.start].class.is_word() {
            // Whatever lets the text go on will do, as there is no fix.
            let operators = takeable.iter().filter(|&&terminal| vocabulary.class(terminal).is_operator());
            let mut ways = vec![vec![Change::remove(tokens.clone())]];
            for &operator in operators {
                ways.extend(
                    [vec![Change::replace(tokens.clone(), operator)]]
                        .into_iter()
                        .chain(vocabulary.name.map(|name| two(operator, name))),
                );
            }
            let reaches = ways.iter().rev().filter_map(|way| Some((self.parser.reach(way)?, way)));
            if let Some((_, way)) = reaches.max_by_key(|&(reach, _)| reach) {
                self.offer(Diagnosis::ForeignOperator, Feature::Lacking, way);
            }
        }
    }

    /// Whether a name comes after every use of a word. If not, the word is a name itself, and was meant.
    fn only_introduces_names(&self, at: usize) -> bool {
        let mut uses = self.tokens.windows(2).filter(|pair| pair[0].identity == self.tokens[at].identity);
        uses.all(|pair| pair[1].class == Class::Name)
    }

    /// The token at the error, where the rules refuse only its spacing or its text.
    pub(super) fn at_the_error(&mut self) {
        let (window, at, found) = (self.window, self.window.failure, self.window.found());
        let gap = window.written_before(at).map_or(0, |last| last.span.end)..found.span.start;
        let (diagnosis, edit) = match window.must_repeat.clone() {
            Some(earlier) => (Diagnosis::Synonym, Edit::new(found.span.clone(), &window.text[earlier])),
            None if window.must_touch => (Diagnosis::Apart, Edit::new(gap, "")),
            None => return,
        };
        if window.can_remove(&(at..at + 1))
            && let Some(candidate) =
                self.offer(diagnosis, Feature::Evident, &[Change::replace(at..at + 1, found.terminal)])
        {
            candidate.repair.edits.push(edit);
        }
    }

    /// A prompt before a line, a remark after it, or a few signs that touch.
    pub(super) fn runs(&mut self) {
        let (failure, line) = (self.window.failure, self.window.line_of(self.window.failure));
        // The statements after it on its line are no part of it.
        let end = (failure..line.end).take(LONGEST_RUN).find(|&at| self.spelling(at) == ";").unwrap_or(line.end);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for start in failure.saturating_sub(2).max(line.start)..line.end.min(failure + 1) {
            let is_sign =
                |&at: &usize| !self.tokens[at].class.is_word() && (at == start || self.tokens[at].gap == Gap::Touch);
            runs.extend((start..line.end).take_while(is_sign).take(LONGEST_RUN).map(|last| start..last + 1));
            runs.push(start..end);
        }
        runs.retain(|run| (2..=LONGEST_RUN).contains(&run.len()) && self.window.can_remove(run));
        runs.dedup();
        for mut run in runs {
            let kinds = self.tokens[run.clone()].chunk_by(|left, right| left.identity == right.identity).count();
            let ends_statement = self.is_line_break(run.end) && !self.tokens[run.end].span.is_empty();
            run.end += usize::from(run == line && ends_statement);
            if let Some(candidate) = self.offer(Diagnosis::Tokens, Feature::Surplus, &[Change::remove(run)]) {
                candidate.features.add(Feature::Run, logf(kinds as f32));
            }
        }
    }
}
