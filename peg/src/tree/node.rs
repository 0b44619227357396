//! Nodes.

use alloc::format;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::Range;

use super::index::{NodeRecord, Sort};
use super::{Children, Element, Token, Tree, Walk};
use crate::diagnostic::{Diagnostic, Location};
use crate::errors::Errors;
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
    pub(super) fn record(self) -> &'t NodeRecord {
        &self.tree.index().nodes[self.id]
    }

    /// The child in one of its slots.
    #[inline]
    pub(super) fn element(self, slot: u32) -> Element<'t> {
        let child = self.tree.index().children[slot as usize];
        match child.sort {
            Sort::Node => Element::Node(Self { id: NodeId(child.number), ..self }),
            _ => Element::Token(Token { parent: self, slot }),
        }
    }

    /// The first child in these slots that is not trivia.
    pub(super) fn first_visible(self, mut slots: impl Iterator<Item = u32>) -> Option<Element<'t>> {
        let children = &self.tree.index().children;
        slots.find(|&slot| children[slot as usize].sort != Sort::Trivia).map(|slot| self.element(slot))
    }

    /// The child that holds this byte.
    pub(super) fn child_at(self, offset: usize) -> Option<Element<'t>> {
        let Range { start: mut low, end: mut high } = self.record().children;
        while low < high {
            let middle = low.midpoint(high);
            let child = self.element(middle);
            match child.span() {
                span if span.end <= offset => low = middle + 1,
                span if span.start > offset => high = middle,
                _ => return Some(child),
            }
        }
        None
    }

    /// The tree that it is in.
    pub fn tree(self) -> &'t Tree<'t> {
        self.tree
    }

    /// Its number in its tree, which borrows nothing. [`Tree::node`] is the way back.
    pub fn id(self) -> NodeId {
        self.id
    }

    /// The alternative that made it.
    #[doc(hidden)]
    #[inline]
    pub fn shape(self) -> ShapeId {
        if self.id == NodeId::ROOT { self.tree.root_shape() } else { self.record().shape }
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
    pub fn is_error(self) -> bool {
        self.shape() == self.tree.language.error_shape()
    }

    /// Whether there is an error in it: a token that was skipped or supplied, or text that is no sound token.
    pub fn has_error(self) -> bool {
        let span = self.span();
        let is_inside = |other: &Range<usize>| span.contains(&other.start) && other.end <= span.end;
        let supplies = |node: Self| node.children().filter_map(Element::as_token).any(Token::is_missing);
        let is_scanned_wrong = || self.tree.tokens.faults().iter().any(|fault| is_inside(&fault.span));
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
        self.tree.index().children[self.record().slot as usize].field.named()
    }

    /// Its bytes in the text, from its first token to its last. The root spans the whole text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        if self.id == NodeId::ROOT {
            return 0..self.tree.text().len();
        }
        let Range { start, end } = self.record().span;
        start as usize..end as usize
    }

    /// The text of its span.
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
        (self.id != NodeId::ROOT).then(|| Self { id: self.record().parent, ..self })
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The node or token after it in its parent, trivia aside.
    pub fn next_sibling(self) -> Option<Element<'t>> {
        let parent = self.parent()?;
        parent.first_visible(self.record().slot + 1..parent.record().children.end)
    }

    /// The node or token before it in its parent, trivia aside.
    pub fn previous_sibling(self) -> Option<Element<'t>> {
        let parent = self.parent()?;
        parent.first_visible((parent.record().children.start..self.record().slot).rev())
    }

    /// Its nodes and tokens in order, without trivia.
    #[inline]
    pub fn children(self) -> Children<'t> {
        Children::new(self, false)
    }

    /// Its nodes and tokens in order, trivia included.
    pub fn children_with_trivia(self) -> Children<'t> {
        Children::new(self, true)
    }

    /// The first child that this field names.
    pub fn child(self, field: &str) -> Option<Element<'t>> {
        self.children().find(|child| child.field() == Some(field))
    }

    /// Every child that this field names.
    pub fn children_named(self, field: &str) -> impl DoubleEndedIterator<Item = Element<'t>> {
        self.children().filter(move |child| child.field() == Some(field))
    }

    /// As [`Self::child`], by the field's number.
    pub fn child_by_id(self, field: FieldId) -> Option<Element<'t>> {
        self.children_by_id(field).next()
    }

    /// As [`Self::children_named`], by the field's number.
    pub fn children_by_id(self, field: FieldId) -> impl DoubleEndedIterator<Item = Element<'t>> + Clone {
        self.children().filter(move |child| child.field_id() == Some(field))
    }

    /// Everything in it in source order, trivia included, without recursion.
    pub fn walk(self) -> Walk<'t> {
        Walk::new(self)
    }

    /// This node and every node in it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        // The first later node that is outside this one has a parent before it.
        let later = self.tree.index().nodes.iter().zip(0..).skip(self.id.index() + 1);
        let inside = later.take_while(move |(record, _)| record.parent >= self.id);
        core::iter::once(self).chain(inside.map(move |(_, id)| Self { id: NodeId(id), ..self }))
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
    pub(super) fn key(self) -> (usize, NodeId) {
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
