//! Tokens in a tree.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

use felys_diagnostic::Location;
use felys_scan::Kind;

use super::children::{Boundary, Siblings};
use super::{Element, Node, Tree};
use crate::ids::{FieldId, NodeId};

/// A token of a [`Tree`].
///
/// Two handles are equal when they are the same token of the same tree. The tokens of one tree are in source order.
#[derive(Clone, Copy)]
pub struct Token<'t> {
    tree: &'t Tree<'t>,
    parent: NodeId,
    /// Its index among the tokens of the tree.
    index: u32,
    /// The first node that comes after it.
    next_node: NodeId,
}

impl<'t> Token<'t> {
    #[inline]
    pub(super) fn new(parent: Node<'t>, index: u32, next_node: NodeId) -> Self {
        Self { tree: parent.tree, parent: parent.id, index, next_node }
    }

    #[inline]
    fn scanned(self) -> felys_scan::Token<'t> {
        self.tree.leaves.get(self.index as usize).expect("a handle is of a token of its tree")
    }

    /// Its index among the tokens of the tree, as a range.
    #[inline]
    pub(crate) fn leaves(self) -> Range<usize> {
        self.index as usize..self.index as usize + 1
    }

    /// Its kind, or the soft keyword that it spells.
    #[doc(hidden)]
    #[inline]
    pub fn terminal(self) -> u16 {
        self.tree.leaves.terminals()[self.index as usize]
    }

    #[inline]
    fn key(self) -> (usize, u32) {
        (core::ptr::from_ref(self.tree).addr(), self.index)
    }

    /// A lexeme's name, a literal in single quotes, or `ERROR`.
    pub fn kind(self) -> &'t str {
        self.scanned().kind()
    }

    /// The kind as a number, for comparisons. The [schema](crate::Schema) has the number of a name.
    #[inline]
    pub fn kind_id(self) -> Kind {
        self.tree.leaves.scanner().terminal(self.terminal()).kind_id()
    }

    /// Whether rules do not see it.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.tree.language.trivia[usize::from(self.terminal())]
    }

    /// Whether its kind is a literal of a rule, which no lexeme names.
    pub fn is_literal(self) -> bool {
        self.scanned().is_literal()
    }

    /// Whether recovery supplied it. Its text is then empty.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.tree.repaired.as_ref().is_some_and(|repaired| repaired.supplied.binary_search(&self.index).is_ok())
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        Some(&self.tree.language.fields[self.field_id()?])
    }

    /// That field as a number, for comparisons.
    #[inline]
    pub fn field_id(self) -> Option<FieldId> {
        self.tree.nodes.token_fields[self.index as usize].named()
    }

    /// Its bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.tree.leaves.start(self.index as usize)..self.tree.leaves.start(self.index as usize + 1)
    }

    /// Its text.
    #[inline]
    pub fn text(self) -> &'t str {
        self.scanned().text()
    }

    /// The line and column at which it starts.
    pub fn location(self) -> Location {
        self.tree.locate(self.span().start)
    }

    /// The node that holds it.
    #[inline]
    pub fn parent(self) -> Node<'t> {
        Node { tree: self.tree, id: self.parent }
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t>> + Clone {
        core::iter::once(self.parent()).chain(self.parent().ancestors())
    }

    /// The node or token after it in its parent, trivia aside.
    pub fn next_sibling(self) -> Option<Element<'t>> {
        Siblings::first_after(self.parent(), Boundary { token: self.index + 1, node: self.next_node })
    }

    /// The node or token before it in its parent, trivia aside.
    pub fn previous_sibling(self) -> Option<Element<'t>> {
        Siblings::last_before(self.parent(), Boundary { token: self.index, node: self.next_node })
    }
}

impl PartialEq for Token<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Token<'_> {}

impl Hash for Token<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl Ord for Token<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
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
