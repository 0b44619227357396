//! A walk over a tree of any depth.

use super::{Element, Node, Token};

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
    top: Node<'t>,
    last: Option<Event<'t>>,
    skips_children: bool,
}

impl<'t> Walk<'t> {
    pub(super) fn new(top: Node<'t>) -> Self {
        Self { top, last: None, skips_children: false }
    }

    /// Straight after [`Event::Enter`], leaves out what is in that node, so that its [`Event::Leave`] is next.
    pub fn skip_children(&mut self) {
        self.skips_children = true;
    }
}

/// What a walk comes to at one of a node's slots, or after the last.
#[inline]
fn event_at(parent: Node<'_>, slot: u32) -> Event<'_> {
    if slot == parent.record().children.end {
        return Event::Leave(parent);
    }
    match parent.element(slot) {
        Element::Node(node) => Event::Enter(node),
        Element::Token(token) => Event::Token(token),
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Event<'t>;

    #[inline]
    fn next(&mut self) -> Option<Event<'t>> {
        let skips_children = core::mem::take(&mut self.skips_children);
        self.last = Some(match self.last {
            None => Event::Enter(self.top),
            Some(Event::Enter(node)) if skips_children => Event::Leave(node),
            Some(Event::Enter(node)) => event_at(node, node.record().children.start),
            Some(Event::Token(token)) => event_at(token.parent, token.slot + 1),
            Some(Event::Leave(node)) => event_at(node.parent().filter(|_| node != self.top)?, node.record().slot + 1),
        });
        self.last
    }
}
