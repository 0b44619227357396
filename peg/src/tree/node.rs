//! Nodes.

use std::fmt;
use std::ops::Range;

use super::{Children, Element, Event, Tree, Walk};
use crate::Location;
use crate::machine::{Entry, LINK, NO_FIELD};

/// The parent of the root.
pub(super) const NO_PARENT: u32 = u32::MAX;

/// Where an element stands, which the log alone does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub parent: u32,
    /// Where the parent's span starts. An empty node stands no earlier.
    pub floor: u32,
    pub field: u16,
}

/// A node of a [`Tree`]. It displays as an S-expression without trivia.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    /// An index into the log. Beyond the log come the `ERROR` nodes, one for the gap before each position.
    pub(super) index: u32,
    pub(super) place: Place,
}

impl<'t> Node<'t> {
    pub(super) fn root(tree: &'t Tree<'t>) -> Self {
        let mut end = tree.entries.len();
        while let Entry { shape: LINK, start, end: link_end, first, .. } = tree.entries[end - 1] {
            end = if start < link_end { link_end } else { first } as usize;
        }
        Self { tree, index: end as u32 - 1, place: Place { parent: NO_PARENT, floor: 0, field: NO_FIELD } }
    }

    pub(super) fn at(tree: &'t Tree<'t>, index: u32) -> Option<Self> {
        if index == NO_PARENT {
            return None;
        }
        let places = tree.places.get_or_init(|| {
            let gaps = if tree.is_ok() { 0 } else { tree.input.len() };
            let mut places = vec![Place::default(); tree.entries.len() + gaps];
            tree.root().descendants().for_each(|node| places[node.index as usize] = node.place);
            places
        });
        Some(Self { tree, index, place: places[index as usize] })
    }

    /// Its entry, or for an `ERROR` node the indices of the tokens that were skipped.
    pub(super) fn entry(self) -> Result<Entry, Range<usize>> {
        let index = self.index as usize;
        self.tree.entries.get(index).copied().ok_or_else(|| self.tree.skipped(index - self.tree.entries.len()))
    }

    /// The tree that it is in.
    pub fn tree(self) -> &'t Tree<'t> {
        self.tree
    }

    /// The alternative that made it, by its number in the grammar.
    #[doc(hidden)]
    pub fn shape(self) -> u16 {
        self.entry().map_or(self.tree.language.shapes.len() as u16 - 1, |entry| entry.shape)
    }

    /// The alternative's label, or else the rule's name, or `ERROR`.
    pub fn kind(self) -> &'t str {
        &self.tree.language.shapes[self.shape() as usize].kind
    }

    /// Whether it holds tokens that recovery skipped.
    pub fn is_error(self) -> bool {
        self.shape() as usize == self.tree.language.shapes.len() - 1
    }

    /// The field that names it in its parent.
    pub fn field(self) -> Option<&'t str> {
        self.tree.field_name(self.place.field)
    }

    /// Its bytes in the text, from its first token to its last. The root spans the whole text.
    pub fn span(self) -> Range<usize> {
        let Tree { tokens, input, .. } = self.tree;
        match self.entry() {
            _ if self.place.parent == NO_PARENT => 0..tokens.text().len(),
            Ok(Entry { start, end, .. }) => {
                let last = tokens.start(input.after_previous(end as usize));
                let floor = last.max(self.place.floor as usize);
                if start < end { tokens.start(input.origin(start as usize))..last } else { floor..floor }
            }
            Err(skipped) => tokens.start(skipped.start)..tokens.start(skipped.end),
        }
    }

    /// The text of its span.
    pub fn text(self) -> &'t str {
        &self.tree.text()[self.span()]
    }

    /// The line and column at which it starts.
    pub fn location(self) -> Location {
        self.tree.lines().locate(self.span().start)
    }

    /// The node that holds it. The first call on a tree takes one walk over all of it.
    pub fn parent(self) -> Option<Self> {
        Self::at(self.tree, self.place.parent)
    }

    /// Its nodes and tokens in order, without trivia.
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

    /// Everything in it in source order, trivia included, without recursion.
    pub fn walk(self) -> Walk<'t> {
        Walk::new(self)
    }

    /// This node and every node in it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.walk().filter_map(|event| if let Event::Enter(node) = event { Some(node) } else { None })
    }
}

/// Two handles are equal when they are the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?}", self.kind(), self.span())
    }
}
