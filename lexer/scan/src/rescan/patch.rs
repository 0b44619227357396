//! Changes a long list in place, so that what stays needs no second copy.

use alloc::vec::Vec;
use core::ops::Range;

/// The plan of a new list, from start to end: runs that are kept from the old one, with fresh items between them.
#[derive(Default)]
pub struct Patch {
    /// The indices of each run in the old list, and where it starts in the new one. Both rise.
    kept: Vec<(Range<usize>, usize)>,
    count: usize,
}

impl Patch {
    /// The length of the new list so far.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Appends a run of the old list, unless it does not come after those that are kept already.
    #[must_use]
    pub fn keep(&mut self, indices: Range<usize>) -> bool {
        let is_in_order = self.kept.last().is_none_or(|(last, _)| last.end <= indices.start);
        if is_in_order && !indices.is_empty() {
            self.kept.push((indices.clone(), self.count));
            self.count += indices.len();
        }
        is_in_order
    }

    /// Appends this many fresh items.
    #[inline]
    pub fn add(&mut self, count: usize) {
        self.count += count;
    }

    /// The index in the old list of the last item, unless that is fresh.
    pub(super) fn last_kept(&self) -> Option<usize> {
        self.kept.last().filter(|(run, start)| start + run.len() == self.count).map(|(run, _)| run.end - 1)
    }

    /// Takes back the last item.
    pub(super) fn pop(&mut self) {
        if let (Some(index), Some((run, _))) = (self.last_kept(), self.kept.last_mut()) {
            run.end = index;
            self.kept.pop_if(|(run, _)| run.start == run.end);
        }
        self.count -= 1;
    }

    /// Makes the new list of the old one, given the fresh items in order.
    pub fn apply<T: Copy + Default>(&self, items: &mut Vec<T>, mut fresh: &[T]) {
        items.resize(items.len().max(self.count), T::default());
        // In this order no run lands on one that has yet to move.
        let leftwards = self.kept.iter().filter(|(run, start)| *start < run.start);
        let rightwards = self.kept.iter().filter(|(run, start)| *start > run.start);
        leftwards.chain(rightwards.rev()).for_each(|(run, start)| items.copy_within(run.clone(), *start));
        let mut filled = 0;
        for (run, start) in self.kept.iter().chain([&(0..0, self.count)]) {
            let (own, rest) = fresh.split_at(start - filled);
            items[filled..*start].copy_from_slice(own);
            (filled, fresh) = (start + run.len(), rest);
        }
        items.truncate(self.count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_list_that_copying_would() {
        for seed in 0..500 {
            let (mut rng, mut items) = (fastrand::Rng::with_seed(seed), Vec::from_iter(0..60));
            let (mut patch, mut fresh, mut copied, mut next) = (Patch::default(), Vec::new(), Vec::new(), 0);
            while next < 45 {
                let start = (next + rng.usize(..8)).saturating_sub(1);
                let run = start..start + rng.usize(..8);
                if patch.keep(run.clone()) {
                    copied.extend(run.clone());
                    next = run.end;
                }
                for _ in 0..rng.usize(..3).pow(3) {
                    fresh.push(100 + fresh.len());
                    copied.extend(fresh.last());
                    patch.add(1);
                }
                if rng.bool() && copied.pop().is_some() {
                    fresh.pop_if(|_| patch.last_kept().is_none());
                    patch.pop();
                }
            }
            patch.apply(&mut items, &fresh);
            assert_eq!(items, copied);
        }
    }
}
