//! Tokens in a tree.

use core::cmp::Ordering;
use core::fmt;
use core::ops::Range;

use felys_lexer::Kind;

use super::index::{Child, Sort};
use super::{Element, Node, Tree};
use crate::diagnostic::Location;
use crate::ids::{FieldId, Position};

/// A token of a [`Tree`].
///
/// Two handles are equal when they are the same token of the same tree. The tokens of one tree are in source order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token<'t> {
    pub(super) parent: Node<'t>,
    /// Its index among the children of all nodes.
    pub(super) slot: u32,
}

impl<'t> Token<'t> {
    #[inline]
    fn child(self) -> Child {
        self.parent.tree.index().children[self.slot as usize]
    }

    /// The index among all tokens at which it stands. Supplied tokens come before that one, by their positions.
    fn rank(self) -> (usize, u32) {
        match self.child() {
            Child { sort: Sort::Missing, number, .. } => (self.parent.tree.input.token_after(Position(number)), number),
            Child { number, .. } => (number as usize, u32::MAX),
        }
    }

    #[inline]
    fn scanned(self) -> felys_lexer::Token<'t> {
        let (Tree { tokens, input, .. }, Child { sort, number, .. }) = (self.parent.tree, self.child());
        tokens.get(number as usize).filter(|_| sort != Sort::Missing).unwrap_or_else(|| {
            let position = Position(number);
            felys_lexer::Token::supplied(tokens, input.terminal(position).0, tokens.start(input.token_after(position)))
        })
    }

    /// A lexeme's name, a literal in single quotes, or `ERROR`.
    pub fn kind(self) -> &'t str {
        self.scanned().kind()
    }

    /// The kind as a number, for comparisons. The [schema](crate::Schema) has the number of a name.
    #[inline]
    pub fn kind_id(self) -> Kind {
        self.scanned().kind_id()
    }

    /// Whether rules do not see it.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.child().sort == Sort::Trivia
    }

    /// Whether its kind is a literal of a rule, which no lexeme names.
    pub fn is_literal(self) -> bool {
        self.scanned().is_literal()
    }

    /// Whether recovery supplied it. Its text is then empty.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.child().sort == Sort::Missing
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        Some(&self.parent.tree.language.fields[self.field_id()?])
    }

    /// That field as a number, for comparisons.
    #[inline]
    pub fn field_id(self) -> Option<FieldId> {
        self.child().field.named()
    }

    /// Its bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.scanned().span()
    }

    /// Its text.
    #[inline]
    pub fn text(self) -> &'t str {
        self.scanned().text()
    }

    /// The line and column at which it starts.
    pub fn location(self) -> Location {
        self.parent.tree.locate(self.span().start)
    }

    /// The node that holds it.
    pub fn parent(self) -> Node<'t> {
        self.parent
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> + Clone {
        core::iter::once(self.parent).chain(self.parent.ancestors())
    }

    /// The node or token after it in its parent, trivia aside.
    pub fn next_sibling(self) -> Option<Element<'t>> {
        self.parent.first_visible(self.slot + 1..self.parent.record().children.end)
    }

    /// The node or token before it in its parent, trivia aside.
    pub fn previous_sibling(self) -> Option<Element<'t>> {
        self.parent.first_visible((self.parent.record().children.start..self.slot).rev())
    }
}

impl Ord for Token<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.parent.key().0, self.rank()).cmp(&(other.parent.key().0, other.rank()))
    }
}

impl PartialOrd for Token<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.scanned().fmt(formatter)
    }
}
