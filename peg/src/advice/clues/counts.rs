//! How often each of many things was seen, by their hashes.

use alloc::vec;
use alloc::vec::Vec;

/// A slot holds a count in this many low bits, and above them a part of the key.
const COUNT_BITS: u32 = 13;
const MAX_COUNT: u32 = (1 << COUNT_BITS) - 1;
/// A key that finds this many slots taken goes uncounted, so that no text can make counting slow.
const MAX_PROBES: usize = 8;

/// The counts only rank repairs, so it does no harm that two keys are now and then taken for one.
pub(super) struct Counts {
    slots: Vec<u32>,
}

impl Counts {
    pub(super) fn with_capacity(keys: usize) -> Self {
        Self { slots: vec![0; keys.max(MAX_PROBES).next_power_of_two()] }
    }

    /// The index of the key's slot or of a free one, and what the slot holds for a count of zero.
    #[inline]
    fn find(&self, key: u64) -> Option<(usize, u32)> {
        let (home, tag) = ((key >> 20) as usize, ((key >> 32) as u32 | 1 << 31) & !MAX_COUNT);
        let mut indices = (0..MAX_PROBES).map(|probe| home.wrapping_add(probe) & (self.slots.len() - 1));
        indices.find(|&index| self.slots[index] == 0 || self.slots[index] & !MAX_COUNT == tag).map(|index| (index, tag))
    }

    #[inline]
    pub(super) fn get(&self, key: u64) -> f32 {
        self.find(key).map_or(0, |(index, _)| self.slots[index] & MAX_COUNT) as f32
    }

    #[inline]
    pub(super) fn add(&mut self, key: u64) {
        if let Some((index, tag)) = self.find(key) {
            self.slots[index] = tag | ((self.slots[index] & MAX_COUNT) + 1).min(MAX_COUNT);
        }
    }
}

/// The key of one thing more after those of `key`.
#[inline]
pub(super) fn mix(key: u64, part: impl Into<u64>) -> u64 {
    (key.rotate_left(29) ^ (part.into() + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Only the start of a long text counts. The lowest bit says whether it starts with a capital.
pub(crate) fn hash_text(text: &str) -> u32 {
    const SIGNIFICANT: usize = 24;
    let start =
        text.bytes().take(SIGNIFICANT).fold(text.len() as u64, |hash, byte| hash.rotate_left(7) ^ u64::from(byte));
    (mix(start, 0u8) >> 32) as u32 & !1 | u32::from(text.starts_with(|first: char| first.is_ascii_uppercase()))
}
