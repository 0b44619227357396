//! Lists the repairs that get past an error, each with its features.

mod brackets;
mod layout;
mod text;
mod tokens;

use alloc::vec::Vec;
use core::ops::Range;

use libm::logf;

use super::clues::Site;
use super::model::{ByClass, Feature, Features};
use super::repair::Candidate;
use super::window::WindowToken;
use super::{Adviser, Change, Class, Diagnosis, ErrorWindow, Parser, Reach, Repair, Vocabulary};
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
/// [`Feature::Stumbles`] is a half where the next error comes this many tokens later.
const STUMBLE: f32 = 4.0;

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
    /// not the cure: `&&` is not `&`.
    fn drop_rivals_of_explanations(&mut self) {
        let explains = |it: &&Candidate| {
            let is_foreign = it.features.get(Feature::Foreign) > 0.0;
            is_foreign
                || matches!(
                    it.repair.diagnosis,
                    Diagnosis::MalformedNumber | Diagnosis::ForeignOperator | Diagnosis::KeywordAsName
                )
        };
        let spans = Vec::from_iter(
            self.candidates.iter().filter(explains).filter_map(|it| it.repair.changes[0].span(self.window)),
        );
        self.candidates.retain(|Candidate { repair, .. }| {
            let start = self.tokens[repair.changes[0].tokens.start].span.start;
            let changed = repair.changes[0].span(self.window).unwrap_or(start..start);
            let is_inside = |span: &Range<usize>| span.start < changed.end && changed.start < span.end;
            !matches!(repair.diagnosis, Diagnosis::Tokens | Diagnosis::Unknown) || !spans.iter().any(is_inside)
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
                self.unrelated(at, &takeable);
                continue;
            }
            self.single_tokens(at, &takeable);
            self.missing_pairs(at, &takeable);
            self.rereadings(at, &takeable);
            self.layout(at, &takeable);
        }
    }

    fn is_convinced(&self) -> bool {
        self.candidates.iter().any(|Candidate { repair, features, .. }| {
            let gets_far = repair.reach >= Reach::Stopped(self.window.failure + FAR_ENOUGH);
            gets_far
                && !self.stops_at_the_end(repair.reach)
                && self.adviser.model.cost(features.clone().with_length(1.0)) < CONVINCING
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

    /// Keeps a repair, with the features that follow from its changes and its reach.
    fn keep(&mut self, diagnosis: Diagnosis, sort: Feature, changes: &[Change], reach: Reach) -> &mut Candidate {
        let (window, mut features, change) = (self.window, Features::ZERO, &changes[0]);
        features.add(Feature::Candidate, 1.0).add(sort, 1.0);
        features.add(Feature::Imbalance, self.adviser.balance.harm(self.vocabulary, window, changes));
        let has_own_line = matches!(diagnosis, Diagnosis::Unclosed { own_line: true, .. });
        let is_keyword = change.put.is_some_and(|put| self.vocabulary.class(put) == Class::Keyword)
            && diagnosis == Diagnosis::Tokens;
        let starts_line = self.tokens[change.tokens.start].starts_line() && change.tokens.start < window.failure;
        if has_own_line {
            features.add(Feature::OwnLine, 1.0);
        } else if starts_line && (sort != Feature::Missing || is_keyword) {
            // A keyword that opens what the closer at the error ends has deeper lines after it.
            let (line, opens) = (window.line_of(change.tokens.start), is_keyword && self.placed.contains(&window.found().terminal));
            let next = window.written_from(line.end).filter(|&next| next <= window.failure);
            let is_flat = next.is_some_and(|next| self.tokens[next].indent <= self.tokens[line.start].indent);
            features.add(Feature::StartsLine, 1.0).add(Feature::Misindented, opens && is_flat);
        } else {
            features.add(Feature::Distance, logf(1.0 + window.failure.saturating_sub(change.tokens.end) as f32));
        }
        let is_due = change.tokens.start == window.failure || matches!(diagnosis, Diagnosis::Unclosed { .. });
        let is_required = is_due && sort == Feature::Missing && change.put == window.completion.first().copied();
        features.add(Feature::Required, is_required);
        if let Some(keyword) = change
            .put
            .filter(|&put| self.vocabulary.class(put) == Class::Keyword && !is_required && sort != Feature::Foreign)
        {
            features.add(Feature::Choices, logf(self.parser.choices_after(change.tokens.start, keyword).max(1) as f32));
        }
        // The tokens after any other change are not known.
        if change.rescan.is_none() && !matches!(sort, Feature::LineBreak | Feature::Indentation) {
            self.judge_tokens(&mut features, sort, change);
        }
        let is_excused = self.judge_next_error(&mut features, sort, changes, reach);
        let repair = Repair { diagnosis, ..Repair::guess(changes.to_vec(), reach) };
        self.candidates.push(Candidate { repair, features, is_excused });
        let last = self.candidates.len() - 1;
        &mut self.candidates[last]
    }

    /// Adds the features of the error at which a repair stops. Returns whether that is no doing of the repair.
    fn judge_next_error(&self, features: &mut Features, sort: Feature, changes: &[Change], reach: Reach) -> bool {
        let (Reach::Stopped(stop), failure) = (reach, self.window.failure) else { return false };
        let Some(token) = self.tokens.get(stop) else { return false };
        let meeting = |at: usize| Some((self.tokens[at.checked_sub(1)?].class, self.tokens[at].terminal));
        let opens = changes[0].put.is_some_and(|put| self.vocabulary.class(put).is_opener());
        let repeats = stop > failure && meeting(stop) == meeting(failure) && !opens;
        let is_unrelated =
            token.class == Class::Stray && matches!(sort, Feature::Evident | Feature::Foreign | Feature::Lacking);
        let resumed = changes[changes.len() - 1].tokens.end.max(failure).min(stop);
        let is_on_line = token.line == self.tokens[resumed].line && (stop == resumed || !token.starts_line());
        if is_on_line && repeats {
            features.add(Feature::Prose, token.class == Class::Name);
        } else if is_on_line && !is_unrelated {
            features.add(Feature::Stumbles, STUMBLE / (STUMBLE + (stop - resumed) as f32));
        }
        // A separator that is due at the end of a line has no bearing on the next.
        let is_separator = changes[0].put.is_some_and(|put| self.vocabulary.class(put).is_separator());
        repeats || is_unrelated || is_separator && !is_on_line && features.get(Feature::Required) > 0.0
    }

    /// Adds the features of the tokens that a change takes away and puts in.
    fn judge_tokens(&mut self, features: &mut Features, sort: Feature, change: &Change) {
        let Self { adviser, vocabulary, window, tokens, .. } = *self;
        let at = &change.tokens;
        let site = self.site.take().filter(|(judged, _)| judged == at).map(|(_, site)| site);
        let site = site.unwrap_or_else(|| adviser.ngrams.site(vocabulary, window, at.clone()));
        let surprise = site.surprise(change.put);
        features
            .add(Feature::Usage, surprise.usage)
            .add(Feature::Sequence, surprise.sequence)
            .add(Feature::Names, surprise.names);
        // A long run would gain from each of its gaps.
        features.add(Feature::Spacing, if at.len() > 1 { surprise.spacing.max(0.0) } else { surprise.spacing });
        let share = match sort {
            Feature::Missing | Feature::Surplus | Feature::MissingPair => 1.0,
            Feature::Doubled if change.put.is_some() => 0.5,
            Feature::WrongBracket | Feature::WrongPunctuation | Feature::PartOfSign | Feature::Unrelated => 0.5,
            _ => 0.0,
        };
        let optional = change.put.filter(|_| features.get(Feature::Required) == 0.0);
        features.add(Feature::Rarity, share * optional.map_or(0.0, |put| site.rarity(put)));
        let after = |is_passed: fn(Class) -> bool| {
            (at.end..tokens.len()).find(|&at| window.is_line_end(at) || !is_passed(tokens[at].class))
        };
        let is_last =
            after(|class| class.is_closer() || class.is_separator()).is_none_or(|next| window.is_line_end(next));
        // A keyword that closes something is lost and doubled as a brace is.
        let class_of = |terminal| match vocabulary.class(terminal) {
            Class::Keyword if self.placed.contains(&terminal) => Class::CloseBrace,
            class => class,
        };
        let (removed, put) =
            (tokens[at.clone()].first().map(|token| class_of(token.terminal)), change.put.map(class_of));
        for (class, always, last) in
            [(removed, ByClass::Surplus, ByClass::SurplusLast), (put, ByClass::Missing, ByClass::MissingLast)]
        {
            class.into_iter().for_each(|class| features.add_for(always, class, share));
            class.into_iter().filter(|_| is_last).for_each(|class| features.add_for(last, class, share));
        }
        let next = after(Class::is_closer).unwrap_or(tokens.len() - 1);
        features.add(Feature::AtError, next >= window.failure);
        if let Some(class) = removed.xor(put).filter(|class| class.pair().is_some() && sort != Feature::MissingPair) {
            let mut beside = [at.start.wrapping_sub(1), at.end].into_iter().filter_map(|at| tokens.get(at));
            features.add(
                Feature::InRow,
                beside.any(|it| it.class.pair().is_some() && it.class.is_opener() == class.is_opener()),
            );
            let next = if window.is_line_end(next) { Class::Layout } else { tokens[next].class };
            features.add_for(ByClass::AfterCloser, next, f32::from(class.is_closer() && put.is_some()));
        }
        self.site = Some((at.clone(), site));
    }

    /// The only text of a token's terminal, or the empty string.
    fn spelling(&self, at: usize) -> &'s str {
        self.vocabulary.spelling(self.tokens[at].terminal)
    }

    fn is_line_break(&self, at: usize) -> bool {
        self.vocabulary.line_break == Some(self.tokens[at].terminal)
    }
}
