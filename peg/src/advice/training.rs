//! What the program that fits the model sees of advice.

use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::Edit;
use felys_scan::Tokens;

use super::candidates::Search;
pub use super::clues::Enclosure;
pub use super::model::{ByClass, FITTED, Feature, Features, Model, Percentages, Usage, WEIGHTS};
use super::repair::{Candidate, outcomes};
pub use super::repair::{best, share};
pub use super::vocabulary::Class;
pub use super::window::Gap;
use super::{Adviser, Diagnosis, ErrorWindow, Parser, edits, harm};
use crate::ids::TerminalId;
use crate::language::Language;

/// A candidate for an error.
#[derive(Clone, Debug)]
pub struct Example {
    /// The evidence for and against it.
    pub features: Features,
    /// The index of the first candidate that gives the same tokens.
    pub outcome: usize,
    /// Its edits, if all their text is known.
    pub edits: Option<Vec<Edit>>,
    /// Whether those could be a fix.
    pub is_fix: bool,
    /// The bytes that each change takes away, and the terminal that it puts there.
    pub changes: Vec<(Range<usize>, Option<u16>)>,
}

/// The class of each token that rules see, the gap before it, and the place that it leaves, as [`Usage`] counts them.
pub fn classes(language: &Language, tokens: &Tokens<'_>) -> Vec<(Class, Gap, usize)> {
    let seen = tokens.iter().zip(tokens.terminals()).filter(|(token, _)| !token.is_trivia());
    let seen = seen.map(|(token, &terminal)| (TerminalId(terminal), token.span()));
    let window = ErrorWindow::new(tokens.text(), &Adviser::new(language, tokens).vocabulary, seen);
    window.tokens.iter().map(|token| (token.class, token.gap, token.enclosure.place())).collect()
}

impl Adviser<'_> {
    pub(crate) fn examples(&self, window: &ErrorWindow<'_>, parser: &mut dyn Parser) -> Vec<Example> {
        let candidates = Search::new(self, window, parser).candidates(true);
        let outcomes = outcomes(&candidates, window);
        let example = |(Candidate { repair, features, .. }, outcome)| {
            let edits = edits::edits(self, window, &repair);
            let changes = repair.changes.iter().map(|change| {
                let start = window.tokens[change.tokens.start].span.start;
                (change.span(window).unwrap_or(start..start), change.put.map(|put| put.0))
            });
            Example {
                features,
                outcome,
                is_fix: edits.is_some()
                    && repair.diagnosis != Diagnosis::Unknown
                    && !harm::is_harmful(window, &self.vocabulary, &repair),
                edits,
                changes: changes.collect(),
            }
        };
        candidates.into_iter().zip(outcomes).map(example).collect()
    }
}
