//! The scanner's output.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::{Fault, Scanner, Terminal};

/// A kind of token, by its number in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Kind(u16);

impl Kind {
    /// The kind of a run of characters at which no token starts.
    pub const ERROR: Self = Self(0);

    /// The kind's number. It changes when the grammar does.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Terminal {
    /// Its kind.
    #[inline]
    pub fn kind_id(&self) -> Kind {
        Kind(self.kind)
    }
}

/// All the tokens of a text, trivia included. Together they spell the text exactly.
#[derive(Clone)]
pub struct Tokens<'a> {
    pub(crate) scanner: &'a Scanner,
    pub(crate) text: &'a str,
    /// A terminal is a kind, or a soft keyword that refines one.
    pub(crate) terminals: Vec<u16>,
    pub(crate) ends: Vec<u32>,
    pub(crate) faults: Vec<Fault>,
}

impl<'a> Tokens<'a> {
    /// The number of tokens, trivia included.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no token.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Whether the text has no lexical error.
    pub fn is_ok(&self) -> bool {
        self.faults.is_empty()
    }

    /// The text that was scanned.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The token at this index.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Token<'a>> {
        let terminal = *self.terminals.get(index)?;
        let (start, end) = (self.start(index) as u32, self.ends[index]);
        Some(Token { scanner: self.scanner, source: self.text, terminal, start, end })
    }

    /// The index of the token that holds this byte, or [`Tokens::len`] at the end of the text.
    pub fn index_at(&self, offset: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= offset)
    }

    /// The tokens in order.
    pub fn iter(&self) -> TokenIter<'_, 'a> {
        TokenIter { tokens: self, indices: 0..self.len() }
    }

    /// Where the token at this index starts; past the last, where that one ends.
    #[doc(hidden)]
    #[inline]
    pub fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)
    }

    /// The same tokens, borrowing copies of their scanner and their text.
    #[doc(hidden)]
    pub fn rebind<'b>(self, scanner: &'b Scanner, text: &'b str) -> Tokens<'b> {
        Tokens { scanner, text, terminals: self.terminals, ends: self.ends, faults: self.faults }
    }

    /// A copy with an empty token of each of these terminals before the token with that index. The indices rise.
    #[doc(hidden)]
    pub fn with_empty(&self, additions: &[(usize, u16)]) -> Self {
        let (mut copy, mut copied) = (Self { faults: self.faults.clone(), ..self.none() }, 0);
        copy.terminals.reserve_exact(self.len() + additions.len());
        copy.ends.reserve_exact(self.len() + additions.len());
        for (index, terminal) in additions.iter().map(|&(index, it)| (index, Some(it))).chain([(self.len(), None)]) {
            copy.terminals.extend_from_slice(&self.terminals[copied..index]);
            copy.ends.extend_from_slice(&self.ends[copied..index]);
            terminal.into_iter().for_each(|terminal| copy.push(terminal, self.start(index)));
            copied = index;
        }
        copy
    }

    /// No tokens yet, of the same text.
    #[doc(hidden)]
    pub fn none(&self) -> Self {
        Self { terminals: Vec::new(), ends: Vec::new(), faults: Vec::new(), ..*self }
    }

    #[doc(hidden)]
    #[inline]
    pub fn scanner(&self) -> &'a Scanner {
        self.scanner
    }

    #[doc(hidden)]
    #[inline]
    pub fn terminals(&self) -> &[u16] {
        &self.terminals
    }

    #[doc(hidden)]
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    #[inline]
    pub(crate) fn push(&mut self, terminal: u16, end: usize) {
        self.terminals.push(terminal);
        self.ends.push(end as u32);
    }

    /// Where the last token ends.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}

impl fmt::Debug for Tokens<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self).finish()
    }
}

impl<'t, 'a> IntoIterator for &'t Tokens<'a> {
    type Item = Token<'a>;
    type IntoIter = TokenIter<'t, 'a>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The iterator of [`Tokens::iter`].
#[derive(Clone, Debug)]
pub struct TokenIter<'t, 'a> {
    tokens: &'t Tokens<'a>,
    indices: Range<usize>,
}

impl<'a> Iterator for TokenIter<'_, 'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        self.tokens.get(self.indices.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl DoubleEndedIterator for TokenIter<'_, '_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.tokens.get(self.indices.next_back()?)
    }
}

impl ExactSizeIterator for TokenIter<'_, '_> {}

/// One token.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    scanner: &'a Scanner,
    source: &'a str,
    terminal: u16,
    start: u32,
    end: u32,
}

impl<'a> Token<'a> {
    /// The kind as a number, for comparisons.
    #[inline]
    pub fn kind_id(self) -> Kind {
        self.scanner.terminal(self.terminal).kind_id()
    }

    /// The name of the kind: a lexeme's name, a literal in single quotes, or `ERROR`.
    pub fn kind(self) -> &'a str {
        &self.scanner.terminal(self.terminal).name
    }

    /// Whether rules do not see this token.
    pub fn is_trivia(self) -> bool {
        self.scanner.terminal(self.terminal).trivia
    }

    /// Whether the kind is a literal of a rule, which no lexeme names.
    pub fn is_literal(self) -> bool {
        self.kind().starts_with('\'')
    }

    /// The token's bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The token's text.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.source[self.span()]
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {:?} {:?}", self.kind(), self.span(), self.text())
    }
}
