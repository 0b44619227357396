//! The features that every candidate has, which follow from its changes and from how far it gets.

use libm::logf;

use super::Search;
use crate::advice::model::{ByClass, Feature, Features};
use crate::advice::repair::Candidate;
use crate::advice::{Change, Class, Diagnosis, Reach, Repair};

/// [`Feature::Stumbles`] is a half where the next error comes this many tokens later.
const STUMBLE: f32 = 4.0;

impl Search<'_> {
    /// Keeps a repair as a candidate. `sort` is the feature of its sort of mistake.
    pub(super) fn keep(
        &mut self,
        diagnosis: Diagnosis,
        sort: Feature,
        changes: &[Change],
        reach: Reach,
    ) -> &mut Candidate {
        let (window, mut features, change) = (self.window, Features::ZERO, &changes[0]);
        features.add(Feature::Candidate, 1.0).add(sort, 1.0);
        features.add(Feature::Imbalance, self.adviser.balance.harm(self.vocabulary, window, changes));
        let is_due = change.tokens.start == window.failure || matches!(diagnosis, Diagnosis::Unclosed { .. });
        let is_required = is_due && sort == Feature::Missing && change.put == window.completion.first().copied();
        features.add(Feature::Required, is_required);
        let keyword = change.put.filter(|&put| self.vocabulary.class(put) == Class::Keyword);
        if let Some(keyword) = keyword.filter(|_| !is_required && sort != Feature::Foreign) {
            let choices = self.parser.choices_after(change.tokens.start, keyword);
            features.add(Feature::Choices, logf(choices.max(1) as f32));
        }
        let has_own_line = matches!(diagnosis, Diagnosis::Unclosed { own_line: true, .. });
        if !has_own_line {
            self.add_place(&mut features, sort, change, keyword.is_some() && diagnosis == Diagnosis::Tokens);
        }
        let (repeats, is_excused) = self.add_next_error(&mut features, sort, changes, reach);
        // After any other change, the tokens that follow are not known.
        if change.rescan.is_none() && !matches!(sort, Feature::LineBreak | Feature::Indentation) {
            // The indentation says more than the n-grams do. Those have also learnt a mistake that is repeated.
            let is_row = changes.get(1).is_some_and(|second| second.tokens == change.tokens);
            let trust = if has_own_line || is_row { [0.0; 2] } else { [1.0, f32::from(!repeats)] };
            self.add_tokens(&mut features, sort, change, trust);
        }
        let repair = Repair { diagnosis, ..Repair::guess(changes.to_vec(), reach) };
        self.candidates.push_mut(Candidate { repair, features, is_excused })
    }

    /// Where a change is. At the start of a line, it matters little how far away the error came to light.
    fn add_place(&self, features: &mut Features, sort: Feature, change: &Change, puts_keyword: bool) {
        let (window, at) = (self.window, change.tokens.start);
        if !self.tokens[at].starts_line() || at == window.failure || sort == Feature::Missing && !puts_keyword {
            features.add(Feature::Distance, logf(1.0 + window.failure.saturating_sub(change.tokens.end) as f32));
            return;
        }
        // A keyword that opens what the closer at the error ends has deeper lines after it.
        let opens = puts_keyword && self.placed.contains(&window.found().terminal);
        let next = window.written_from(window.line_of(at).end).filter(|&next| next <= window.failure);
        let is_flat = next.is_some_and(|next| self.tokens[next].indent <= self.tokens[at].indent);
        features.add(Feature::StartsLine, 1.0).add(Feature::Misindented, opens && is_flat);
    }

    /// The tokens that a change takes away and puts in, and how the text then reads, as far as programs in general
    /// and this text are trusted.
    fn add_tokens(
        &mut self,
        features: &mut Features,
        sort: Feature,
        Change { tokens: at, put, .. }: &Change,
        [in_usage, in_text]: [f32; 2],
    ) {
        let Self { adviser, vocabulary, window, tokens, .. } = *self;
        let site = self.site.take().filter(|(judged, _)| judged == at).map(|(_, site)| site);
        let site = site.unwrap_or_else(|| adviser.ngrams.site(vocabulary, window, at.clone()));
        let surprise = site.surprise(*put);
        features.add(Feature::Usage, in_usage * surprise.usage).add(Feature::Sequence, in_text * surprise.sequence);
        // A long run would gain from each of its gaps.
        let spacing = if at.len() > 1 { surprise.spacing.max(0.0) } else { surprise.spacing };
        features.add(Feature::Names, in_text * surprise.names).add(Feature::Spacing, in_usage * spacing);

        // A replacement is half a loss and half a surplus, unless the spelling says what was meant.
        let share = match sort {
            Feature::Missing | Feature::Surplus | Feature::MissingPair => 1.0,
            Feature::WrongBracket | Feature::WrongPunctuation | Feature::PartOfSign | Feature::Unrelated => 0.5,
            Feature::Doubled if put.is_some() => 0.5,
            _ => 0.0,
        };
        let optional = put.filter(|_| features.get(Feature::Required) == 0.0);
        features.add(Feature::Rarity, share * optional.map_or(0.0, |put| site.rarity(put)));
        self.site = Some((at.clone(), site));

        // A keyword that closes something is lost and doubled as a brace is.
        let class_of = |terminal| match vocabulary.class(terminal) {
            Class::Keyword if self.placed.contains(&terminal) => Class::CloseBrace,
            class => class,
        };
        let (removed, put) = (tokens[at.clone()].first().map(|token| class_of(token.terminal)), put.map(class_of));
        let mut rest_of_line = (at.end..tokens.len()).take_while(|&at| !window.is_line_end(at));
        let is_last = rest_of_line.all(|at| tokens[at].class.is_closer() || tokens[at].class.is_separator());
        let sides = [(removed, ByClass::Surplus, ByClass::SurplusLast), (put, ByClass::Missing, ByClass::MissingLast)];
        for (class, anywhere, last) in sides {
            class.into_iter().for_each(|class| features.add_for(anywhere, class, share));
            class.into_iter().filter(|_| is_last).for_each(|class| features.add_for(last, class, share));
        }
        if let Some(bracket) = removed.xor(put).filter(|class| class.pair().is_some() && sort != Feature::MissingPair) {
            let faces_alike = |class: Class| class.pair().is_some() && class.is_opener() == bracket.is_opener();
            let mut beside = [at.start.wrapping_sub(1), at.end].into_iter().filter_map(|at| tokens.get(at));
            features.add(Feature::InRow, beside.any(|token| faces_alike(token.class)));
        }
    }

    /// The error at which a repair stops. Returns whether that is like this one on a later line, and whether it is no doing of the repair.
    fn add_next_error(&self, features: &mut Features, sort: Feature, changes: &[Change], reach: Reach) -> (bool, bool) {
        let (Reach::Stopped(stop), failure) = (reach, self.window.failure) else { return (false, false) };
        let Some(token) = self.tokens.get(stop) else { return (false, false) };
        let put = changes[0].put.map(|put| self.vocabulary.class(put));
        let meeting = |at: usize| {
            let token = &self.tokens[at];
            Some((self.tokens[at.checked_sub(1)?].class, (!token.class.is_closer()).then_some(token.terminal)))
        };
        let repeats = stop > failure && meeting(stop) == meeting(failure) && !put.is_some_and(Class::is_opener);
        let is_on_its_line = self.window.written_before(failure).is_some_and(|last| last.line == token.line);
        features.add(Feature::Prose, repeats && is_on_its_line && token.class == Class::Name);
        // Text that is no token says nothing against a repair of other such text, nor one line against the end of another.
        let is_unrelated =
            token.class == Class::Stray && matches!(sort, Feature::Evident | Feature::Foreign | Feature::Lacking);
        let ends_line = put.is_some_and(Class::is_separator) && features.get(Feature::Required) > 0.0;
        let is_excused = repeats || is_unrelated || ends_line && !is_on_its_line;
        let passed = stop.saturating_sub(changes[changes.len() - 1].tokens.end.max(failure));
        features.add(Feature::Stumbles, f32::from(!is_excused) * STUMBLE / (STUMBLE + passed as f32));
        (repeats && !is_on_its_line, is_excused)
    }
}
