//! Lists the repairs that get past an error, each with its features.

mod brackets;
mod features;
mod layout;
mod text;
mod tokens;

use alloc::vec::Vec;
use core::ops::Range;

use super::clues::Site;
use super::model::Feature;
use super::repair::Candidate;
use super::window::WindowToken;
use super::{Adviser, Change, Class, Diagnosis, ErrorWindow, Parser, Reach, Vocabulary};
use crate::ids::TerminalId;

/// Most mistakes lie within this many tokens of the error, or at the start of its line.
const CLOSE: usize = 2;
/// A repair there ends the search if it costs less than this, and no error comes within this many tokens.
const CONVINCING: f32 = -4.0;
const FAR_ENOUGH: usize = 60;
/// Otherwise any token may be changed this far before the error,
const LOOK_BACK: usize = 10;
/// and this far on the error's own line.
const LOOK_BACK_IN_LINE: usize = 24;
const MANY_TERMINALS: usize = 128;

pub(super) struct Search<'s> {
    adviser: &'s Adviser<'s>,
    vocabulary: &'s Vocabulary<'s>,
    window: &'s ErrorWindow<'s>,
    tokens: &'s [WindowToken],
    parser: &'s mut dyn Parser,
    candidates: Vec<Candidate>,
    /// The closers that have been placed by the indentation, and need no other place.
    placed: Vec<TerminalId>,
    /// The last place that was judged, as the next candidate is mostly at the same.
    site: Option<(Range<usize>, Site<'s>)>,
}

impl<'s> Search<'s> {
    pub(super) fn new(adviser: &'s Adviser<'s>, window: &'s ErrorWindow<'s>, parser: &'s mut dyn Parser) -> Self {
        let (vocabulary, tokens) = (&adviser.vocabulary, &window.tokens);
        Self { adviser, vocabulary, window, tokens, parser, candidates: Vec::new(), placed: Vec::new(), site: None }
    }

    /// Unless the search is to be exhaustive, it stays close to the error if it finds a convincing repair there.
    pub(super) fn candidates(mut self, is_exhaustive: bool) -> Vec<Candidate> {
        let (failure, line) = (self.window.failure, self.window.line_of(self.window.failure).start);
        let close = failure.saturating_sub(CLOSE);
        let mut further = self.closers();
        // However long a line is, its first token says what it is.
        self.at_places(&mut Vec::from_iter([line].into_iter().chain(close..=failure)), false);
        self.at_the_error();
        self.runs();
        self.wrong_pairs();
        self.closer_row();
        self.flat_bracket();
        self.quote_ahead();
        if is_exhaustive || !self.is_convinced() {
            further.extend(
                line.clamp(failure.saturating_sub(LOOK_BACK_IN_LINE), failure.saturating_sub(LOOK_BACK))..close,
            );
            further.retain(|&at| at < close && at != line);
            self.at_places(&mut further, false);
            self.at_places(&mut Vec::from_iter(close..=failure), true);
        }

        self.drop_rivals_of_explanations();
        let length = self.adviser.ngrams.length();
        let furthest = self.candidates.iter().map(|candidate| candidate.repair.reach).max();
        for Candidate { repair, features, is_excused } in &mut self.candidates {
            features.add(Feature::FallsShort, Some(repair.reach) < furthest && !*is_excused);
            features.with_length(length);
        }
        self.candidates
    }

