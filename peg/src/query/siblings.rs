//! A sequence of patterns for siblings, as an automaton with a state for each item.
//!
//! Between two items any siblings may lie, unless an anchor stands there or the second repeats the first. Then only
//! literals may. So an item can be waited for *freely*, or only until the next sibling that is no literal.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::BitOr;

/// One bit for each item, and the last for the end of the siblings.
pub type Set = u64;
pub const MAX_ITEMS: usize = Set::BITS as usize - 1;
pub const END: Set = 1 << MAX_ITEMS;

/// The indices of the items in a set.
pub fn members(set: Set) -> impl Iterator<Item = usize> {
    let without_lowest = |&rest: &Set| Some(rest & rest.wrapping_sub(1));
    core::iter::successors(Some(set & !END), without_lowest)
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// What can come next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Waiting {
    pub now: Set,
    /// Those of them that any siblings may come before.
    pub freely: Set,
}

impl Waiting {
    /// Across a gap that has no anchor.
    fn unless_anchored(self, is_anchored: bool) -> Self {
        if is_anchored { self } else { Self { now: self.now, freely: self.now } }
    }

    /// After a sibling that no item takes.
    pub fn past(self, is_literal: bool) -> Self {
        if is_literal { self } else { Self { now: self.freely, freely: self.freely } }
    }

    pub fn covers(self, other: Self) -> bool {
        self | other == self
    }
}

impl BitOr for Waiting {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { now: self.now | other.now, freely: self.freely | other.freely }
    }
}

/// A regular expression over the indices of items.
pub enum Order {
    Item(usize),
    /// Each part with whether an anchor stands before it, and whether one stands after the last.
    Sequence(Vec<(bool, Order)>, bool),
    Choice(Vec<Order>),
    Optional(Box<Order>),
    /// Once or more.
    Repeated(Box<Order>),
}

impl Order {
    /// What can come first, if `next` follows it. With `follow`, also adds what can come after each item.
    fn link(&self, next: Waiting, mut follow: Option<&mut [Waiting]>) -> Waiting {
        match self {
            Self::Item(index) => {
                follow.into_iter().for_each(|follow| follow[*index] = next);
                Waiting { now: 1 << index, freely: 0 }
            }
            Self::Sequence(parts, ends_anchored) => {
                let step = |next, (is_anchored, part): &(bool, Self)| {
                    part.link(next, follow.as_deref_mut()).unless_anchored(*is_anchored)
                };
                parts.iter().rev().fold(next.unless_anchored(*ends_anchored), step)
            }
            Self::Choice(options) => {
                options.iter().fold(Waiting::default(), |all, option| all | option.link(next, follow.as_deref_mut()))
            }
            Self::Optional(inner) => inner.link(next, follow) | next,
            Self::Repeated(inner) => {
                if follow.is_some() {
                    inner.link(next | inner.link(Waiting::default(), None), follow);
                }
                inner.link(next, None)
            }
        }
    }
}

pub struct Siblings<T> {
    pub items: Vec<T>,
    pub first: Waiting,
    follow: Vec<Waiting>,
    /// Whether an item names a kind of trivia.
    pub sees_trivia: bool,
}

impl<T> Siblings<T> {
    pub fn new(items: Vec<T>, order: &Order, sees_trivia: bool) -> Self {
        let mut follow = alloc::vec![Waiting::default(); items.len()];
        let first = order.link(Waiting { now: END, freely: 0 }, Some(&mut follow));
        Self { items, first, follow, sees_trivia }
    }

    /// What can come after any of these items.
    pub fn after(&self, taken: Set) -> Waiting {
        members(taken).fold(Waiting::default(), |all, index| all | self.follow[index])
    }
}
