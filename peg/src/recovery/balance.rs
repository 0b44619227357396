//! Whether the brackets and the quotes of the whole text pair up.

use alloc::vec;
use alloc::vec::Vec;

use felys_scan::Tokens;

use super::cost::{Class, QUOTES, Vocabulary, Word};
use super::repair::Change;
use crate::ids::TerminalId;

pub(super) struct Balance {
    /// For each opening bracket, how many more of it the text has than of its closer.
    surplus: Vec<isize>,
    /// The quotes that are tokens of their own, and of which the text has an even number.
    paired_quotes: Vec<TerminalId>,
}

impl Balance {
    pub(super) fn new(vocabulary: &Vocabulary<'_>, tokens: &Tokens<'_>) -> Self {
        let mut counts = vec![0; vocabulary.scanner.terminals.len()];
        tokens.terminals().iter().for_each(|&terminal| counts[terminal as usize] += 1);
        let surplus =
            |opener: TerminalId| vocabulary.entry(opener).partner.map_or(0, |closer| counts[opener] - counts[closer]);
        let paired = |quote: char| {
            let terminal = vocabulary.spelled(quote.encode_utf8(&mut [0; 4]))?;
            tokens.text().matches(quote).count().is_multiple_of(2).then_some(terminal)
        };
        Self {
            surplus: (0..counts.len()).map(TerminalId::new).map(surplus).collect(),
            paired_quotes: QUOTES.into_iter().filter_map(paired).collect(),
        }
    }

    /// Whether changes add one quote to a text in which they all have a partner.
    pub(super) fn unpairs_quotes(&self, changes: &[Change]) -> bool {
        matches!(changes, [Change { put: Some(put), .. }] if self.paired_quotes.contains(put))
    }

    /// The brackets that changes add or remove, each as its opener and what it does to that one's surplus.
    fn steps<'c>(
        vocabulary: &'c Vocabulary<'_>,
        words: &'c [Word],
        changes: &'c [Change],
    ) -> impl Iterator<Item = (TerminalId, isize)> + 'c {
        let removed = changes.iter().flat_map(|change| &words[change.words.clone()]).map(|word| (word.terminal, -1));
        removed.chain(changes.iter().filter_map(|change| Some((change.put?, 1)))).filter_map(|(terminal, step)| {
            let entry = vocabulary.entry(terminal);
            entry.partner.map(|partner| if entry.class == Class::Opener { (terminal, step) } else { (partner, -step) })
        })
    }

    /// Whether changes open a bracket that no closer of the text is left over for.
    pub(super) fn leaves_open(&self, vocabulary: &Vocabulary<'_>, words: &[Word], changes: &[Change]) -> bool {
        let steps = || Self::steps(vocabulary, words, changes);
        steps().any(|(opener, step)| {
            step > 0
                && self.surplus[opener] >= 0
                && steps().filter(|&(other, _)| other == opener).map(|(_, step)| step).sum::<isize>() > 0
        })
    }

    pub(super) fn apply(&mut self, vocabulary: &Vocabulary<'_>, words: &[Word], changes: &[Change]) {
        Self::steps(vocabulary, words, changes).for_each(|(opener, step)| self.surplus[opener] += step);
    }
}
