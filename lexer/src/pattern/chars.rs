//! Sets of characters.

use std::hash::{Hash, Hasher};

/// A set of characters, held as sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct CharSet {
    ranges: Vec<(char, char)>,
}

/// A Unicode property has hundreds of ranges, and a sample of them tells it from the others.
impl Hash for CharSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ranges.len().hash(state);
        self.ranges.iter().step_by(self.ranges.len() / 16 + 1).for_each(|range| range.hash(state));
    }
}

impl CharSet {
    /// The characters in any of these inclusive ranges. A backward range is empty.
    pub fn new(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let mut sorted: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        // The stable sort merges runs that are already in order.
        sorted.sort();
        let mut ranges: Vec<(char, char)> = Vec::with_capacity(sorted.len());
        for (low, high) in sorted {
            match ranges.last_mut() {
                Some((_, last)) if after(*last).is_none_or(|next| low <= next) => *last = high.max(*last),
                _ => ranges.push((low, high)),
            }
        }
        Self { ranges }
    }

    /// One character.
    pub fn single(character: char) -> Self {
        Self::new([(character, character)])
    }

    /// Every character.
    pub fn any() -> Self {
        Self::new([('\0', char::MAX)])
    }

    /// The ranges, in order.
    pub fn ranges(&self) -> &[(char, char)] {
        &self.ranges
    }

    /// Whether the set has no character.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether the set has this character.
    pub fn contains(&self, character: char) -> bool {
        let index = self.ranges.partition_point(|&(_, high)| high < character);
        self.ranges.get(index).is_some_and(|&(low, _)| low <= character)
    }

    /// The characters in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.ranges.iter().chain(&other.ranges).copied())
    }

    /// The characters in this set and not in the other.
    pub fn difference(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    /// The characters that are not in the set.
    pub fn complement(&self) -> Self {
        let mut ranges = Vec::new();
        let mut from = Some('\0');
        for &(low, high) in &self.ranges {
            ranges.extend(from.zip(before(low)));
            from = after(high);
        }
        ranges.extend(from.map(|low| (low, char::MAX)));
        Self::new(ranges)
    }

    /// The character that best stands for the set in an example: a letter or digit, else one that can be seen.
    pub fn example(&self) -> Option<char> {
        [('a', 'z'), ('0', '9'), ('A', 'Z'), ('!', '~'), (' ', ' '), ('\u{a1}', char::MAX), ('\0', char::MAX)]
            .into_iter()
            .find_map(|(from, to)| {
                let overlap = self.ranges.iter().find(|&&(low, high)| low <= to && from <= high);
                overlap.map(|&(low, _)| low.max(from))
            })
    }
}

/// The next character, stepping over the surrogates.
pub(crate) fn after(character: char) -> Option<char> {
    (character..=char::MAX).nth(1)
}

/// The previous character, stepping over the surrogates.
pub(crate) fn before(character: char) -> Option<char> {
    ('\0'..character).next_back()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_merge_across_the_surrogates() {
        assert_eq!(CharSet::new([('\u{e000}', char::MAX), ('\0', '\u{d7ff}')]), CharSet::any());
    }

    #[test]
    fn the_complement_holds_exactly_the_rest() {
        let set = CharSet::new([('\0', 'a'), ('x', '\u{d7ff}')]);
        assert_eq!(set.complement().ranges(), [('b', 'w'), ('\u{e000}', char::MAX)]);
        assert_eq!(set.complement().complement(), set);
        assert!(CharSet::any().complement().is_empty());
    }
}
