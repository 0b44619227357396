//! Leaves some kinds of token out of a row, such as the trivia, with no branch for each, since that could not be predicted.

use alloc::vec::Vec;

use super::chunks::Slots;

/// The terminals that are not `unwanted`, and the index of each. Both have room for `spare` more.
#[inline]
pub fn sift(all: &[u16], unwanted: &[bool], spare: usize) -> (Vec<u16>, Vec<u32>) {
    let (mut terminals, mut indices) = (Vec::with_capacity(all.len() + spare), Vec::with_capacity(all.len() + spare));
    let (kept, places) =
        (&mut terminals.spare_capacity_mut()[..all.len()], &mut indices.spare_capacity_mut()[..all.len()]);
    let (done, mut count) = sift_chunks(all, unwanted, (kept, places));
    for (index, &terminal) in all.iter().enumerate().skip(done) {
        // SAFETY: there is a slot for each token, and `count` is at most `index`.
        unsafe {
            kept.get_unchecked_mut(count).write(terminal);
            places.get_unchecked_mut(count).write(index as u32);
        }
        count += usize::from(!unwanted[terminal as usize]);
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
fn sift_chunks(_all: &[u16], _unwanted: &[bool], _slots: Slots<'_>) -> (usize, usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if _all.len() > _unwanted.len().max(2 * super::CHUNK)
        && let Some(avx2) = super::avx2::Avx2::detect()
    {
        // It compares with each terminal of the smaller side.
        let are_wanted = 2 * _unwanted.iter().filter(|&&is_unwanted| is_unwanted).count() > _unwanted.len();
        let listed = Vec::from_iter((0.._unwanted.len() as u16).filter(|&it| _unwanted[it as usize] != are_wanted));
        let (chunks, _) = _all.as_chunks();
        let count = avx2.enable(
            #[inline(always)]
            || avx2.sift(chunks, &listed, are_wanted, _slots),
        );
        return (chunks.as_flattened().len(), count);
    }
    (0, 0)
}
