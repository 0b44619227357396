//! The children of a node.

use super::{Element, Node, Token};
use crate::ids::NodeId;

/// A place between two children of a node: the next token, and the next node in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Boundary {
    pub token: u32,
    pub node: NodeId,
}

/// The children of a node between two boundaries, trivia included.
#[derive(Clone, Debug)]
pub(crate) struct Siblings<'t> {
    parent: Node<'t>,
    front: Boundary,
    back: Boundary,
}

impl<'t> Siblings<'t> {
    #[inline]
    pub(crate) fn of(parent: Node<'t>) -> Self {
        Self {
            parent,
            front: Boundary { token: parent.record().start, node: parent.id.plus_one() },
            back: parent.end(),
        }
    }

    pub(super) fn first_after(parent: Node<'t>, front: Boundary) -> Option<Element<'t>> {
        Self { front, ..Self::of(parent) }.find(|child| !child.is_trivia())
    }

    pub(super) fn last_before(parent: Node<'t>, back: Boundary) -> Option<Element<'t>> {
        Self { back, ..Self::of(parent) }.rfind(|child| !child.is_trivia())
    }
}

impl<'t> Iterator for Siblings<'t> {
    type Item = Element<'t>;

    #[inline]
    fn next(&mut self) -> Option<Element<'t>> {
        let node = Node { id: self.front.node, ..self.parent };
        if node.id < self.back.node && node.record().start == self.front.token {
            self.front = node.end();
            return Some(Element::Node(node));
        }
        (self.front.token < self.back.token).then(|| {
            self.front.token += 1;
            Element::Token(Token::new(self.parent, self.front.token - 1, node.id))
        })
    }
}

impl DoubleEndedIterator for Siblings<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let last = self.parent.tree.nodes.child_before(self.parent.id, self.back.node);
        let last = last.filter(|&id| id >= self.front.node).map(|id| Node { id, ..self.parent });
        if let Some(node) = last.filter(|node| node.record().end == self.back.token) {
            self.back = node.start();
            return Some(Element::Node(node));
        }
        (self.front.token < self.back.token).then(|| {
            self.back.token -= 1;
            Element::Token(Token::new(self.parent, self.back.token, self.back.node))
        })
    }
}

/// The iterator of [`Node::children`]. A tree does not store how many there are, so `len` counts them.
#[derive(Clone, Debug)]
pub struct Children<'t> {
    siblings: Siblings<'t>,
    trivia: bool,
    taken: u32,
    /// How many there are in all, once [`LONG`] have been taken.
    total: u32,
}

/// An adapter such as `enumerate().rev()` asks for the length at each step, so a long list is counted once.
const LONG: u32 = 64;

impl<'t> Children<'t> {
    #[inline]
    pub(super) fn new(parent: Node<'t>, trivia: bool) -> Self {
        Self { siblings: Siblings::of(parent), trivia, taken: 0, total: 0 }
    }

    #[inline]
    fn step(&mut self, next: impl Fn(&mut Siblings<'t>) -> Option<Element<'t>>) -> Option<Element<'t>> {
        let mut child = next(&mut self.siblings)?;
        while !self.trivia && child.is_trivia() {
            child = next(&mut self.siblings)?;
        }
        self.taken += 1;
        if self.taken == LONG {
            self.total = LONG + Self::count_rest(self.siblings.clone(), self.trivia);
        }
        Some(child)
    }

    #[inline(never)]
    fn count_rest(siblings: Siblings<'t>, trivia: bool) -> u32 {
        siblings.filter(|child| trivia || !child.is_trivia()).count() as u32
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Element<'t>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.step(Siblings::next)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let rest = match self.taken {
            LONG.. => self.total - self.taken,
            _ => Self::count_rest(self.siblings.clone(), self.trivia),
        };
        (rest as usize, Some(rest as usize))
    }
}

impl DoubleEndedIterator for Children<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.step(Siblings::next_back)
    }
}

impl ExactSizeIterator for Children<'_> {}
