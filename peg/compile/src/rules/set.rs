//! Sets of small numbers.

/// The words that need no allocation. They hold the terminals of most grammars.
const LOW: usize = 3;
const BITS: usize = u64::BITS as usize;

/// A set of terminals, as bits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set {
    low: [u64; LOW],
    /// The last word is never zero.
    #[expect(clippy::box_collection, reason = "every expression has room for two sets, so their size counts")]
    high: Option<Box<Vec<u64>>>,
}

impl Set {
    /// The set of one number.
    pub fn single(member: usize) -> Self {
        Self::from_iter([member])
    }

    /// Adds a number.
    pub fn insert(&mut self, member: usize) {
        let word = match (member / BITS).checked_sub(LOW) {
            None => &mut self.low[member / BITS],
            Some(index) => {
                let high = self.high.get_or_insert_default();
                high.resize(high.len().max(index + 1), 0);
                &mut high[index]
            }
        };
        *word |= 1 << (member % BITS);
    }

    /// Whether it has this number.
    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.word(member / BITS) >> (member % BITS) & 1 != 0
    }

    /// Whether it has no number.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == [0; LOW] && self.high.is_none()
    }

    /// The numbers in order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut index, mut rest) = (0, self.low[0]);
        std::iter::from_fn(move || {
            while rest == 0 {
                index = Some(index + 1).filter(|&next| next < self.words())?;
                rest = self.word(index);
            }
            let bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(index * BITS + bit)
        })
    }

    /// The numbers in either.
    #[inline]
    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left | right)
    }

    /// The numbers in both.
    #[inline]
    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left & right)
    }

    /// The numbers that `other` lacks.
    #[inline]
    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left & !right)
    }

    /// Whether `other` has every number of this set.
    pub fn is_subset(&self, other: &Self) -> bool {
        (0..self.words()).all(|index| self.word(index) & !other.word(index) == 0)
    }

    fn words(&self) -> usize {
        LOW + self.high.as_ref().map_or(0, |high| high.len())
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.low.get(index).or_else(|| self.high.as_ref()?.get(index - LOW)).copied().unwrap_or(0)
    }

    #[inline]
    fn combine(&self, other: &Self, operation: fn(u64, u64) -> u64) -> Self {
        let has_high = self.high.is_some() || other.high.is_some();
        Self {
            low: std::array::from_fn(|index| operation(self.low[index], other.low[index])),
            high: has_high.then(|| self.combine_high(other, operation)).filter(|high| !high.is_empty()).map(Box::new),
        }
    }

    fn combine_high(&self, other: &Self, operation: fn(u64, u64) -> u64) -> Vec<u64> {
        let word = |index: usize| operation(self.word(index), other.word(index));
        let end = (LOW..self.words().max(other.words())).rfind(|&index| word(index) != 0).map_or(LOW, |last| last + 1);
        (LOW..end).map(word).collect()
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_a_sorted_set_on_both_sides_of_the_allocation() {
        let members = [0, 63, 64, 191, 192, 700];
        let subset = |bits: u32| BTreeSet::from_iter((0..6).filter(|bit| bits >> bit & 1 == 1).map(|bit| members[bit]));
        let set = |members: &BTreeSet<usize>| Set::from_iter(members.iter().copied());
        for (left, right) in (0..64 * 64).map(|pair| (subset(pair / 64), subset(pair % 64))) {
            let (one, other) = (set(&left), set(&right));
            let expected = [&left | &right, &left & &right, &left - &right];
            assert_eq!([one.or(&other), one.and(&other), one.without(&other)], expected.each_ref().map(set));
            assert_eq!((one.is_subset(&other), one.is_empty()), (left.is_subset(&right), left.is_empty()));
            assert!(
                one.iter().eq(left.iter().copied()) && members.iter().all(|it| one.contains(*it) == left.contains(it))
            );
        }
    }
}
