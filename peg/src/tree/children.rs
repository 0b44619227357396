//! The children of a node.

use core::ops::Range;

use super::index::Sort;
use super::{Element, Node};

/// The iterator of [`Node::children`].
#[derive(Clone, Debug)]
pub struct Children<'t> {
    parent: Node<'t>,
    slots: Range<u32>,
    trivia: bool,
    remaining: usize,
}

impl<'t> Children<'t> {
    #[inline]
    pub(super) fn new(parent: Node<'t>, trivia: bool) -> Self {
        let record = parent.record();
        let remaining = if trivia { record.children.len() } else { record.visible as usize };
        Self { parent, slots: record.children.clone(), trivia, remaining }
    }

    #[inline]
    fn step(&mut self, next_slot: impl Fn(&mut Range<u32>) -> Option<u32>) -> Option<Element<'t>> {
        let children = &self.parent.tree.index().children;
        loop {
            let slot = next_slot(&mut self.slots)?;
            if self.trivia || children[slot as usize].sort != Sort::Trivia {
                self.remaining -= 1;
                return Some(self.parent.element(slot));
            }
        }
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Element<'t>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.step(Range::next)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl DoubleEndedIterator for Children<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.step(Range::next_back)
    }
}

impl ExactSizeIterator for Children<'_> {}
