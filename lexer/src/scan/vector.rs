//! The inner loops of the fast path.
//!
//! This is the only unsafe code in the scanner. The loops are a load and a store for each byte or
//! token, so a bounds check is a large share of them, and the vector instructions have no safe form.
//! It rests on two facts: [`LaneTable`] checks that no move leads outside it, and a [`States`] holds
//! only states of its table.

#![allow(unsafe_code)]

use std::borrow::Cow;

use super::List;

/// The number of states that one step of collecting looks at.
pub(super) const CHUNK: usize = 64;

/// A DFA over bytes with the restart folded in.
///
/// A state is the index of its row, whose first column is the terminal it accepts. Where an accepting
/// state has no move, the table goes where the start state would, to a copy that means "a token began
/// here". Where only the exact scanner can tell, it goes to a copy that means "trouble".
#[derive(Clone, Debug)]
pub struct LaneTable {
    columns: [u8; 256],
    moves: List<u16>,
    /// The copies that begin a token start here, and from `trouble` on come the others.
    began: u16,
    trouble: u16,
}

impl LaneTable {
    /// # Panics
    ///
    /// If a column or a move leads outside the table.
    pub const fn new(columns: [u8; 256], width: usize, moves: List<u16>, began: u16, trouble: u16) -> Self {
        let cells: &[u16] = match &moves {
            Cow::Borrowed(cells) => cells,
            Cow::Owned(cells) => cells.as_slice(),
        };
        assert!(!cells.is_empty() && cells.len().is_multiple_of(width) && 0 < began && began <= trouble);
        let mut index = 0;
        while index < columns.len() {
            assert!(0 < columns[index] && (columns[index] as usize) < width);
            index += 1;
        }
        index = 0;
        while index < cells.len() {
            let target = cells[index] as usize;
            assert!(index % width == 0 || target < cells.len() && target.is_multiple_of(width));
            index += 1;
        }
        Self { columns, moves, began, trouble }
    }

    /// The arguments of [`LaneTable::new`], but for the width, which is one more than the last column.
    pub fn parts(&self) -> (&[u8; 256], &[u16], u16, u16) {
        (&self.columns, &self.moves, self.began, self.trouble)
    }

    /// The terminal that a state accepts with no further effect, or `NONE`.
    pub(super) fn terminal(&self, state: u16) -> u16 {
        self.moves[state as usize]
    }

    /// # Safety
    ///
    /// `moves` is this table's, and `state` is 0 or came out of it.
    #[inline(always)]
    unsafe fn step(&self, moves: &[u16], state: usize, byte: u8) -> usize {
        // SAFETY: `new` checked that every state is a row and every column lies in one.
        unsafe { *moves.as_ptr().add(self.columns[byte as usize] as usize).add(state) as usize }
    }

    /// Runs over `bytes` from `state`, which is 0 or the last of an earlier run. `states` starts as zeros.
    #[inline]
    pub(super) fn run_single<'s>(&'s self, state: u16, bytes: &[u8], states: &'s mut [u16]) -> States<'s> {
        let (moves, mut current) = (&*self.moves, state as usize);
        states[0] = state;
        for (&byte, slot) in bytes.iter().zip(&mut states[1..]) {
            // SAFETY: `current` is the caller's state or came out of the table.
            current = unsafe { self.step(moves, current, byte) };
            *slot = current as u16;
        }
        States { table: self, states, len: bytes.len() }
    }

    /// Gives the same states as [`LaneTable::run_single`], for `LANES` stretches of `LANE` bytes.
    #[inline]
    pub(super) fn run_lanes<'s, const LANES: usize, const LANE: usize>(
        &'s self,
        state: u16,
        bytes: &[u8],
        states: &'s mut [u16],
    ) -> States<'s> {
        let moves = &*self.moves;
        states[0] = state;
        let (bytes, after) = (&bytes[..LANES * LANE], &mut states[1..][..LANES * LANE]);
        let mut current = [0; LANES];
        current[0] = state as usize;
        for step in 0..LANE {
            for (lane, current) in current.iter_mut().enumerate() {
                // SAFETY: `current` is 0, the caller's state, or came out of the table.
                *current = unsafe { self.step(moves, *current, bytes[lane * LANE + step]) };
                after[lane * LANE + step] = *current as u16;
            }
        }
        for start in (LANE..LANES * LANE).step_by(LANE) {
            let mut current = after[start - 1] as usize;
            for (&byte, guess) in bytes[start..][..LANE].iter().zip(&mut after[start..]) {
                // SAFETY: `current` came out of the table.
                current = unsafe { self.step(moves, current, byte) };
                if std::mem::replace(guess, current as u16) == current as u16 {
                    break;
                }
            }
        }
        States { table: self, states, len: LANES * LANE }
    }
}

/// The state before each byte of a block and after the last, padded with zeros to whole chunks.
pub(super) struct States<'s> {
    table: &'s LaneTable,
    states: &'s [u16],
    len: usize,
}

