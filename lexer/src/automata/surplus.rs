//! Positions that a state can do without.
//!
//! `x{1,9}` is written out as nine copies of `x`. From a position in the third copy, whatever can be matched from
//! the same position in the fifth can be matched too, since it only has more repeats to spare. So a state needs only
//! the earliest. Without this, `[ab]{0,14} a [ab]{0,14}` has a state for every set of places at which an `a` was.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Surplus {
    /// By position, its *families*: for each counted repeat around it, the number that its twins in the other
    /// copies share.
    families: Vec<Vec<usize>>,
    /// By family, the last call of [`Surplus::drop_from`] that met it.
    met: Vec<usize>,
    calls: usize,
}

impl Surplus {
    /// Notes the positions of those copies after which a repeat may end. Each copy has `size` of them.
    pub(super) fn add_copies(&mut self, positions: Range<usize>, size: usize) {
        if positions.len() > size {
            self.families.resize(positions.end, Vec::new());
            for (index, families) in self.families[positions].iter_mut().enumerate() {
                families.push(self.met.len() + index % size);
            }
            self.met.resize(self.met.len() + size, 0);
        }
    }

    /// Keeps only the first of each family among some sorted positions.
    pub(super) fn drop_from(&mut self, state: &mut Vec<u32>) {
        self.calls += 1;
        state.retain(|&position| {
            let families = self.families.get(position as usize).into_iter().flatten();
            let twins = families.filter(|&&family| std::mem::replace(&mut self.met[family], self.calls) == self.calls);
            twins.count() == 0
        });
    }
}
