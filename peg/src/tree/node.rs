//! Nodes.

use alloc::format;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Errors, Location};

use super::children::{Boundary, Siblings};
use super::nodes::Record;
use super::{Children, Element, Token, Tree, Walk};
use crate::ids::{FieldId, NodeId, NodeKind, ShapeId};

/// A node of a [`Tree`]. It displays as an S-expression without trivia.
///
/// Two handles are equal when they are the same node of the same tree. The nodes of one tree are ordered as their
/// [ids](NodeId) are.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    pub(super) id: NodeId,
}

impl<'t> Node<'t> {
    #[inline]
    pub(super) fn record(self) -> &'t Record {
        &self.tree.nodes.records[self.id]
    }

    /// The place just before it.
    #[inline]
    pub(super) fn start(self) -> Boundary {
        Boundary { token: self.record().start, node: self.id }
    }

    /// The place just after it.
    #[inline]
    pub(super) fn end(self) -> Boundary {
        Boundary { token: self.record().end, node: self.record().after }
    }

    /// The indices of its tokens among those of the tree.
    #[inline]
    pub(crate) fn leaves(self) -> Range<usize> {
        self.record().start as usize..self.record().end as usize
    }

    /// The tree that it is in.
    #[inline]
    pub fn tree(self) -> &'t Tree<'t> {
        self.tree
    }

    /// Its number in its tree, which borrows nothing. [`Tree::node`] is the way back.
    #[inline]
    pub fn id(self) -> NodeId {
        self.id
    }

    /// The alternative that made it.
    #[doc(hidden)]
    #[inline]
    pub fn shape(self) -> ShapeId {
        self.record().shape
    }

    /// The alternative's label, or else the rule's name, or `ERROR`.
    #[inline]
    pub fn kind(self) -> &'t str {
        &self.tree.language.kinds[self.kind_id()]
    }

    /// The kind as a number, for comparisons. The [schema](crate::Schema) has the number of a name.
    #[inline]
    pub fn kind_id(self) -> NodeKind {
        self.tree.language.shapes[self.shape()].kind
    }

    /// Whether it holds tokens that recovery skipped.
    #[inline]
    pub fn is_error(self) -> bool {
        self.shape() == self.tree.language.error_shape()
    }

    /// Whether there is an error in it: a token that was skipped or supplied, or text that is no sound token.
    pub fn has_error(self) -> bool {
        let span = self.span();
        let is_inside = |other: &Range<usize>| span.contains(&other.start) && other.end <= span.end;
        let supplies = |node: Self| node.children().filter_map(Element::as_token).any(Token::is_missing);
        let is_scanned_wrong = || self.tree.leaves.faults().iter().any(|fault| is_inside(&fault.span));
        !self.tree.is_ok()
            && (self.id == NodeId::ROOT
                || is_scanned_wrong()
                || self.descendants().any(|node| node.is_error() || supplies(node)))
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        Some(&self.tree.language.fields[self.field_id()?])
    }

    /// That field as a number, for comparisons.
    #[inline]
    pub fn field_id(self) -> Option<FieldId> {
        self.record().field.named()
    }

    /// Its bytes in the text, from its first token to its last. The root spans the whole text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        if self.id == NodeId::ROOT {
            return 0..self.tree.text().len();
        }
        let Record { start, end, .. } = *self.record();
        self.tree.leaves.start(start as usize)..self.tree.leaves.start(end as usize)
    }

    /// The text of its span.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.tree.text()[self.span()]
    }

    /// The line and column at which it starts.
    pub fn location(self) -> Location {
        self.tree.locate(self.span().start)
    }

    /// The node that holds it.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        (self.id != NodeId::ROOT).then(|| Self { id: self.tree.nodes.parents[self.id], ..self })
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The node or token after it in its parent, trivia aside.
    pub fn next_sibling(self) -> Option<Element<'t>> {
        Siblings::first_after(self.parent()?, self.end())
    }

    /// The node or token before it in its parent, trivia aside.
    pub fn previous_sibling(self) -> Option<Element<'t>> {
        Siblings::last_before(self.parent()?, self.start())
    }

    /// Its nodes and tokens in order, without trivia.
    #[inline]
    pub fn children(self) -> Children<'t> {
        Children::new(self, false)
    }

    /// Its nodes and tokens in order, trivia included.
    #[inline]
    pub fn children_with_trivia(self) -> Children<'t> {
        Children::new(self, true)
    }

    /// The first child that this field names.
    pub fn child(self, field: &str) -> Option<Element<'t>> {
        self.children_named(field).next()
    }

    /// Every child that this field names.
    pub fn children_named(self, field: &str) -> impl DoubleEndedIterator<Item = Element<'t>> {
        Siblings::of(self).filter(move |child| child.field() == Some(field))
    }

    /// As [`Self::child`], by the field's number.
    #[inline]
    pub fn child_by_id(self, field: FieldId) -> Option<Element<'t>> {
        self.children_by_id(field).next()
    }

    /// As [`Self::children_named`], by the field's number.
    #[inline]
    pub fn children_by_id(self, field: FieldId) -> impl DoubleEndedIterator<Item = Element<'t>> + Clone {
        Siblings::of(self).filter(move |child| child.field_id() == Some(field))
    }

    /// Everything in it in source order, trivia included, without recursion.
    #[inline]
    pub fn walk(self) -> Walk<'t> {
        Walk::new(self)
    }

    /// This node and every node in it, parents first.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.id.0..self.record().after.0).map(move |id| Self { id: NodeId(id), ..self })
    }

    /// The node as a typed view of a generated module, or an error that `?` takes if it is of another kind.
    pub fn cast<View: TryFrom<Self>>(self) -> Result<View, Errors> {
        View::try_from(self).map_err(|_| {
            let path = core::any::type_name::<View>().split('<').next().unwrap_or_default();
            let message =
                format!("expected `{}`, found a `{}` node", path.rsplit(':').next().unwrap_or(path), self.kind());
            self.tree.errors([Diagnostic::error("unexpected-node", message, self.span())])
        })
    }

    #[inline]
    fn key(self) -> (usize, NodeId) {
        (core::ptr::from_ref(self.tree).addr(), self.id)
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl Ord for Node<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Node<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.kind(), self.span())
    }
}
