//! The part of a pattern that matches one node or token.

use alloc::vec;
use alloc::vec::Vec;

use felys_scan::Kind;

use super::siblings::Siblings;
use super::syntax::Span;
use crate::ids::{FieldId, NodeKind};
use crate::schema::Schema;
use crate::tree::Element;

/// A capture's name, by its index in the query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CaptureId(pub usize);

pub struct Item {
    pub kinds: Kinds,
    pub field: Option<FieldId>,
    pub detail: Detail,
    pub captures: Vec<CaptureId>,
    pub span: Span,
}

/// What an item asks beyond the kind and the field.
pub enum Detail {
    Nothing,
    /// A token that recovery supplied.
    Missing,
    /// A token of one of these terminals, some of which are soft keywords.
    Terminals(Vec<u16>),
    /// A node without these fields, and with these children.
    Holds(Vec<FieldId>, Siblings<Item>),
    /// What any of these match.
    Choice(Vec<Item>),
}

/// A set of kinds of node and of token. The nodes come first.
#[derive(Clone)]
pub struct Kinds {
    members: Vec<bool>,
    first_token: usize,
}

impl Kinds {
    pub fn count(schema: Schema<'_>) -> usize {
        schema.language.kinds.len() + schema.language.scanner.terminals.len()
    }

    /// An element's place in a set, given the number of kinds of node.
    #[inline]
    pub fn index_of(element: Element<'_>, first_token: usize) -> usize {
        match element {
            Element::Node(node) => node.kind_id().index(),
            Element::Token(token) => first_token + token.kind_id().index(),
        }
    }

    pub fn new(
        schema: Schema<'_>,
        nodes: impl IntoIterator<Item = NodeKind>,
        tokens: impl IntoIterator<Item = Kind>,
    ) -> Self {
        let (mut members, first_token) = (vec![false; Self::count(schema)], schema.language.kinds.len());
        let indices =
            nodes.into_iter().map(NodeKind::index).chain(tokens.into_iter().map(|kind| first_token + kind.index()));
        indices.for_each(|index| members[index] = true);
        Self { members, first_token }
    }

    #[inline]
    pub fn contains(&self, element: Element<'_>) -> bool {
        self.members[Self::index_of(element, self.first_token)]
    }

    pub fn has_node(&self, kind: NodeKind) -> bool {
        self.members[kind.index()]
    }

    pub fn has_token(&self, kind: Kind) -> bool {
        self.members[self.first_token + kind.index()]
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.members.len()).filter(|&index| self.members[index])
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeKind> {
        self.indices().take_while(|&index| index < self.first_token).map(NodeKind::new)
    }

    pub fn union(mut self, other: &Self) -> Self {
        other.indices().for_each(|index| self.members[index] = true);
        self
    }
}

impl Item {
    /// Itself, or the items that it is a choice of.
    pub fn options(&self) -> Vec<&Self> {
        match &self.detail {
            Detail::Choice(options) => options.iter().flat_map(Self::options).collect(),
            _ => vec![self],
        }
    }
}
