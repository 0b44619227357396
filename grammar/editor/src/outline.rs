//! The outline of a file, and the ranges that a selection grows through.

use std::cmp::Reverse;

use felys_peg::{Element, Tree};

use crate::Span;

/// An entry of a file's outline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    /// What follows `@definition.` in the query, such as `function`.
    pub kind: String,
    /// The bytes of its `@name`.
    pub name: Span,
    /// The bytes of all of it, the name included.
    pub span: Span,
    /// How many other headings it lies in.
    pub depth: usize,
    /// The bytes of each `@doc`.
    pub(crate) docs: Vec<Span>,
}

impl Heading {
    pub(crate) fn new(kind: &str, name: Element<'_>, whole: Element<'_>, docs: Vec<Span>) -> Self {
        let (name, whole) = (name.span(), whole.span());
        Self { kind: kind.to_owned(), span: whole.start.min(name.start)..whole.end.max(name.end), name, depth: 0, docs }
    }
}

/// Puts headings in order, with their depths. Of several with one name, that of the last pattern counts.
pub fn arrange(mut found: Vec<(usize, Heading)>) -> Vec<Heading> {
    found.reverse();
    found.sort_by_key(|(pattern, heading)| (heading.name.start, Reverse(*pattern)));
    let mut headings = Vec::from_iter(found.into_iter().map(|(_, heading)| heading).filter(|it| !it.name.is_empty()));
    headings.dedup_by(|other, kept| {
        let is_same = other.name.start == kept.name.start;
        if is_same && kept.docs.is_empty() {
            kept.docs = std::mem::take(&mut other.docs);
        }
        is_same
    });
    headings.sort_by_key(|heading| (heading.span.start, Reverse(heading.span.end)));
    let mut open: Vec<Span> = Vec::new();
    for heading in &mut headings {
        while open.pop_if(|outer| outer.end < heading.span.end || *outer == heading.span).is_some() {}
        heading.depth = open.len();
        open.push(heading.span.clone());
    }
    headings
}

pub fn selections(tree: &Tree<'_>, offset: usize) -> Vec<Span> {
    let around = [Some(offset), offset.checked_sub(1)].into_iter().flatten().filter_map(|byte| tree.token_at(byte));
    // Between two tokens, a word goes before a mark, and that before white space.
    let token =
        around.min_by_key(|token| (token.text().trim().is_empty(), !token.text().contains(char::is_alphanumeric)));
    let Some(token) = token else { return vec![tree.root().span()] };
    let own = Some(token.span()).filter(|_| !token.text().trim().is_empty());
    let mut spans: Vec<Span> = own.into_iter().chain(token.ancestors().map(|node| node.span())).collect();
    spans.dedup();
    spans
}
