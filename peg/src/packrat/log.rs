//! The tree as it is built: a flat list, children before parents.
//!
//! Tokens have no entries: they are the positions in a node that no child covers. So wrapping a left operand is
//! one push, and backing up is a truncation.
//!
//! The memo table refers to entries, which are then *pinned* and must stay. Backing up over them hides them behind a
//! link, and using them again is a link too. Here `call: target=name '(' ')' / target=name op='!'` reads `f !`,
//! and `name` is memoised:
//!
//! ```text
//! 0  Node  name, tokens 0..1            the first alternative begins, and this entry is pinned
//! 1  Link  hides 0.., shows nothing     it fails at `!`, and backs up
//! 2  Link  hides 2.., shows 0..1        the second alternative finds `name` in the memo table
//! 3  Group target, tokens 0..1, from 2  a shared entry cannot take the field itself
//! 4  Token op, tokens 1..2              nor can a token, which has no entry otherwise
//! 5  Node  call, tokens 0..2, from 0
//! ```
//!
//! The entries inside one are read from the last: each says where it begins, and its sibling ends just before.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ids::{FieldId, Mark, Position, ShapeId, TerminalId};

/// A token that the parser chose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ContextualToken {
    pub terminal: TerminalId,
    pub field: FieldId,
    /// The positions before and after it.
    pub tokens: Range<Position>,
}

/// An entry in 16 bytes. It holds the entries from `first` up to itself, and the positions from `start` to `end`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Entry {
    /// The shape of a node, or one of the tags below.
    pub tag: u16,
    pub field: FieldId,
    pub start: u32,
    pub end: u32,
    pub first: u32,
}

/// This plus its terminal is the tag of a [`ContextualToken`]. Every shape is less.
const CONTEXTUAL: u16 = 1 << 15;
/// Gives its field to one token.
const TOKEN: u16 = u16::MAX - 2;
/// Stands for the entries from `start` to `end`, in place of those that it holds.
pub(super) const LINK: u16 = u16::MAX - 1;
/// Makes no node, and gives its field to the children in it that have none.
const GROUP: u16 = u16::MAX;

impl Entry {
    #[inline(always)]
    pub(crate) fn is_node(&self) -> bool {
        self.tag < CONTEXTUAL
    }

    #[inline(always)]
    pub(crate) fn is_group(&self) -> bool {
        self.tag == GROUP
    }

    /// Gives its positions their new numbers. A border has none between its two, and is then an empty group.
    #[inline]
    pub(crate) fn renumber(&mut self, numbers: &[Position]) {
        (self.start, self.end) = (numbers[Position(self.start)].0, numbers[Position(self.end)].0);
        if self.start == self.end && !self.is_node() {
            self.tag = GROUP;
        }
    }

    #[inline]
    pub(crate) fn as_contextual(&self) -> Option<ContextualToken> {
        let (field, tokens) = (self.field, Position(self.start)..Position(self.end));
        let token = || ContextualToken { terminal: TerminalId(self.tag - CONTEXTUAL), field, tokens };
        (CONTEXTUAL..TOKEN).contains(&self.tag).then(token)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub(super) entries: Vec<Entry>,
    /// The entries before this one are shared, and neither change nor go.
    pub(super) pinned: Mark,
    /// In order, the indices of the links, and of some that backing up has removed.
    pub(super) links: Vec<Mark>,
}

impl Log {
    /// With room that few grammars outgrow, which costs nothing until it is touched. It is then over half of a tree's
    /// memory, so that glibc keeps that memory for the next parse and does not fault it in again.
    #[inline]
    pub(crate) fn for_tokens(count: usize) -> Self {
        Self { entries: Vec::with_capacity(count + (count / 2).min(1 << 20) + 8), ..Self::default() }
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        Mark::new(self.entries.len())
    }

    #[inline(always)]
    fn push(&mut self, tag: u16, field: FieldId, tokens: Range<Position>, first: u32) {
        self.entries.push(Entry { tag, field, start: tokens.start.0, end: tokens.end.0, first });
    }

    /// Makes a node of everything since `first`.
    #[inline(always)]
    pub(crate) fn node(&mut self, shape: ShapeId, first: Mark, tokens: Range<Position>) {
        debug_assert!(shape.0 < CONTEXTUAL && first <= self.mark());
        self.push(shape.0, FieldId::NONE, tokens, first.0);
    }

    /// Makes a node of the one token after a position of the first scan.
    #[inline(always)]
    pub(crate) fn leaf(&mut self, shape: ShapeId, field: FieldId, position: Position) {
        self.push(shape.0, field, position..position.plus_one(), self.mark().0);
    }

    /// Names the token between two positions.
    #[inline(always)]
    pub(crate) fn token(&mut self, field: FieldId, token: Range<Position>) {
        self.push(TOKEN, field, token, self.mark().0);
    }

    /// Names everything since `first`.
    #[inline(always)]
    pub(crate) fn group(&mut self, field: FieldId, first: Mark, tokens: Range<Position>) {
        self.push(GROUP, field, tokens, first.0);
    }

    /// Names the one node made since `first`.
    #[inline(always)]
    pub(crate) fn name(&mut self, field: FieldId, first: Mark, tokens: Range<Position>) {
        let shared = self.mark() <= self.pinned;
        match self.entries.last_mut() {
            Some(last) if !shared && last.is_node() => last.field = field,
            _ => self.group(field, first, tokens),
        }
    }

    #[inline(always)]
    pub(crate) fn contextual(&mut self, token: ContextualToken) {
        self.push(CONTEXTUAL + token.terminal.0, token.field, token.tokens, self.mark().0);
    }

    /// Undoes everything since `mark`.
    #[inline(always)]
    pub(crate) fn rewind(&mut self, mark: Mark) {
        if mark >= self.pinned { self.entries.truncate(mark.index()) } else { self.replace(mark, mark..mark) }
    }

    /// Puts some pinned entries in place of everything since `mark`.
    #[inline(never)]
    pub(crate) fn replace(&mut self, mark: Mark, shown: Range<Mark>) {
        debug_assert!(shown.end <= self.pinned);
        self.entries.truncate(self.pinned.max(mark).index());
        if shown != (mark..self.mark()) {
            let index = self.mark();
            while self.links.pop_if(|&mut link| link >= index).is_some() {}
            self.links.push(index);
            let (start, end) = (shown.start.0, shown.end.0);
            self.entries.push(Entry { tag: LINK, field: FieldId::NONE, start, end, first: mark.0 });
        }
    }

    /// Keeps all entries so far, and returns their number.
    #[inline]
    pub(crate) fn pin(&mut self) -> Mark {
        self.pinned = self.mark();
        self.pinned
    }

    /// Goes back to the moment at which [`Self::pin`] returned this.
    pub(crate) fn restore(&mut self, pinned: Mark) {
        debug_assert!(pinned <= self.pinned);
        self.entries.truncate(pinned.index());
        self.pinned = pinned;
    }
}
