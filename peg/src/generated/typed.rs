//! The types in a generated module's API that are the same for every grammar. `K` is its `TokenKind`.

use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Range;

use crate::tree::Siblings;
use crate::{Diagnostic, Element, FieldId, Kind, Lines, Location, Node, Tokens};

/// What a child can be read as.
pub trait Cast<'t>: Sized {
    /// `None` if the child is something else.
    fn cast(element: Element<'t>) -> Option<Self>;
}

/// The number of a child's field. A separator has none.
#[inline]
pub(super) fn field_of(child: Element<'_>) -> u16 {
    child.field_id().unwrap_or(FieldId::NONE).0
}

/// A token whose kind is a generated enum. Two are equal when their kinds, texts and places are.
#[derive(Clone, Copy)]
pub struct Token<'a, K> {
    kind: K,
    /// The whole text.
    source: &'a str,
    start: u32,
    end: u32,
    missing: bool,
    in_tree: Option<crate::Token<'a>>,
}

impl<'a, K: From<Kind>> Token<'a, K> {
    pub(super) fn in_tree(token: crate::Token<'a>) -> Self {
        Self { in_tree: Some(token), ..Self::outliving_tree(token, token.parent().tree().text()) }
    }

    pub(super) fn outliving_tree(token: crate::Token<'_>, source: &'a str) -> Self {
        Self { missing: token.is_missing(), ..Self::new(token.kind_id(), source, token.span()) }
    }

    #[inline]
    fn new(kind: Kind, source: &'a str, span: Range<usize>) -> Self {
        Self {
            kind: kind.into(),
            source,
            start: span.start as u32,
            end: span.end as u32,
            missing: false,
            in_tree: None,
        }
    }
}

impl<K: PartialEq> PartialEq for Token<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl<K: Eq> Eq for Token<'_, K> {}

impl<K: Hash> Hash for Token<'_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl<K: fmt::Debug> fmt::Debug for Token<'_, K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, text, start, missing) = self.key();
        let mut fields = formatter.debug_struct("Token");
        fields.field("kind", kind).field("text", &text).field("start", &start).field("missing", &missing).finish()
    }
}

impl<'a, K> Token<'a, K> {
    fn key(&self) -> (&K, &'a str, u32, bool) {
        (&self.kind, &self.source[self.start as usize..self.end as usize], self.start, self.missing)
    }

    /// The same token in its tree, with its siblings and ancestors. One from the lexer alone has none, and nor has one
    /// that an action is given, which outlives the tree.
    pub fn untyped(self) -> Option<crate::Token<'a>> {
        self.in_tree
    }

    /// The node that holds it, if it is [in a tree](Self::untyped).
    pub fn parent(self) -> Option<Node<'a>> {
        self.in_tree.map(crate::Token::parent)
    }

    /// The line and column at which it starts. Outside a tree this reads the text before it, so for many tokens use
    /// [`Lines`].
    pub fn location(self) -> Location {
        let before = &self.source[..self.start as usize];
        self.in_tree.map_or_else(|| Lines::new(before).locate(before.len()), crate::Token::location)
    }

    /// Its kind.
    pub fn kind(self) -> K {
        self.kind
    }

    /// Its text.
    pub fn text(self) -> &'a str {
        self.key().1
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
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
                return Some(Token::new(token.kind_id(), self.tokens.text(), token.span()));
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
    children: Siblings<'t>,
    field: u16,
    item: PhantomData<T>,
}

impl<'t, T> Many<'t, T> {
    #[inline]
    pub(super) fn new(node: Node<'t>, field: u16) -> Self {
        Self { children: Siblings::of(node), field, item: PhantomData }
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
