//! A walk over a tree of any depth.

use super::children::Boundary;
use super::{Node, Token};
use crate::ids::NodeId;

/// One step of [`Node::walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'t> {
    /// A node starts.
    Enter(Node<'t>),
    /// A token.
    Token(Token<'t>),
    /// A node ends.
    Leave(Node<'t>),
}

/// The iterator of [`Node::walk`].
#[derive(Clone, Debug)]
pub struct Walk<'t> {
    top: NodeId,
    /// The innermost node that has been entered and not left. At first, and at the end, it is the top one.
    open: Node<'t>,
    next: Boundary,
    /// The tokens before this index come before any node is entered or left.
    run_end: u32,
    is_over: bool,
}

impl<'t> Walk<'t> {
    #[inline]
    pub(super) fn new(top: Node<'t>) -> Self {
        Self { top: top.id, open: top, next: top.start(), run_end: 0, is_over: false }
    }

    /// Straight after [`Event::Enter`], leaves out what is in that node, so that its [`Event::Leave`] is next.
    #[inline]
    pub fn skip_children(&mut self) {
        if self.next == (Boundary { node: self.open.id.plus_one(), ..self.open.start() }) {
            self.next = self.open.end();
        }
    }

    #[inline]
    fn end_run(&mut self) {
        let (open, records) = (self.open.record(), &self.open.tree.nodes.records);
        // A node after the open one starts no sooner than that one ends.
        self.run_end = records.get(self.next.node.index()).map_or(open.end, |next| next.start.min(open.end));
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Event<'t>;

    #[inline]
    fn next(&mut self) -> Option<Event<'t>> {
        let Self { open, next: Boundary { token, node }, .. } = *self;
        if token < self.run_end {
            self.next.token += 1;
            return Some(Event::Token(Token::new(open, token, node)));
        }
        if node < open.record().after {
            (self.open.id, self.next.node) = (node, node.plus_one());
            self.end_run();
            return Some(Event::Enter(self.open));
        }
        if open.id == self.top {
            return (!core::mem::replace(&mut self.is_over, true)).then_some(Event::Leave(open));
        }
        self.open.id = open.tree.nodes.parents[open.id];
        self.end_run();
        Some(Event::Leave(open))
    }
}