impl States<'_> {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn last(&self) -> u16 {
        self.states[self.len]
    }

    pub(super) fn begins_token(&self, byte: usize) -> bool {
        (self.table.began..self.table.trouble).contains(&self.states[byte + 1])
    }

    /// Appends each token that ends at byte `from` or later, up to the first byte in trouble, which it returns.
    #[inline]
    pub(super) fn collect(
        &self,
        from: usize,
        base: u32,
        terminals: &mut Vec<u16>,
        ends: &mut Vec<u32>,
    ) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt") {
            // SAFETY: the processor has the features.
            return unsafe { self.collect_avx2(from, base, terminals, ends) };
        }
        self.collect_with(at_least, from, base, terminals, ends)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,popcnt")]
    fn collect_avx2(&self, from: usize, base: u32, terminals: &mut Vec<u16>, ends: &mut Vec<u32>) -> Option<usize> {
        self.collect_with(|chunk, bound| at_least_avx2(chunk, bound), from, base, terminals, ends)
    }

    #[inline(always)]
    fn collect_with(
        &self,
        at_least: impl Fn(&[u16; CHUNK], u16) -> u64,
        from: usize,
        base: u32,
        terminals: &mut Vec<u16>,
        ends: &mut Vec<u32>,
    ) -> Option<usize> {
        let LaneTable { began, trouble, .. } = *self.table;
        let moves = self.table.moves.as_ptr();
        terminals.reserve(self.len - from + CHUNK);
        ends.reserve(self.len - from + CHUNK);
        let (terminal_slots, end_slots) =
            (terminals.spare_capacity_mut().as_mut_ptr(), ends.spare_capacity_mut().as_mut_ptr());
        let (mut count, mut found) = (0, None);
        let mut wanted = u64::MAX << (from % CHUNK);
        for start in (from / CHUNK * CHUNK..self.len).step_by(CHUNK) {
            let window: &[u16; CHUNK + 1] = self.states[start..].first_chunk().expect("states fill whole chunks");
            let [_, after @ ..] = window;
            let troubles = at_least(after, trouble) & wanted;
            let mut starts = at_least(after, began) & wanted & (troubles.wrapping_sub(1) & !troubles);
            let total = count + starts.count_ones() as usize;
            // Eight at a time whether or not so many are left, since a branch for each would be mispredicted.
            while count < total {
                for slot in count..count + 8 {
                    let bit = starts.trailing_zeros();
                    starts &= starts.wrapping_sub(1);
                    // SAFETY: a state is the index of a row. There is at most one token for each byte
                    // from `from` on, and a chunk more than that is reserved.
                    unsafe {
                        (*terminal_slots.add(slot)).write(*moves.add(window[bit as usize] as usize));
                        (*end_slots.add(slot)).write(base + start as u32 + bit);
                    }
                }
                count += 8;
            }
            (count, wanted) = (total, u64::MAX);
            if troubles != 0 {
                found = Some(start + troubles.trailing_zeros() as usize);
                break;
            }
        }
        // SAFETY: the first `count` spare slots were written.
        unsafe {
            terminals.set_len(terminals.len() + count);
            ends.set_len(ends.len() + count);
        }
        found
    }
}

/// A bit for each state that is at least `bound`.
fn at_least(chunk: &[u16; CHUNK], bound: u16) -> u64 {
    let flags = chunk.map(|state| u8::from(state >= bound));
    // The multiplication gathers the low bits of eight bytes in the top byte.
    let gather = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |mask, flags| mask << 8 | gather(flags))
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn at_least_avx2(chunk: &[u16; CHUNK], bound: u16) -> u64 {
    use std::arch::x86_64::*;
    let bound = _mm256_set1_epi16(bound as i16);
    let compare = |offset: usize| {
        // SAFETY: the slice has the sixteen states that are loaded.
        let states = unsafe { _mm256_loadu_si256(chunk[offset..offset + 16].as_ptr().cast()) };
        _mm256_cmpeq_epi16(_mm256_max_epu16(states, bound), states)
    };
    let half = |offset: usize| {
        let packed = _mm256_permute4x64_epi64(_mm256_packs_epi16(compare(offset), compare(offset + 16)), 0b1101_1000);
        _mm256_movemask_epi8(packed) as u32 as u64
    };
    half(0) | half(32) << 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_comparison_agrees_with_the_obvious_one() {
        for seed in 1..200u16 {
            let chunk: [u16; CHUNK] =
                std::array::from_fn(|index| (index as u16 + 7).wrapping_mul(seed).wrapping_mul(40_503));
            let bound = chunk[seed as usize % CHUNK];
            let expected = (0..CHUNK).filter(|&index| chunk[index] >= bound).fold(0, |mask, index| mask | 1 << index);
            assert_eq!(at_least(&chunk, bound), expected);
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has the feature.
                assert_eq!(unsafe { at_least_avx2(&chunk, bound) }, expected);
            }
        }
    }
}
