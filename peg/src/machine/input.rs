//! The tokens as rules see them.

use std::ops::Range;

use felys_lexer::Tokens;

/// Marks the origin of a token that recovery supplied.
pub(crate) const MISSING: u32 = 1 << 31;

/// This many unused slots are given back to the allocator.
const WORTH_SHRINKING: usize = 1 << 18;

/// The terminals without trivia. A complete input ends with the terminal for the end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub terminals: Vec<u16>,
    /// Each one's index among all tokens. A supplied one has [`MISSING`] and the index that it comes before.
    pub origins: Vec<u32>,
}

impl Input {
    /// `trivia` says of each terminal whether it is left out.
    pub(crate) fn new(tokens: &Tokens<'_>, trivia: &[bool]) -> Self {
        let all = tokens.terminals();
        let (mut terminals, mut origins) = (Vec::with_capacity(all.len() + 1), Vec::with_capacity(all.len() + 1));
        // Not `vec!`, whose zeroed allocation is slow for small sizes.
        terminals.resize(all.len() + 1, u16::MAX);
        origins.resize(all.len() + 1, u32::MAX);
        let mut count = 0;
        // Every token is written and only some are kept, because a branch here could not be predicted.
        for (&terminal, origin) in all.iter().zip(0..) {
            (terminals[count], origins[count]) = (terminal, origin);
            count += usize::from(!trivia[terminal as usize]);
        }
        (terminals[count], origins[count]) = (trivia.len() as u16, all.len() as u32);
        let mut input = Self { terminals, origins };
        input.truncate(count + 1);
        if all.len() - count > WORTH_SHRINKING {
            input.terminals.shrink_to_fit();
            input.origins.shrink_to_fit();
        }
        input
    }

    pub(crate) fn len(&self) -> usize {
        self.terminals.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.terminals.truncate(len);
        self.origins.truncate(len);
    }

    pub(crate) fn copy(&mut self, source: &Self, range: Range<usize>) {
        self.terminals.extend_from_slice(&source.terminals[range.clone()]);
        self.origins.extend_from_slice(&source.origins[range]);
    }

    /// Appends a token that the text lacks, straight after the last one.
    pub(crate) fn supply(&mut self, terminal: u16) {
        self.origins.push(MISSING | self.after_previous(self.len()) as u32);
        self.terminals.push(terminal);
    }

    pub(crate) fn is_missing(&self, position: usize) -> bool {
        self.origins[position] & MISSING != 0
    }

    /// The index among all tokens at which this position starts.
    pub(crate) fn origin(&self, position: usize) -> usize {
        (self.origins[position] & !MISSING) as usize
    }

    /// The index among all tokens at which the position before this one ends.
    pub(crate) fn after_previous(&self, position: usize) -> usize {
        position.checked_sub(1).map_or(0, |previous| self.origin(previous) + usize::from(!self.is_missing(previous)))
    }

    /// The trivia and skipped tokens before this position.
    pub(crate) fn gap(&self, position: usize) -> Range<usize> {
        self.after_previous(position)..self.origin(position)
    }

    pub(crate) fn touches(&self, position: usize) -> bool {
        self.gap(position).is_empty() || position > 0 && self.is_missing(position - 1)
    }
}