    /// Where text is explained as a number, a name or a sign of another language, removing it or taking it apart is
    /// not the cure, unless that gets further: `&&` is not `&`.
    fn drop_rivals_of_explanations(&mut self) {
        let explains = |it: &&Candidate| {
            let is_foreign = it.features.get(Feature::Foreign) > 0.0;
            is_foreign
                || matches!(
                    it.repair.diagnosis,
                    Diagnosis::MalformedNumber | Diagnosis::ForeignOperator | Diagnosis::KeywordAsName
                )
        };
        let explained = self.candidates.iter().filter(explains);
        let explained =
            Vec::from_iter(explained.filter_map(|it| Some((it.repair.changes[0].span(self.window)?, it.repair.reach))));
        self.candidates.retain(|Candidate { repair, .. }| {
            let start = self.tokens[repair.changes[0].tokens.start].span.start;
            let changed = repair.changes[0].span(self.window).unwrap_or(start..start);
            let is_rival = |(span, reach): &(Range<usize>, Reach)| {
                span.start < changed.end && changed.start < span.end && repair.reach <= *reach
            };
            !matches!(repair.diagnosis, Diagnosis::Tokens | Diagnosis::Pair | Diagnosis::SplitLine | Diagnosis::Unknown)
                || !explained.iter().any(is_rival)
        });
    }

    fn at_places(&mut self, places: &mut Vec<usize>, only_unrelated: bool) {
        places.retain(|&at| {
            at >= self.window.first && (!self.tokens[at].span.is_empty() || self.tokens[at].class == Class::Layout)
        });
        // The parser is quickest going forwards.
        places.sort_unstable();
        places.dedup();
        for &at in places.iter() {
            let takeable = self.parser.takeable(at);
            if only_unrelated {
                self.unrelated(at, &self.plausible(&takeable));
                continue;
            }
            self.single_tokens(at, &takeable);
            self.missing_pairs(at, &takeable);
            self.rereadings(at, &takeable);
            self.layout(at, &takeable);
        }
    }

    /// The terminals that are worth putting in for no other reason than that they fit. Where a large grammar takes
    /// hundreds, a keyword or an operator that the text does not have could never stand out.
    fn plausible(&self, takeable: &[TerminalId]) -> Vec<TerminalId> {
        let is_plausible = |terminal: TerminalId| {
            !matches!(self.vocabulary.class(terminal), Class::Keyword | Class::Operator)
                || self.adviser.ngrams.has(terminal)
        };
        let kept = takeable
            .iter()
            .enumerate()
            .filter(|&(index, &it)| takeable.len() <= MANY_TERMINALS || index < MANY_TERMINALS / 8 || is_plausible(it));
        kept.map(|(_, &terminal)| terminal).collect()
    }

    fn is_convinced(&self) -> bool {
        self.candidates.iter().any(|Candidate { repair, features, .. }| {
            let gets_far = repair.reach >= Reach::Stopped(self.window.failure + FAR_ENOUGH);
            gets_far
                && !self.stops_at_the_end(repair.reach)
                && self.adviser.model.cost(features.clone().with_length(self.adviser.ngrams.length())) < CONVINCING
        })
    }

    /// Keeps a repair if it gets past the error. `sort` is the feature of its sort of mistake.
    fn offer(&mut self, diagnosis: Diagnosis, sort: Feature, changes: &[Change]) -> Option<&mut Candidate> {
        // An opener or a quote with no partner would take in the mistakes after it, and so seem to get far.
        let alone = if let [change] = changes { change.put } else { None };
        if alone.is_some_and(|put| self.adviser.balance.paired_quotes.contains(&put)) {
            return None;
        }
        let reach = self.parser.reach(changes).filter(|&reach| reach > Reach::Stopped(self.window.failure))?;
        let stays_open =
            alone.is_some_and(|put| self.vocabulary.class(put).is_opener()) && self.stops_at_the_end(reach);
        (!stays_open).then(|| self.keep(diagnosis, sort, changes, reach))
    }

    fn stops_at_the_end(&self, reach: Reach) -> bool {
        matches!(reach, Reach::Stopped(stop) if stop >= self.window.end)
    }

    /// The only text of a token's terminal, or the empty string.
    fn spelling(&self, at: usize) -> &'s str {
        self.vocabulary.spelling(self.tokens[at].terminal)
    }

    fn is_line_break(&self, at: usize) -> bool {
        self.vocabulary.line_break == Some(self.tokens[at].terminal)
    }
}
