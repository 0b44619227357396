//! Sets of small numbers.

/// A set of terminals, as bits. The first two words need no allocation, which covers most grammars.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set {
    low: u128,
    /// The last word is never zero.
    high: Vec<u128>,
}

const BITS: usize = u128::BITS as usize;

impl Set {
    /// The set of one number.
    pub fn single(member: usize) -> Self {
        Self::from_iter([member])
    }

    /// Adds a number.
    pub fn insert(&mut self, member: usize) {
        let word = match (member / BITS).checked_sub(1) {
            None => &mut self.low,
            Some(index) => {
                self.high.resize(self.high.len().max(index + 1), 0);
                &mut self.high[index]
            }
        };
        *word |= 1 << (member % BITS);
    }

    /// Whether it has this number.
    pub fn contains(&self, member: usize) -> bool {
        self.word(member / BITS) >> (member % BITS) & 1 != 0
    }

    /// Whether it has no number.
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    /// The numbers in order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        (0..=self.high.len()).flat_map(|index| {
            let rests = std::iter::successors(Some(self.word(index)), |word| Some(word & word.wrapping_sub(1)));
            rests.take_while(|&word| word != 0).map(move |word| index * BITS + word.trailing_zeros() as usize)
        })
    }

    /// The numbers in either.
    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left | right)
    }

    /// The numbers in both.
    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left & right)
    }

    /// The numbers that `other` lacks.
    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |left, right| left & !right)
    }

    /// Whether `other` has every number of this set.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.without(other).is_empty()
    }

    fn word(&self, index: usize) -> u128 {
        index.checked_sub(1).map_or(self.low, |index| self.high.get(index).copied().unwrap_or(0))
    }

    fn combine(&self, other: &Self, operation: impl Fn(u128, u128) -> u128) -> Self {
        let words = 1..=self.high.len().max(other.high.len());
        let mut high: Vec<u128> = words.map(|index| operation(self.word(index), other.word(index))).collect();
        while high.pop_if(|word| *word == 0).is_some() {}
        Self { low: operation(self.low, other.low), high }
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}
