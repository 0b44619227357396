//! The operations on a chunk of states that collecting tokens needs, and their portable implementation.

use core::mem::MaybeUninit;

use super::CHUNK;

pub(super) type Chunk = [u16; CHUNK];

/// Room for the terminals that sifting keeps, and for their indices.
pub(super) type Slots<'s> = (&'s mut [MaybeUninit<u16>], &'s mut [MaybeUninit<u32>]);

/// The operations on a chunk, in one instruction set.
///
/// # Safety
///
/// [`Chunks::spread`] must return `bits.count_ones()`, and initialise that many slots, from the first on, each with
/// `base` plus a number below [`CHUNK`]. Its caller moves a pointer by that count, takes those slots as initialised,
/// and uses their values as unchecked indices. A wrong result of another method gives wrong tokens, but is not unsound.
pub(super) unsafe trait Chunks: Copy {
    /// A bit for each state that is at least `bound`.
    fn at_least(self, chunk: &Chunk, bound: u16) -> u64;

    /// Whether any state is at least `bound`.
    fn any(self, chunk: &Chunk, bound: u16) -> bool;

    /// Writes `base` plus the index of each set bit to the first slots, and returns the number of set bits. It may
    /// write rubbish to later slots, since a branch for each bit would be mispredicted.
    fn spread(self, bits: u64, base: u16, slots: &mut [MaybeUninit<u16>; CHUNK]) -> usize;
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

// SAFETY: `spread` returns the number of set bits, and writes that many slots, rounded up to a multiple of eight. For
// each slot that counts a bit is still set, so `trailing_zeros` is below 64, which is `CHUNK`.
unsafe impl Chunks for Portable {
    #[inline]
    fn at_least(self, chunk: &Chunk, bound: u16) -> u64 {
        let flags = chunk.map(|state| u8::from(state >= bound));
        // The multiplication gathers the low bits of eight bytes in the top byte.
        let gather = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks().0.iter().rev().fold(0, |mask, flags| mask << 8 | gather(flags))
    }

    #[inline]
    fn any(self, chunk: &Chunk, bound: u16) -> bool {
        chunk.iter().fold(false, |any, &state| any | (state >= bound))
    }

    #[inline]
    fn spread(self, mut bits: u64, base: u16, slots: &mut [MaybeUninit<u16>; CHUNK]) -> usize {
        let count = bits.count_ones() as usize;
        for slot in slots.as_chunks_mut::<8>().0.iter_mut().take(count.div_ceil(8)).flatten() {
            slot.write(base + bits.trailing_zeros() as u16);
            bits &= bits.wrapping_sub(1);
        }
        count
    }
}
