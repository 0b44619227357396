//! Random numbers. They are made here, since a seed must give the same programs on every machine and with every
//! version of the dependencies.

/// The SplitMix64 generator (Steele, Lea and Flood, 2014).
#[derive(Clone, Debug)]
pub(crate) struct Dice(pub u64);

impl Dice {
    /// A number below `bound`, or 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound.max(1) as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// An index, each as likely as its weight. `None` if they are all 0.
    pub fn weighted(&mut self, mut weights: impl Iterator<Item = usize> + Clone) -> Option<usize> {
        let mut left = self.below(weights.clone().sum());
        weights.position(|weight| left.checked_sub(weight).map(|rest| left = rest).is_none())
    }
}
