//! The tree as it is built: a flat list, children before parents.
//!
//! Tokens have no entries: they are the positions in a node that no child covers. Wrapping a left operand
//! is one push, and backing up is a truncation, unless the memo table still refers to what would go.

/// The field of a child that has none.
pub const NO_FIELD: u16 = 0;

/// Makes no node, and gives its field to the children in it that have none.
pub(crate) const GROUP: u16 = u16::MAX;
/// Stands for the entries from `start` to `end`, and hides those from `first` up to itself.
pub(crate) const LINK: u16 = u16::MAX - 1;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// The alternative that made the node, [`GROUP`] or [`LINK`].
    pub shape: u16,
    pub field: u16,
    /// The positions that it covers.
    pub start: u32,
    pub end: u32,
    /// The first entry inside it, or itself. Its previous sibling is the entry before that.
    pub first: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Log {
    pub entries: Vec<Entry>,
    /// The entries before this one are shared, and neither change nor go.
    pinned: u32,
}

impl Log {
    /// With room for an entry for each token, trivia included, which few grammars outgrow. It is then over half of
    /// a tree's memory, so that glibc keeps that memory for the next parse and does not fault it in again.
    #[inline]
    pub(crate) fn for_input(input: &super::Input) -> Self {
        Self { entries: Vec::with_capacity(input.origin(input.len() - 1) + 4), pinned: 0 }
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> u32 {
        self.entries.len() as u32
    }

    #[inline(always)]
    pub(crate) fn node(&mut self, shape: u16, first: u32, start: u32, end: u32) {
        self.entries.push(Entry { shape, field: NO_FIELD, start, end, first });
    }

    /// Names everything since `first`.
    #[inline(always)]
    pub(crate) fn group(&mut self, field: u16, first: u32, start: u32, end: u32) {
        self.entries.push(Entry { shape: GROUP, field, start, end, first });
    }

    /// Names the one node made since `first`.
    #[inline(always)]
    pub(crate) fn name(&mut self, field: u16, first: u32, start: u32, end: u32) {
        let shared = self.mark() <= self.pinned;
        match self.entries.last_mut() {
            Some(last) if !shared && last.shape < LINK => last.field = field,
            _ => self.group(field, first, start, end),
        }
    }

    /// Undoes everything since `mark`.
    #[inline(always)]
    pub(crate) fn rewind(&mut self, mark: u32) {
        if mark >= self.pinned { self.entries.truncate(mark as usize) } else { self.replace(mark, 0, 0) }
    }

    /// Puts the pinned entries from `from` to `to` in place of everything since `mark`.
    #[inline]
    pub(crate) fn replace(&mut self, mark: u32, from: u32, to: u32) {
        self.entries.truncate(self.pinned.max(mark) as usize);
        if (mark, self.mark()) != (from, to) {
            self.entries.push(Entry { shape: LINK, field: NO_FIELD, start: from, end: to, first: mark });
        }
    }

    /// Keeps all entries so far, and returns their number.
    #[inline]
    pub(crate) fn pin(&mut self) -> u32 {
        self.pinned = self.mark();
        self.pinned
    }
}
