//! What collecting asks of a chunk of states, and the portable answers.

use core::mem::MaybeUninit;

use super::CHUNK;

pub(super) type Chunk = [u16; CHUNK];

/// Room for the terminals that sifting keeps, and for their indices.
pub(super) type Slots<'s> = (&'s mut [MaybeUninit<u16>], &'s mut [MaybeUninit<u32>]);

pub(super) trait Chunks: Copy {
    /// A bit for each state that is at least `bound`.
    fn at_least(self, chunk: &Chunk, bound: u16) -> u64;

    /// Whether any state is.
    fn any(self, chunk: &Chunk, bound: u16) -> bool;

    /// Writes `base` plus the index of each bit to the first slots, and returns their number. It writes
    /// eight at a time however many count, since a branch for each would be mispredicted.
    fn spread(self, bits: u64, base: u16, slots: &mut [MaybeUninit<u16>; CHUNK]) -> usize;
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Chunks for Portable {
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
