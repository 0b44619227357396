//! Chunks with AVX-512, which compares into bits and compresses by them in one instruction each.

use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::CHUNK;
use super::chunks::{Chunk, Chunks};

/// The number of states in a vector.
const HALF: usize = CHUNK / 2;

static INDICES: Chunk = {
    let (mut indices, mut index) = ([0; CHUNK], 0);
    while index < CHUNK {
        (indices[index], index) = (index as u16, index + 1);
    }
    indices
};

/// Proof that the processor has the features, on which every unsafe block here relies. Those that have VBMI2 are
/// recent enough not to slow down for wide vectors.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        cpufeatures::new!(features, "avx512f", "avx512bw", "avx512vbmi2", "popcnt");
        features::get().then_some(Self(()))
    }

    /// Compiles `work`, which is inlined, for AVX-512.
    #[inline]
    pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has the features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn load(self, chunk: &Chunk) -> [__m512i; 2] {
        // SAFETY: the chunk is as large as the two vectors.
        unsafe { chunk.as_ptr().cast::<[__m512i; 2]>().read_unaligned() }
    }
}

// SAFETY: for each half of `bits`, `spread` stores the indices of the set bits, packed together, at `count`, and adds
// their number to `count`. So the counted slots are written with no gap, and the count ends as `bits.count_ones()`.
// Each value is `base` plus an element of `INDICES`, which is below `CHUNK`.
unsafe impl Chunks for Avx512 {
    #[inline(always)]
    fn at_least(self, chunk: &Chunk, bound: u16) -> u64 {
        let [low, high] = self.load(chunk);
        // SAFETY: the processor has the features.
        unsafe {
            let bound = _mm512_set1_epi16(bound as i16);
            u64::from(_mm512_cmpge_epu16_mask(low, bound)) | u64::from(_mm512_cmpge_epu16_mask(high, bound)) << HALF
        }
    }

    #[inline(always)]
    fn any(self, chunk: &Chunk, bound: u16) -> bool {
        let [low, high] = self.load(chunk);
        // SAFETY: the processor has the features.
        unsafe { _mm512_cmpge_epu16_mask(_mm512_max_epu16(low, high), _mm512_set1_epi16(bound as i16)) != 0 }
    }

    #[inline(always)]
    fn spread(self, bits: u64, base: u16, slots: &mut [MaybeUninit<u16>; CHUNK]) -> usize {
        let mut count = 0;
        for (indices, bits) in self.load(&INDICES).into_iter().zip([bits as u32, (bits >> HALF) as u32]) {
            // SAFETY: `self` proves that the processor has the features. The store writes `HALF` slots from `count`,
            // which is 0 for the first half and at most `HALF` for the second, so it ends within the `CHUNK` slots.
            unsafe {
                let indices = _mm512_add_epi16(indices, _mm512_set1_epi16(base as i16));
                _mm512_storeu_si512(slots.as_mut_ptr().add(count).cast(), _mm512_maskz_compress_epi16(bits, indices));
            }
            count += bits.count_ones() as usize;
        }
        count
    }
}
