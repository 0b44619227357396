//! The outline of a file, and the ranges that a selection grows through.

use std::cmp::Reverse;

use super::Span;
use crate::{Element, Tree};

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
}

impl Heading {
    pub(super) fn new(kind: &str, name: Element<'_>, whole: Element<'_>) -> Self {
        let (name, whole) = (name.span(), whole.span());
        Self { kind: kind.to_owned(), span: whole.start.min(name.start)..whole.end.max(name.end), name, depth: 0 }
    }
}

/// Puts headings in order, with their depths. Of several with one name, the last counts.
pub fn arrange(mut headings: Vec<Heading>) -> Vec<Heading> {
    headings.retain(|heading| !heading.name.is_empty());
    headings.reverse();
    headings.sort_by_key(|heading| heading.name.start);
    headings.dedup_by_key(|heading| heading.name.start);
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
