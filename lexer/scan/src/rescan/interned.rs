//! Values that stand for themselves as small numbers, so that a scanner's whole state compares in one step.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// Gives each distinct value a number.
pub(super) struct Interner<T> {
    values: Vec<T>,
    numbers: BTreeMap<T, u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: BTreeMap::new() }
    }
}

impl<T: Copy + Ord> Interner<T> {
    pub(super) fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }

    pub(super) fn value(&self, number: u32) -> T {
        self.values[number as usize]
    }
}

/// A stack among [`Stacks`]. Two are equal when they hold the same items. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stack(u32);

impl Stack {
    pub(super) fn is_empty(self) -> bool {
        self == Self::default()
    }
}

/// Stacks that never change, and share what lies below their tops.
pub(super) struct Stacks<T>(Interner<(T, Stack)>);

impl<T> Default for Stacks<T> {
    fn default() -> Self {
        Self(Interner::default())
    }
}

impl<T: Copy + Ord> Stacks<T> {
    pub(super) fn push(&mut self, stack: Stack, item: T) -> Stack {
        Stack(self.0.number((item, stack)) + 1)
    }

    /// The top item, and the stack below it.
    pub(super) fn pop(&self, stack: Stack) -> Option<(T, Stack)> {
        Some(self.0.value(stack.0.checked_sub(1)?))
    }

    /// Each item from the top down, with the stack below it.
    pub(super) fn items(&self, stack: Stack) -> impl Iterator<Item = (T, Stack)> {
        core::iter::successors(self.pop(stack), |&(_, below)| self.pop(below))
    }
}
