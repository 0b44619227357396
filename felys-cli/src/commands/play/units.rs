//! Spans as the browser counts them, in UTF-16 units.

use std::ops::Range;

pub type Span = [usize; 2];

/// For each byte offset of a text, the same place in UTF-16.
pub struct Units(Vec<usize>);

impl Units {
    pub fn new(text: &str) -> Self {
        let mut units = vec![0];
        for character in text.chars() {
            let after = units[units.len() - 1] + character.len_utf16();
            units.extend(std::iter::repeat_n(after, character.len_utf8()));
        }
        Self(units)
    }

    pub fn span(&self, bytes: &Range<usize>) -> Span {
        [bytes.start, bytes.end].map(|offset| self.0[offset.min(self.0.len() - 1)])
    }
}
