//! A walk over a tree of any depth.

use super::children::read_backwards;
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
    /// What is still to come, last first.
    pending: Vec<Event<'t>>,
    /// The node just entered, whose children have not been read.
    entered: Option<Node<'t>>,
}

impl<'t> Walk<'t> {
    pub(super) fn new(node: Node<'t>) -> Self {
        Self { pending: vec![Event::Enter(node)], entered: None }
    }

    /// Straight after [`Event::Enter`], leaves out what is in that node, so that its [`Event::Leave`] is next.
    pub fn skip_children(&mut self) {
        self.entered = None;
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Event<'t>;

    fn next(&mut self) -> Option<Event<'t>> {
        if let Some(node) = self.entered.take() {
            read_backwards(node, true, |child| {
                self.pending.push(match child {
                    Element::Node(node) => Event::Enter(node),
                    Element::Token(token) => Event::Token(token),
                });
            });
        }
        let event = self.pending.pop()?;
        if let Event::Enter(node) = event {
            self.pending.push(Event::Leave(node));
            self.entered = Some(node);
        }
        Some(event)
    }
}
