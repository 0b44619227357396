//! The members of each kind of object, in order. This is the only place that names them.

use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use felys_lexer::Token as RawToken;

use super::{Member, Value};
use crate::diagnostic::{Diagnostic, Fix, Lines, Location, Note};
use crate::tree::{Node, Token};

/// The last member of a node, which follows those of [`node`].
pub(super) const CHILDREN: &str = "children";

#[cfg(feature = "serde")]
pub(super) fn file<'a>(name: Option<&'a str>, root: Option<Node<'a>>, diagnostics: Value<'a>) -> Value<'a> {
    let (name, root) = (name.map(|name| ("file", text(name))), root.map(|root| ("tree", Value::Node(root))));
    Value::Object(name.into_iter().chain(root).chain([("diagnostics", diagnostics)]).collect())
}

pub(super) fn node(node: Node<'_>) -> impl Iterator<Item = Member<'_>> {
    element(node.kind(), node.field(), node.span())
}

pub(super) fn token(token: Token<'_>) -> impl Iterator<Item = Member<'_>> {
    element(token.kind(), token.field(), token.span())
        .chain([("text", text(token.text()))])
        .chain(flag("trivia", token.is_trivia()))
        .chain(flag("missing", token.is_missing()))
}

pub(super) fn raw_token(token: RawToken<'_>) -> impl Iterator<Item = Member<'_>> {
    element(token.kind(), None, token.span())
        .chain([("text", text(token.text()))])
        .chain(flag("trivia", token.is_trivia()))
}

/// Without the lines of its text, a diagnostic has no `line` and `column`.
pub(super) fn diagnostic<'a>(diagnostic: &'a Diagnostic, lines: Option<&Lines<'_>>) -> Vec<Member<'a>> {
    let mut members = vec![
        ("severity", Value::Text(diagnostic.severity.to_string().into())),
        ("code", text(diagnostic.code)),
        ("message", text(&diagnostic.message)),
    ];
    members.extend(place(&diagnostic.span, lines));
    members.extend(list("expected", diagnostic.expected.iter().map(|item| text(item))));
    members.extend(diagnostic.help.as_deref().map(|help| ("help", text(help))));
    members.extend(list("labels", diagnostic.notes.iter().map(|note| label(note, lines))));
    members.extend(diagnostic.fix.as_ref().map(|it| ("fix", fix(it))));
    members
}

fn label<'a>(note: &'a Note, lines: Option<&Lines<'_>>) -> Value<'a> {
    Value::Object(place(&note.span, lines).into_iter().chain([("message", text(&note.message))]).collect())
}

fn fix(fix: &Fix) -> Value<'_> {
    let edits = fix.edits.iter().map(|edit| Value::Object(vec![span(&edit.span), ("text", text(&edit.text))]));
    Value::Object(vec![("message", text(&fix.message)), ("edits", Value::List(edits.collect()))])
}

fn element<'a>(kind: &'a str, field: Option<&'a str>, range: Range<usize>) -> impl Iterator<Item = Member<'a>> {
    [Some(("kind", text(kind))), field.map(|field| ("field", text(field))), Some(span(&range))].into_iter().flatten()
}

/// `span`, `line` and `column`.
fn place<'a>(range: &Range<usize>, lines: Option<&Lines<'_>>) -> Vec<Member<'a>> {
    [span(range)].into_iter().chain(lines.into_iter().flat_map(|lines| location(lines.locate(range.start)))).collect()
}

pub(super) fn location<'a>(Location { line, column }: Location) -> [Member<'a>; 2] {
    [("line", Value::Number(line)), ("column", Value::Number(column))]
}

fn span<'a>(range: &Range<usize>) -> Member<'a> {
    ("span", Value::Pair([range.start, range.end]))
}

fn text(text: &str) -> Value<'_> {
    Value::Text(text.into())
}

/// A member that is left out when it is false.
fn flag<'a>(name: &'static str, value: bool) -> Option<Member<'a>> {
    value.then_some((name, Value::True))
}

/// A member that is left out when it is empty.
fn list<'a>(name: &'static str, items: impl Iterator<Item = Value<'a>>) -> Option<Member<'a>> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then_some((name, Value::List(items)))
}
