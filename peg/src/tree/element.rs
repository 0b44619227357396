//! A child, which may be a node or a token.

use core::ops::Range;

use felys_diagnostic::Location;

use super::{Node, Token};
use crate::ids::FieldId;

/// A child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element<'t> {
    /// A node.
    Node(Node<'t>),
    /// A token.
    Token(Token<'t>),
}

macro_rules! either {
    ($element:expr, $method:ident) => {
        match $element {
            Element::Node(node) => node.$method(),
            Element::Token(token) => token.$method(),
        }
    };
}

impl<'t> Element<'t> {
    /// The node, if it is one.
    #[inline]
    pub fn as_node(self) -> Option<Node<'t>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    #[inline]
    pub fn as_token(self) -> Option<Token<'t>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    #[inline]
    pub(super) fn is_trivia(self) -> bool {
        self.as_token().is_some_and(Token::is_trivia)
    }

    /// The indices of its tokens among those of the tree.
    #[cfg(feature = "format")]
    #[inline]
    pub(crate) fn leaves(self) -> Range<usize> {
        either!(self, leaves)
    }

    /// The kind of the node or token.
    pub fn kind(self) -> &'t str {
        either!(self, kind)
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        either!(self, field)
    }

    /// That field as a number, for comparisons.
    #[inline]
    pub fn field_id(self) -> Option<FieldId> {
        either!(self, field_id)
    }

    /// Its bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        either!(self, span)
    }

    /// Its text.
    pub fn text(self) -> &'t str {
        either!(self, text)
    }

    /// The line and column at which it starts.
    pub fn location(self) -> Location {
        either!(self, location)
    }

    /// The node that holds it. Only the root has none.
    pub fn parent(self) -> Option<Node<'t>> {
        match self {
            Self::Node(node) => node.parent(),
            Self::Token(token) => Some(token.parent()),
        }
    }

    /// The node or token after it in its parent, trivia aside.
    pub fn next_sibling(self) -> Option<Self> {
        either!(self, next_sibling)
    }

    /// The node or token before it in its parent, trivia aside.
    pub fn previous_sibling(self) -> Option<Self> {
        either!(self, previous_sibling)
    }
}
