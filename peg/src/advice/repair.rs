//! Ways to get past an error, and the choice among them.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use felys_diagnostic::Edit;

use super::model::{Feature, Features, Model};
use super::{Class, ErrorWindow, Vocabulary};
use crate::ids::TerminalId;

/// Takes some tokens of a window away, or none, and puts one in their place, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub tokens: Range<usize>,
    pub put: Option<TerminalId>,
    /// Where the change does not end with a token: the offset from which the text is scanned afresh.
    pub rescan: Option<usize>,
    /// By how many columns the line moves that its first token begins, for aligned lists.
    pub shift: i32,
}

impl Change {
    pub(crate) fn insert(at: usize, terminal: TerminalId) -> Self {
        Self::replace(at..at, terminal)
    }

    pub(crate) fn remove(tokens: Range<usize>) -> Self {
        Self { tokens, put: None, rescan: None, shift: 0 }
    }

    pub(super) fn replace(tokens: Range<usize>, terminal: TerminalId) -> Self {
        Self { put: Some(terminal), ..Self::remove(tokens) }
    }

    /// Takes the text from a token up to an offset for one token, or skips it.
    pub(super) fn reread(at: usize, end: usize, put: Option<TerminalId>) -> Self {
        Self { put, rescan: Some(end), ..Self::remove(at..at + 1) }
    }

    pub(crate) fn shift(at: usize, columns: i32) -> Self {
        Self { shift: columns, ..Self::remove(at..at) }
    }

    /// Whether it may open or close something: whether it touches a bracket, a keyword or the layout.
    pub(crate) fn alters_nesting(&self, window: &ErrorWindow<'_>, vocabulary: &Vocabulary<'_>) -> bool {
        let removed = window.tokens[self.tokens.clone()].iter().map(|token| token.class);
        let mut classes = removed.chain(self.put.map(|put| vocabulary.class(put)));
        classes.any(|class| class.pair().is_some() || matches!(class, Class::Keyword | Class::Layout))
    }

    /// The bytes that it takes away, if any.
    pub(crate) fn span(&self, window: &ErrorWindow<'_>) -> Option<Range<usize>> {
        let span = (!self.tokens.is_empty()).then(|| window.span_of(self.tokens.clone()))?;
        Some(span.start..self.rescan.unwrap_or(span.end))
    }
}

/// How far the text parses with a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// It fails at this token, which may lie beyond the window.
    Stopped(usize),
    /// As far as was tried. The fewer tokens would then complete the text, the further it counts.
    Through(Reverse<u64>),
}

/// What sort of mistake a repair supposes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Diagnosis {
    /// Tokens are missing, surplus or wrong.
    Tokens,
    Misspelling,
    /// A token is spelled as in another language.
    Synonym,
    /// A closer is missing, of what this token opened.
    Unclosed {
        opener: usize,
        own_line: bool,
    },
    /// Two brackets are missing, surplus or of the wrong sort.
    Pair,
    /// An operator of other languages, which this one lacks.
    ForeignOperator,
    ForeignComment,
    ForeignQuotes,
    LostQuote,
    Unquoted,
    /// A character in a string should have been escaped.
    Unescaped,
    /// The text ends inside a token of this terminal.
    Unfinished(TerminalId),
    Lookalike,
    MalformedNumber,
    /// A name has a space in it.
    SplitName,
    KeywordAsName,
    /// A token that must touch the one before it does not.
    Apart,
    /// A line is not indented far enough.
    Indent,
    /// A line or a block is indented too far.
    Outdent,
    JoinLines,
    SplitLine,
    /// None: the changes only let parsing go on.
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub diagnosis: Diagnosis,
    /// In the order of the text.
    pub changes: Vec<Change>,
    /// The edits to the text, where they do not follow from the changes.
    pub(super) edits: Vec<Edit>,
    pub reach: Reach,
    /// The probability that the writer meant it.
    pub confidence: f32,
    /// As [`share`] says.
    pub share: f32,
    /// Whether the writer more likely meant something that was never tried.
    pub is_guess: bool,
}

impl Repair {
    /// Changes of which nothing is known but how far they get.
    pub(crate) fn guess(changes: Vec<Change>, reach: Reach) -> Self {
        Self {
            diagnosis: Diagnosis::Unknown,
            changes,
            edits: Vec::new(),
            reach,
            confidence: 0.0,
            share: 0.0,
            is_guess: true,
        }
    }

