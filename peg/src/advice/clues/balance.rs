//! Whether the brackets and the quotes of the whole text pair up.

use alloc::vec::Vec;

use felys_scan::Tokens;

use crate::advice::vocabulary::{Class, QUOTES};
use crate::advice::{Change, ErrorWindow, Vocabulary};
use crate::ids::TerminalId;

/// For each pair of brackets, how many more openers there are than closers.
#[derive(Clone, Copy, Default)]
struct Surplus([i32; 3]);

impl Surplus {
    fn count(&mut self, class: Class, times: i32) {
        if let Some(pair) = class.pair() {
            self.0[pair] += if class.is_opener() { times } else { -times };
        }
    }

    fn size(self) -> f32 {
        self.0.iter().map(|surplus| surplus.abs() as f32).sum()
    }
}

pub(crate) struct Balance {
    surplus: Surplus,
    /// The quotes that are tokens of their own, and of which the text has an even number.
    pub paired_quotes: Vec<TerminalId>,
}

impl Balance {
    pub(crate) fn new(vocabulary: &Vocabulary<'_>, tokens: &Tokens<'_>) -> Self {
        let mut counts = alloc::vec![0; vocabulary.scanner.terminals.len()];
        tokens.terminals().iter().for_each(|&terminal| counts[usize::from(terminal)] += 1);
        let mut surplus = Surplus::default();
        counts.iter().zip(0..).for_each(|(&count, index)| surplus.count(vocabulary.class(TerminalId(index)), count));
        let paired = |quote: char| {
            let terminal = vocabulary.spelled(quote.encode_utf8(&mut [0; 4]))?;
            tokens.text().matches(quote).count().is_multiple_of(2).then_some(terminal)
        };
        Self { surplus, paired_quotes: QUOTES.into_iter().filter_map(paired).collect() }
    }

    fn after(&self, vocabulary: &Vocabulary<'_>, window: &ErrorWindow<'_>, changes: &[Change]) -> Surplus {
        let mut surplus = self.surplus;
        for change in changes.iter().filter(|change| change.rescan.is_none()) {
            window.tokens[change.tokens.clone()].iter().for_each(|token| surplus.count(token.class, -1));
            change.put.into_iter().for_each(|put| surplus.count(vocabulary.class(put), 1));
        }
        surplus
    }

    /// How many more brackets have no partner after some changes.
    pub(crate) fn harm(&self, vocabulary: &Vocabulary<'_>, window: &ErrorWindow<'_>, changes: &[Change]) -> f32 {
        self.after(vocabulary, window, changes).size() - self.surplus.size()
    }

    pub(crate) fn apply(&mut self, vocabulary: &Vocabulary<'_>, window: &ErrorWindow<'_>, changes: &[Change]) {
        self.surplus = self.after(vocabulary, window, changes);
    }
}
