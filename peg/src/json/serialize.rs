//! The `serde` feature: the same objects, for any serialiser.

use alloc::vec::Vec;

use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use super::{Json, Member, Value, objects};
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::errors::Errors;
use crate::tree::{Element, Node, OwnedTree, Token, Tree};

/// Serialisers recurse, so a deeper tree is an error and not a stack overflow. A debug build fits this in 1 MiB.
const MAX_DEPTH: usize = 500;

/// It fails on a tree that is over 500 nodes deep, which [`Display`](core::fmt::Display) does not.
impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::True => true.serialize(serializer),
            Self::Number(number) => number.serialize(serializer),
            Self::Pair(pair) => pair.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Object(members) => serializer.collect_map(members.iter().map(|(name, value)| (name, value))),
            Self::Node(node) => node.serialize(serializer),
            Self::Tokens(tokens) => {
                serializer.collect_seq(tokens.iter().map(|token| Self::Object(objects::raw_token(token).collect())))
            }
        }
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
        let members: Vec<Member<'_>> = objects::node(node).collect();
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
    Token<'_>: |token| Value::Object(objects::token(*token).collect());
    /// An object with the members `tree` and `diagnostics`, and first `file` if the tree has a name.
    Tree<'_>: |tree| objects::file(tree.name(), Some(tree.root()), Json::diagnostics(tree.diagnostics(), tree.text()).0);
    OwnedTree: |owned| owned.tree();
    /// An object with the member `diagnostics`, and first `file` if the text has a name.
    Errors: |errors| objects::file(errors.name(), None, Json::diagnostics(errors.diagnostics(), errors.text()).0);
    /// Without `line` and `column`, which take the text: [`Json::diagnostics`] has them.
    Diagnostic: |diagnostic| Value::Object(objects::diagnostic(diagnostic, None));
    Location: |location| Value::Object(objects::location(*location).into());
    Severity: |severity| alloc::format!("{severity}");
}
