//! The members of the objects of nodes and tokens, in order.

use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::json::objects::span;
use felys_diagnostic::json::{Member, Value};
use felys_scan::Token as RawToken;

use crate::tree::{Node, Token};

/// The last member of a node, which follows those of [`node`].
pub(super) const CHILDREN: &str = "children";

pub(super) fn node(node: Node<'_>) -> Vec<Member<'_>> {
    element(node.kind(), node.field(), node.span())
}

pub(super) fn token(token: Token<'_>) -> Value<'_> {
    leaf(element(token.kind(), token.field(), token.span()), token.text(), token.is_trivia(), token.is_missing())
}

pub(super) fn raw_token(token: RawToken<'_>) -> Value<'_> {
    leaf(element(token.kind(), None, token.span()), token.text(), token.is_trivia(), false)
}

fn element<'a>(kind: &'a str, field: Option<&'a str>, range: Range<usize>) -> Vec<Member<'a>> {
    let mut members = Vec::with_capacity(5);
    members.push(("kind", kind.into()));
    members.extend(field.map(|field| ("field", field.into())));
    members.push(span(&range));
    members
}

/// A flag is left out when it is false.
fn leaf<'a>(mut members: Vec<Member<'a>>, text: &'a str, is_trivia: bool, is_missing: bool) -> Value<'a> {
    members.push(("text", text.into()));
    members.extend(is_trivia.then_some(("trivia", Value::Flag(true))));
    members.extend(is_missing.then_some(("missing", Value::Flag(true))));
    Value::Object(members)
}
