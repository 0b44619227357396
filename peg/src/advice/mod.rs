//! Advice: which repair of a syntax error the writer most likely meant, and how sure that is.
//!
//! ```text
//! window ─ candidates ─ model ─ harm ─ edits ─ wording
//!            │     │
//!         Parser  clues
//! ```
//!
//! The runtime hands over the tokens around an error, as an [`ErrorWindow`]. The [`candidates`] are the repairs with
//! which the [`Parser`] gets past it. The [`clues`] give each some features, and the [`model`] turns those into
//! a probability. The likeliest repair becomes [`Advice`] if it is likely enough and can do no [`harm`].
//!
//! Nothing here knows the machine, and the runtime knows no cost.

/// A plain enum with a list of its variants.
macro_rules! listed_enum {
    ($(#[$doc:meta])* pub enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "most variants say it all")]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $name {
            /// Every variant, in order.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            /// How many there are.
            pub const COUNT: usize = Self::ALL.len();
        }
    };
}

mod candidates;
mod clues;
mod edits;
mod harm;
mod model;
mod repair;
mod repeats;
#[cfg(feature = "compile")]
pub mod training;
mod vocabulary;
mod window;
mod wording;

use alloc::vec::Vec;
use core::ops::Range;

use candidates::Search;
pub(crate) use clues::Construct;
use clues::{Balance, NgramModel};
use felys_scan::Tokens;
use model::Model;
pub(crate) use repair::{Change, Diagnosis, Reach, Repair};
use repeats::Repeats;
pub(crate) use vocabulary::{Class, Vocabulary, blocks};
pub(crate) use window::ErrorWindow;
pub(crate) use wording::{Advice, END_OF_INPUT, attach};

use crate::ids::TerminalId;
use crate::language::Language;

/// The n-grams are counted in this many tokens around an error.
const NGRAM_TOKENS: usize = 6000;

/// What advice asks of the parser. Places are indices of a window's tokens.
pub(crate) trait Parser {
    /// The terminals that the rules might take in the place of a token.
    fn takeable(&mut self, at: usize) -> Vec<TerminalId>;

    /// How many terminals the rules might take after one that is put before a token.
    fn choices_after(&mut self, at: usize, terminal: TerminalId) -> usize;

    /// The constructs that a keyword closes, as the rules pair them. `None` if it is no closer.
    fn constructs(&mut self, closer: TerminalId) -> Option<Vec<Construct>>;

    /// How far the text parses with these changes. `None` if the rules refuse the changes themselves.
    fn reach(&mut self, changes: &[Change]) -> Option<Reach>;
}

/// Advises on the errors of one text, in their order.
pub(crate) struct Adviser<'a> {
    pub vocabulary: Vocabulary<'a>,
    model: &'a Model,
    balance: Balance,
    ngrams: NgramModel,
    /// The bytes in which the n-grams were counted.
    counted: Range<usize>,
    repeats: Repeats,
}

impl<'a> Adviser<'a> {
    pub(crate) fn new(language: &'a Language, tokens: &Tokens<'_>) -> Self {
        Self::with_model(language, tokens, &model::FITTED)
    }

    pub(crate) fn with_model(language: &'a Language, tokens: &Tokens<'_>, model: &'a Model) -> Self {
        let vocabulary = Vocabulary::new(language, &model.usage);
        let (balance, ngrams) = (Balance::new(&vocabulary, tokens), NgramModel::count(&[]));
        Self { vocabulary, model, balance, ngrams, counted: 0..0, repeats: Repeats::default() }
    }

