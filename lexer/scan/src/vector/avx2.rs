//! Chunks with AVX2.

use core::arch::x86_64::*;
use core::mem::MaybeUninit;

use super::CHUNK;
use super::chunks::{Chunk, Chunks, Slots};

/// For each byte, the indices of its set bits, padded with zeros.
static BITS: [[u16; 8]; 256] = {
    let (mut table, mut cell) = ([[0; 8]; 256], 0usize);
    while cell < 256 * 8 {
        let (byte, bit) = (cell / 8, cell % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte & ((1 << bit) - 1)).count_ones() as usize] = bit as u16;
        }
        cell += 1;
    }
    table
};

/// Proof that the processor has AVX2, on which every unsafe block here relies.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        cpufeatures::new!(features, "avx2", "popcnt");
        features::get().then_some(Self(()))
    }

    /// Compiles `work`, which is inlined, for AVX2.
    #[inline]
    pub(super) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has the features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn load(self, chunk: &Chunk) -> [__m256i; 4] {
        // SAFETY: the chunk is as large as the four vectors.
        unsafe { chunk.as_ptr().cast::<[__m256i; 4]>().read_unaligned() }
    }

    /// A bit for each state of two vectors that is at least `bound`.
    #[inline(always)]
    fn compare(self, low: __m256i, high: __m256i, bound: u16) -> u64 {
        // SAFETY: the processor has the features.
        unsafe {
            let bound = _mm256_set1_epi16(bound as i16);
            let low = _mm256_cmpeq_epi16(_mm256_max_epu16(low, bound), low);
            let high = _mm256_cmpeq_epi16(_mm256_max_epu16(high, bound), high);
            u64::from(_mm256_movemask_epi8(_mm256_permute4x64_epi64(_mm256_packs_epi16(low, high), 0b1101_1000)) as u32)
        }
    }

    /// Writes the terminals that are `listed`, or else all others, and their indices, to the first slots. Returns
    /// their number.
    #[inline(always)]
    pub(super) fn sift(self, chunks: &[Chunk], listed: &[u16], are_wanted: bool, (kept, places): Slots<'_>) -> usize {
        assert!(kept.len().min(places.len()) >= chunks.len() * CHUNK);
        let mut count = 0;
        // SAFETY: the processor has the features. Each store of eight follows the reading of eight, and `count` is at
        // most the number read before those.
        unsafe {
            let mut base = _mm256_setzero_si256();
            for chunk in chunks {
                let (vectors, mut marks) = (self.load(chunk), [_mm256_setzero_si256(); 4]);
                for &terminal in listed {
                    for (mark, vector) in marks.iter_mut().zip(vectors) {
                        *mark = _mm256_or_si256(*mark, _mm256_cmpeq_epi16(vector, _mm256_set1_epi16(terminal as i16)));
                    }
                }
                let found = self.compare(marks[0], marks[1], 1) | self.compare(marks[2], marks[3], 1) << 32;
                let wanted = if are_wanted { found } else { !found };
                for (byte, eight) in wanted.to_le_bytes().into_iter().zip(chunk.as_chunks::<8>().0) {
                    let indices = _mm_loadu_si128(BITS[byte as usize].as_ptr().cast());
                    // The terminal with index `i` is the bytes `2i` and `2i + 1`.
                    let bytes = _mm_add_epi16(_mm_mullo_epi16(indices, _mm_set1_epi16(0x0202)), _mm_set1_epi16(0x0100));
                    let terminals = _mm_shuffle_epi8(_mm_loadu_si128(eight.as_ptr().cast()), bytes);
                    _mm_storeu_si128(kept.as_mut_ptr().add(count).cast(), terminals);
                    let indices = _mm256_add_epi32(_mm256_cvtepu16_epi32(indices), base);
                    _mm256_storeu_si256(places.as_mut_ptr().add(count).cast(), indices);
                    (count, base) = (count + byte.count_ones() as usize, _mm256_add_epi32(base, _mm256_set1_epi32(8)));
                }
            }
        }
        count
    }
}

// SAFETY: for each byte of `bits`, `spread` stores the byte's row of `BITS` at `count`, and adds the number of its set
// bits to `count`. So the counted slots are written with no gap, and the count ends as `bits.count_ones()`. Each value
// is `base`, plus at most 56 for the earlier bytes, plus an index below 8.
unsafe impl Chunks for Avx2 {
    #[inline(always)]
    fn at_least(self, chunk: &Chunk, bound: u16) -> u64 {
        let [first, second, third, fourth] = self.load(chunk);
        self.compare(first, second, bound) | self.compare(third, fourth, bound) << 32
    }

    #[inline(always)]
    fn any(self, chunk: &Chunk, bound: u16) -> bool {
        let [first, second, third, fourth] = self.load(chunk);
        // SAFETY: the processor has the features.
        let highest = unsafe { _mm256_max_epu16(_mm256_max_epu16(first, second), _mm256_max_epu16(third, fourth)) };
        self.compare(highest, highest, bound) != 0
    }

    #[inline(always)]
    fn spread(self, bits: u64, base: u16, slots: &mut [MaybeUninit<u16>; CHUNK]) -> usize {
        let mut count = 0;
        // SAFETY: `self` proves that the processor has AVX2. A load reads one row of `BITS`, which is 16 bytes. A store
        // writes 8 slots from `count`, which at most 7 earlier bytes have raised to at most 56, so it ends within the
        // 64.
        unsafe {
            let mut base = _mm_set1_epi16(base as i16);
            for byte in bits.to_le_bytes() {
                let indices = _mm_loadu_si128(BITS[byte as usize].as_ptr().cast());
                _mm_storeu_si128(slots.as_mut_ptr().add(count).cast(), _mm_add_epi16(indices, base));
                (count, base) = (count + byte.count_ones() as usize, _mm_add_epi16(base, _mm_set1_epi16(8)));
            }
        }
        count
    }
}
