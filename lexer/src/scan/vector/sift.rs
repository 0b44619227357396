//! Leaves the trivia out of a row of tokens, with no branch for each, since that could not be predicted.

use alloc::vec::Vec;
use core::mem::MaybeUninit;

/// Room for the terminals that are kept, and for their indices.
pub(super) type Slots<'s> = (&'s mut [MaybeUninit<u16>], &'s mut [MaybeUninit<u32>]);

/// The terminals that are not `trivia`, and the index of each. Both have room for one more.
#[inline]
pub fn sift(all: &[u16], trivia: &[bool]) -> (Vec<u16>, Vec<u32>) {
    let (mut terminals, mut indices) = (Vec::with_capacity(all.len() + 1), Vec::with_capacity(all.len() + 1));
    let (kept, places) =
        (&mut terminals.spare_capacity_mut()[..all.len()], &mut indices.spare_capacity_mut()[..all.len()]);
    let (done, mut count) = sift_chunks(all, trivia, (kept, places));
    for (index, &terminal) in all.iter().enumerate().skip(done) {
        // SAFETY: there is a slot for each token, and `count` is at most `index`.
        unsafe {
            kept.get_unchecked_mut(count).write(terminal);
            places.get_unchecked_mut(count).write(index as u32);
        }
        count += usize::from(!trivia[terminal as usize]);
    }
    // SAFETY: the first `count` slots of each were written.
    unsafe {
        terminals.set_len(count);
        indices.set_len(count);
    }
    (terminals, indices)
}

/// Does what vector instructions can. Returns how many tokens that was, and how many of them it kept.
#[inline]
fn sift_chunks(_all: &[u16], _trivia: &[bool], _slots: Slots<'_>) -> (usize, usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if _all.len() > _trivia.len().max(2 * super::CHUNK)
        && let Some(avx2) = super::avx2::Avx2::detect()
    {
        let unwanted = Vec::from_iter((0.._trivia.len() as u16).filter(|&terminal| _trivia[terminal as usize]));
        let (chunks, _) = _all.as_chunks();
        let count = avx2.enable(
            #[inline(always)]
            || avx2.sift(chunks, &unwanted, _slots),
        );
        return (chunks.as_flattened().len(), count);
    }
    (0, 0)
}