    /// Learns how the text is written around an offset, unless that is known.
    pub(crate) fn study(&mut self, tokens: &Tokens<'_>, offset: usize) {
        if self.counted.contains(&offset) {
            return;
        }
        let seen = |index| tokens.get(index).filter(|token| !token.is_trivia());
        let here = tokens.index_at(offset);
        // Where there are many errors, the counts are to serve for the next ones too.
        let behind = if self.counted.is_empty() { NGRAM_TOKENS / 2 } else { NGRAM_TOKENS / 10 };
        let start = (0..here).rev().filter(|&index| seen(index).is_some()).nth(behind).unwrap_or(0);
        let around = (start..tokens.len()).filter_map(|index| Some((tokens.terminals()[index], seen(index)?.span())));
        let around = around.take(NGRAM_TOKENS).map(|(terminal, span)| (TerminalId(terminal), span));
        let around = ErrorWindow::new(tokens.text(), &self.vocabulary, around).tokens;
        let end = around.get(NGRAM_TOKENS - 1).map_or(usize::MAX, |last| last.span.end);
        (self.ngrams, self.counted) = (NgramModel::count(&around), offset..end);
    }

    /// Whether some error has come so often that [`Self::repeated_repair`] may know the next.
    pub(crate) fn has_repeats(&self) -> bool {
        self.repeats.has_any()
    }

    /// The repair of earlier errors just like this one. It takes no search, and only a small window.
    pub(crate) fn repeated_repair(&self, window: &ErrorWindow<'_>, parser: &mut dyn Parser) -> Option<Repair> {
        let repair = self.repeats.repair(window)?;
        (parser.reach(&repair.changes) > Some(Reach::Stopped(window.failure))).then_some(repair)
    }

    /// The likeliest repair that gets past an error.
    pub(crate) fn repair(&mut self, window: &ErrorWindow<'_>, parser: &mut dyn Parser) -> Option<Repair> {
        let repair = repair::likeliest(
            Search::new(self, window, parser).candidates(!self.is_long() && !window.is_slow),
            window,
            self.model,
        )?;
        self.repeats.remember(window, &repair);
        Some(repair)
    }

    /// Takes note that changes have been made for good.
    pub(crate) fn commit(&mut self, window: &ErrorWindow<'_>, changes: &[Change]) {
        self.balance.apply(&self.vocabulary, window, changes);
    }

    /// Whether a repair is likely enough to be advised.
    pub(crate) fn is_likely(&self, repair: &Repair) -> bool {
        // These only say what is wrong, and come with no fix.
        let is_plain_fact = matches!(
            repair.diagnosis,
            Diagnosis::MalformedNumber | Diagnosis::ForeignOperator | Diagnosis::Unfinished(_)
        );
        is_plain_fact || repair.share >= self.model.advised_from[usize::from(self.is_long())]
    }

    /// Whether a repair is likely enough to be made unseen.
    pub(crate) fn is_safe(&self, repair: &Repair) -> bool {
        repair.confidence >= self.model.safe_from
    }

    fn is_long(&self) -> bool {
        self.ngrams.length() > 0.5
    }

    /// What to tell the writer of a repair, if anything.
    pub(crate) fn advice(&self, window: &ErrorWindow<'_>, repair: &Repair) -> Option<Advice> {
        let is_advisable = self.is_likely(repair) && repair.diagnosis != Diagnosis::Unknown;
        // A border between two grammars is not written.
        let mut repair = repair.clone();
        repair.changes.retain_mut(|change| {
            change.put.take_if(|put| self.vocabulary.scanner.is_border(put.0)).is_none() || !change.tokens.is_empty()
        });
        if !is_advisable || repair.changes.is_empty() || harm::is_harmful(window, &self.vocabulary, &repair) {
            return None;
        }
        let edits = edits::edits(self, window, &repair);
        Some(Advice::new(window, &self.vocabulary, &repair, edits, self.is_safe(&repair)))
    }

    /// How unlikely a terminal is at the error, to list the likeliest first.
    pub(crate) fn surprise_at_error(&self, window: &ErrorWindow<'_>) -> impl Fn(TerminalId) -> f32 {
        let site = self.ngrams.site(&self.vocabulary, window, window.failure..window.failure);
        move |terminal| {
            let surprise = site.surprise(Some(terminal));
            site.rarity(terminal) + surprise.usage + surprise.sequence
        }
    }
}