    /// The same for repairs that give the same tokens, such as those that close `f(g(x)` before and after the `)`.
    fn outcome(&self, window: &ErrorWindow<'_>) -> Vec<Change> {
        let at_end_of_row = |change: &Change| {
            let like = match (change.tokens.len(), change.put, change.rescan) {
                (0, put, _) => put,
                (1, None, None) => Some(window.tokens[change.tokens.start].terminal),
                _ => None,
            };
            let row = window.tokens[change.tokens.end..].iter().take_while(|it| Some(it.terminal) == like).count();
            Change { tokens: change.tokens.start + row..change.tokens.end + row, ..*change }
        };
        self.changes.iter().map(at_end_of_row).collect()
    }
}

/// A repair that gets past the error, with the evidence for and against it.
pub(super) struct Candidate {
    pub repair: Repair,
    pub features: Features,
    /// Whether the error at which it stops is no doing of its own, as when that is the same mistake again.
    pub is_excused: bool,
}

/// For each candidate, the index of the first that has its outcome.
pub(super) fn outcomes(candidates: &[Candidate], window: &ErrorWindow<'_>) -> Vec<usize> {
    let outcomes = Vec::from_iter(candidates.iter().map(|candidate| candidate.repair.outcome(window)));
    Vec::from_iter(outcomes.iter().map(|own| outcomes.iter().position(|other| other == own).unwrap_or_default()))
}

/// Of the likeliest outcome, the index of the likeliest candidate, and the probability of that outcome.
///
/// A candidate that falls short of another leads to one more error. Unless it is nearly certain, it has to be far
/// likelier than that other to be worth it.
pub fn best(outcomes: &[usize], probabilities: &[f32], falls_short: &[bool]) -> Option<(usize, f32)> {
    const NEARLY_CERTAIN: f32 = 0.8;
    const FAR_LIKELIER: f32 = 30.0;
    let mut sums = alloc::vec![0.0; outcomes.len()];
    outcomes.iter().zip(probabilities).for_each(|(&outcome, probability)| sums[outcome] += probability);
    let worth = |index: usize| {
        let sum = sums[outcomes[index]];
        if falls_short[index] && sum < NEARLY_CERTAIN { sum / FAR_LIKELIER } else { sum }
    };
    let best = (0..outcomes.len()).max_by_key(|&index| [worth(index), probabilities[index]].map(f32::to_bits))?;
    Some((best, sums[outcomes[best]]))
}

/// How far an outcome stands out. People often rewrite what a repair would have mended, so the chance that they meant
/// no candidate counts half. If that is the likelier, it is 0.
pub fn share(probability: f32, of_none: f32) -> f32 {
    if of_none > 0.5 { 0.0 } else { probability / (1.0 - of_none / 2.0) }
}

pub(super) fn likeliest(mut candidates: Vec<Candidate>, window: &ErrorWindow<'_>, model: &Model) -> Option<Repair> {
    let (probabilities, of_none) = model.probabilities(candidates.iter().map(|candidate| &candidate.features));
    let falls_short = Vec::from_iter(candidates.iter().map(|it| it.features.get(Feature::FallsShort) > 0.0));
    let (best, confidence) = best(&outcomes(&candidates, window), &probabilities, &falls_short)?;
    let repair = candidates.swap_remove(best).repair;
    let share = share(confidence, of_none);
    Some(Repair { confidence, share, is_guess: share == 0.0 || repair.diagnosis == Diagnosis::Unknown, ..repair })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn candidates_with_one_outcome_win_together() {
        assert_eq!(best(&[0, 1, 1], &[0.375, 0.25, 0.3125], &[false; 3]), Some((2, 0.5625)));
        assert_eq!(best(&[], &[], &[]), None);
    }

    #[test]
    fn a_candidate_that_leads_to_another_error_has_to_be_nearly_certain() {
        assert_eq!(best(&[0, 1], &[0.625, 0.25], &[true, false]), Some((1, 0.25)));
        assert_eq!(best(&[0, 1], &[0.875, 0.125], &[true, false]), Some((0, 0.875)));
    }
}
