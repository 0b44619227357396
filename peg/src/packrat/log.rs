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
//! 4  Group op, tokens 1..2, from 4      nor can a token, which has no entry
//! 5  Node  call, tokens 0..2, from 0
//! ```
//!
//! The entries inside one are read from the last: each says where it begins, and its sibling ends just before.

use alloc::vec::Vec;
use core::ops::Range;

use crate::ids::{FieldId, Mark, Position, ShapeId, TerminalId};

/// An entry, decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    /// A node, which holds the entries from `first` up to itself.
    Node { shape: ShapeId, field: FieldId, tokens: Range<Position>, first: Mark },
    /// Makes no node, and gives its field to the children in it that have none.
    Group { field: FieldId, tokens: Range<Position>, first: Mark },
    /// Stands for the entries in `shown`, in place of those from `first` up to itself.
    Link { shown: Range<Mark>, first: Mark },
    /// A token that the parser chose.
    Contextual(ContextualToken),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ContextualToken {
    pub terminal: TerminalId,
    pub field: FieldId,
    /// The positions before and after it.
    pub tokens: Range<Position>,
}

/// An entry in 16 bytes. A tag that is none of the three below is the shape of a node.
#[derive(Clone, Copy, Debug)]
struct Packed {
    tag: u16,
    field: FieldId,
    start: u32,
    end: u32,
    first: u32,
}

const GROUP: u16 = u16::MAX;
const LINK: u16 = u16::MAX - 1;
/// A token holds no entries, so its `first` is free for its terminal.
const CONTEXTUAL: u16 = u16::MAX - 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    entries: Vec<Packed>,
    /// The entries before this one are shared, and neither change nor go.
    pinned: Mark,
}

impl Log {
    /// With room for an entry for each token, trivia included, which few grammars outgrow. It is then over half of
    /// a tree's memory, so that glibc keeps that memory for the next parse and does not fault it in again.
    #[inline]
    pub(crate) fn for_tokens(count: usize) -> Self {
        Self { entries: Vec::with_capacity(count + 4), pinned: Mark::default() }
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        Mark::new(self.entries.len())
    }

    #[inline(always)]
    fn push(&mut self, tag: u16, field: FieldId, tokens: Range<Position>, first: u32) {
        self.entries.push(Packed { tag, field, start: tokens.start.0, end: tokens.end.0, first });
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
            Some(last) if !shared && last.tag < CONTEXTUAL => last.field = field,
            _ => self.group(field, first, tokens),
        }
    }

    #[inline(always)]
    pub(crate) fn contextual(&mut self, token: ContextualToken) {
        self.push(CONTEXTUAL, token.field, token.tokens, u32::from(token.terminal.0));
    }

    /// Undoes everything since `mark`.
    #[inline(always)]
    pub(crate) fn rewind(&mut self, mark: Mark) {
        if mark >= self.pinned { self.entries.truncate(mark.index()) } else { self.replace(mark, mark..mark) }
    }

    /// Puts some pinned entries in place of everything since `mark`.
    #[inline]
    pub(crate) fn replace(&mut self, mark: Mark, shown: Range<Mark>) {
        debug_assert!(shown.end <= self.pinned);
        self.entries.truncate(self.pinned.max(mark).index());
        if shown != (mark..self.mark()) {
            let (start, end) = (shown.start.0, shown.end.0);
            self.entries.push(Packed { tag: LINK, field: FieldId::NONE, start, end, first: mark.0 });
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

    #[inline]
    pub(crate) fn entry(&self, index: Mark) -> Entry {
        let Packed { tag, field, start, end, first } = self.entries[index];
        let tokens = Position(start)..Position(end);
        match tag {
            GROUP => Entry::Group { field, tokens, first: Mark(first) },
            LINK => Entry::Link { shown: Mark(start)..Mark(end), first: Mark(first) },
            CONTEXTUAL => Entry::Contextual(ContextualToken { terminal: TerminalId(first as u16), field, tokens }),
            shape => Entry::Node { shape: ShapeId(shape), field, tokens, first: Mark(first) },
        }
    }

    /// The index of the last node, which in a finished log is the root.
    pub(crate) fn root(&self) -> Mark {
        let mut end = self.mark();
        loop {
            let last = Mark(end.0 - 1);
            end = match self.entry(last) {
                Entry::Link { shown, first } if shown.is_empty() => first,
                Entry::Link { shown, .. } => shown.end,
                // The border after a start rule that passes through to an imported one.
                Entry::Contextual(_) => last,
                Entry::Node { .. } | Entry::Group { .. } => return last,
            };
        }
    }

    /// The contextual tokens that no link hides, in order.
    pub(crate) fn contextual_tokens(&self) -> Vec<ContextualToken> {
        let (mut tokens, mut pending) = (Vec::new(), alloc::vec![Mark(0)..self.mark()]);
        while let Some(Range { start, end }) = pending.pop() {
            let stretch = &self.entries[start.index()..end.index()];
            let Some(offset) = stretch.iter().rposition(|entry| matches!(entry.tag, LINK | CONTEXTUAL)) else {
                continue;
            };
            let index = Mark::new(start.index() + offset);
            match self.entry(index) {
                Entry::Link { shown, first } => pending.extend([start..first.max(start), shown]),
                Entry::Contextual(token) => {
                    tokens.push(token);
                    pending.push(start..index);
                }
                Entry::Node { .. } | Entry::Group { .. } => unreachable!("the search passes over these"),
            }
        }
        tokens.reverse();
        tokens
    }

    /// Gives every position its new number.
    pub(crate) fn renumber(&mut self, numbers: &[Position]) {
        for entry in self.entries.iter_mut().filter(|entry| entry.tag != LINK) {
            (entry.start, entry.end) = (numbers[Position(entry.start)].0, numbers[Position(entry.end)].0);
        }
    }
}
