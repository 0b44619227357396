//! Reads the tokens off the recorded states.

use alloc::vec::Vec;
use core::ops::Range;

use super::chunks::{Chunks, Portable};
use super::{CHUNK, LaneTable, State};

/// The state before each byte of a block and after the last, padded with zeros to whole chunks. A block
/// is short enough for its offsets to fit 16 bits.
pub(crate) struct States<'t, 's> {
    pub(super) table: &'t LaneTable,
    pub(super) states: &'s mut [u16],
    pub(super) len: usize,
}

impl<'t> States<'t, '_> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The state after a byte.
    #[inline]
    pub(crate) fn after(&self, byte: usize) -> State<'t> {
        State { table: self.table, name: self.states[byte + 1] }
    }

    /// Appends each token that ends at one of these bytes, up to the first byte in trouble, which it returns.
    /// The bytes end with a chunk or with the block.
    #[inline]
    pub(crate) fn collect(
        &self,
        bytes: Range<usize>,
        base: u32,
        terminals: &mut Vec<u16>,
        ends: &mut Vec<u32>,
    ) -> Option<usize> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx512) = super::avx512::Avx512::detect() {
            return avx512.enable(
                #[inline(always)]
                || self.collect_with(avx512, bytes, base, terminals, ends),
            );
        }
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some(avx2) = super::avx2::Avx2::detect() {
            return avx2.enable(
                #[inline(always)]
                || self.collect_with(avx2, bytes, base, terminals, ends),
            );
        }
        self.collect_with(Portable, bytes, base, terminals, ends)
    }

    #[inline(always)]
    pub(super) fn collect_with(
        &self,
        tools: impl Chunks,
        bytes: Range<usize>,
        base: u32,
        terminals: &mut Vec<u16>,
        ends: &mut Vec<u32>,
    ) -> Option<usize> {
        let (LaneTable { began, trouble, scale, .. }, from) = (self.table, bytes.start);
        let (began, trouble, scale) = (*began, *trouble, *scale);
        let chunks = &self.states[1..].as_chunks().0[from / CHUNK..bytes.end.div_ceil(CHUNK)];
        // The tokens' offsets in the block are gathered where their terminals will go.
        terminals.reserve(chunks.len() * CHUNK);
        let (known, slots) = (terminals.len(), terminals.spare_capacity_mut().as_mut_ptr());
        let (mut count, mut found) = (0, None);
        let (mut wanted, mut offset) = (u64::MAX << (from % CHUNK), (from / CHUNK * CHUNK) as u16);
        for chunk in chunks {
            let mut starts = tools.at_least(chunk, began) & wanted;
            if tools.any(chunk, trouble) {
                let troubles = tools.at_least(chunk, trouble) & wanted;
                starts &= troubles.wrapping_sub(1) & !troubles;
                found = (troubles != 0).then(|| offset as usize + troubles.trailing_zeros() as usize);
            }
            // SAFETY: `CHUNK` slots were reserved for each chunk. By the contract of `Chunks`, each earlier chunk added
            // at most `CHUNK` to `count`, so `CHUNK` slots are left. Nothing else refers to them, and they are
            // `MaybeUninit`.
            count += tools.spread(starts, offset, unsafe { &mut *slots.add(count).cast() });
            (wanted, offset) = (u64::MAX, offset + CHUNK as u16);
            if found.is_some() {
                break;
            }
        }
        // SAFETY: by the contract of `Chunks`, each `spread` initialised the slots that it counted, starting where the
        // last count ended. So the first `count` spare slots are initialised.
        unsafe { terminals.set_len(known + count) };
        let (moves, states, found_here) = (&*self.table.moves, &*self.states, &mut terminals[known..]);
        ends.extend(found_here.iter().map(|&offset| base + u32::from(offset)));
        let mut look_up = |scale: usize| {
            for slot in &mut *found_here {
                // SAFETY: by the contract of `Chunks`, the slot holds the offset of a byte in `chunks`, which were
                // sliced from `states`, so it is an index of `states`. Those are all states of this table, and
                // `LaneTable::new` checked that a state times `scale` is the index of a row in `moves`.
                *slot = unsafe { *moves.get_unchecked(*states.get_unchecked(*slot as usize) as usize * scale) };
            }
        };
        // The usual scale is compiled in.
        if scale == 1 {
            look_up(1)
        } else {
            look_up(scale)
        }
        found
    }
}
