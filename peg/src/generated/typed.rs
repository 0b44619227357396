//! The types in a generated module's API that are the same for every grammar. `K` is its `TokenKind`.

use std::marker::PhantomData;
use std::ops::Range;

use super::views::{Cast, field_of};
use crate::{Children, Diagnostic, Kind, Node, Tokens};

/// A token whose kind is a generated enum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<'a, K> {
    kind: K,
    text: &'a str,
    start: u32,
    missing: bool,
}

impl<'a, K: From<Kind>> Token<'a, K> {
    /// The text is given apart, since it may outlive the tree.
    pub(super) fn of_tree(token: crate::Token<'_>, text: &'a str) -> Self {
        Self { kind: token.kind_id().into(), text, start: token.span().start as u32, missing: token.is_missing() }
    }
}

impl<'a, K> Token<'a, K> {
    /// Its kind.
    pub fn kind(self) -> K {
        self.kind
    }

    /// Its text.
    pub fn text(self) -> &'a str {
        self.text
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.text.len()
    }

    /// Whether recovery supplied it. Its text is then empty.
    pub fn is_missing(self) -> bool {
        self.missing
    }
}

/// The tokens of a text in order, without trivia unless it is [asked for](Self::with_trivia).
#[derive(Clone, Debug)]
pub struct Lexer<'a, K> {
    tokens: Tokens<'a>,
    next: usize,
    trivia: bool,
    kind: PhantomData<K>,
}

impl<'a, K> Lexer<'a, K> {
    #[doc(hidden)]
    pub fn new(tokens: Tokens<'a>) -> Self {
        Self { tokens, next: 0, trivia: false, kind: PhantomData }
    }

    /// Yields trivia too, so that the tokens spell the text.
    pub fn with_trivia(self) -> Self {
        Self { trivia: true, ..self }
    }

    /// The lexical errors of the whole text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        crate::lexical_diagnostics(&self.tokens)
    }
}

impl<'a, K: From<Kind>> Iterator for Lexer<'a, K> {
    type Item = Token<'a, K>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let token = self.tokens.get(self.next)?;
            self.next += 1;
            if self.trivia || !token.is_trivia() {
                let (kind, start) = (token.kind_id().into(), token.span().start as u32);
                return Some(Token { kind, text: token.text(), start, missing: false });
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let rest = self.tokens.len() - self.next;
        (if self.trivia { rest } else { 0 }, Some(rest))
    }
}

/// A child in a field that can hold both nodes and tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Child<N, T> {
    /// The view of a node.
    Node(N),
    /// A token.
    Token(T),
}

/// The children in a field that can hold several.
#[derive(Clone, Debug)]
pub struct Many<'t, T> {
    children: Children<'t>,
    field: u16,
    item: PhantomData<T>,
}

impl<'t, T> Many<'t, T> {
    pub(super) fn new(node: Node<'t>, field: u16) -> Self {
        Self { children: node.children(), field, item: PhantomData }
    }
}

impl<'t, T: Cast<'t>> Iterator for Many<'t, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.children.by_ref().filter(|&child| field_of(child) == self.field).find_map(T::cast)
    }
}

impl<'t, T: Cast<'t>> DoubleEndedIterator for Many<'t, T> {
    fn next_back(&mut self) -> Option<T> {
        self.children.by_ref().rev().filter(|&child| field_of(child) == self.field).find_map(T::cast)
    }
}

/// Where a visitor goes after it has entered a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Visit {
    /// Into the node.
    Children,
    /// Past what is in the node, straight to leaving it.
    Skip,
    /// Nowhere: the visit ends.
    Stop,
}
