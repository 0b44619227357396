//! The `serde` feature: the same objects, for any serialiser.

use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use super::{Json, Subject, objects};
use crate::tree::{Element, Node, OwnedTree, Token, Tree};

/// Serialisers recurse, so a deeper tree is an error and not a stack overflow. A debug build fits this in 1 MiB.
const MAX_DEPTH: usize = 500;

/// It fails on a tree that is over 500 nodes deep, which [`Display`](core::fmt::Display) does not.
impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Subject::Value(value) => value.serialize(serializer),
            Subject::Node(node) => node.serialize(serializer),
            Subject::Tokens(tokens) => serializer.collect_seq(tokens.iter().map(objects::raw_token)),
        }
    }
}

/// An object with the members `tree` and `diagnostics`, and first `file` if the tree has a name.
impl Serialize for Tree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(2 + usize::from(self.name().is_some())))?;
        self.name().into_iter().try_for_each(|name| object.serialize_entry("file", name))?;
        object.serialize_entry("tree", &self.root())?;
        object.serialize_entry("diagnostics", &Json::diagnostics(self.diagnostics(), self.text()))?;
        object.end()
    }
}

/// An element, and how many of the nodes above it are being serialised.
struct Nested<'t>(Element<'t>, usize);

/// The children of a node at some depth.
struct Children<'t>(Node<'t>, usize);

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = match self.0 {
            Element::Token(token) => return token.serialize(serializer),
            Element::Node(node) if self.1 < MAX_DEPTH => node,
            Element::Node(_) => {
                return Err(Error::custom(format_args!("the tree is over the limit of {MAX_DEPTH} levels for serde")));
            }
        };
        // Binary formats need the count first.
        let members = objects::node(node);
        let mut object = serializer.serialize_map(Some(members.len() + 1))?;
        members.iter().try_for_each(|(name, value)| object.serialize_entry(name, value))?;
        object.serialize_entry(objects::CHILDREN, &Children(node, self.1))?;
        object.end()
    }
}

impl Serialize for Children<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.children_with_trivia().map(|child| Nested(child, self.1 + 1)))
    }
}

/// Each type is serialised as the value that its expression makes of it.
macro_rules! serialize_as {
    ($($(#[$doc:meta])* $subject:ty: |$this:ident| $value:expr;)+) => {$(
        $(#[$doc])*
        impl Serialize for $subject {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                $value.serialize(serializer)
            }
        }
    )+};
}

serialize_as! {
    /// As [`Json::node`].
    Node<'_>: |node| Nested(Element::Node(*node), 0);
    Element<'_>: |element| Nested(*element, 0);
    Token<'_>: |token| objects::token(*token);
    OwnedTree: |owned| owned.tree();
}
