//! Tokens in a tree, and the children that may be a node or a token.

use std::fmt;
use std::ops::Range;

use super::node::Place;
use super::{Node, Tree};
use crate::Location;
use crate::machine::MISSING;

/// A token of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub(super) tree: &'t Tree<'t>,
    /// Its index among all tokens, or [`MISSING`] and its position in the input.
    pub(super) index: u32,
    pub(super) place: Place,
}

impl<'t> Token<'t> {
    fn scanned(self) -> felys_lexer::Token<'t> {
        let Tree { tokens, input, .. } = self.tree;
        tokens.get(self.index as usize).unwrap_or_else(|| {
            let position = (self.index & !MISSING) as usize;
            felys_lexer::Token::supplied(tokens, input.terminals[position], tokens.start(input.origin(position)))
        })
    }

    /// A lexeme's name, a literal in single quotes, or `ERROR`.
    pub fn kind(self) -> &'t str {
        self.scanned().kind()
    }

    /// The kind as a number, for comparisons.
    pub fn kind_id(self) -> felys_lexer::Kind {
        self.scanned().kind_id()
    }

    /// Whether rules do not see it.
    pub fn is_trivia(self) -> bool {
        self.scanned().is_trivia()
    }

    /// Whether its kind is a literal of a rule, which no lexeme names.
    pub fn is_literal(self) -> bool {
        self.scanned().is_literal()
    }

    /// Whether recovery supplied it. Its text is then empty.
    pub fn is_missing(self) -> bool {
        self.index & MISSING != 0
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        self.tree.field_name(self.place.field)
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.scanned().span()
    }

    /// Its text.
    pub fn text(self) -> &'t str {
        self.scanned().text()
    }

    /// The line and column at which it starts.
    pub fn location(self) -> Location {
        self.tree.lines().locate(self.span().start)
    }

    /// The node that holds it. The first call on a tree takes one walk over all of it.
    pub fn parent(self) -> Node<'t> {
        Node::at(self.tree, self.place.parent).unwrap_or_else(|| self.tree.root())
    }
}

/// Two handles are equal when they are the same token of the same tree.
impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Token<'_> {}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.scanned().fmt(formatter)
    }
}

/// A child of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub fn as_node(self) -> Option<Node<'t>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    pub fn as_token(self) -> Option<Token<'t>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    /// The kind of the node or token.
    pub fn kind(self) -> &'t str {
        either!(self, kind)
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        either!(self, field)
    }

    /// That field by its number in the grammar.
    #[doc(hidden)]
    pub fn field_id(self) -> u16 {
        match self {
            Self::Node(Node { place, .. }) | Self::Token(Token { place, .. }) => place.field,
        }
    }

    /// Its bytes in the text.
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
}
