//! The memo table: for each position, a short chain of what is known there.

use alloc::vec::Vec;

use crate::ids::{Address, Mark, Position, ProcedureId};

/// Which results the parser remembers. It never changes a tree or a message, only the time taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Memo {
    /// The rules that backtracking is likely to enter twice, and everything once a parse has done too much work.
    #[default]
    Auto,
    /// Every call and loop.
    All,
    /// Nothing, which may take exponential time.
    None,
}

/// How a call or a loop ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    /// It matched up to `end`, and yielded the log's entries from `from` to `to`.
    Matched { end: Position, from: Mark, to: Mark },
    /// It failed, last at this position.
    Failed { at: Position },
    /// It raised an error, inside a lookahead.
    Raised,
}

impl Outcome {
    pub(crate) fn end(self) -> Option<Position> {
        if let Self::Matched { end, .. } = self { Some(end) } else { None }
    }
}

/// What a result is the result of. Failures inside a lookahead are not noted, so its results are kept apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MemoKey(u32);

impl MemoKey {
    #[inline(always)]
    pub(crate) fn call(procedure: ProcedureId, in_lookahead: bool) -> Self {
        Self(u32::from(procedure.0) << 2 | u32::from(in_lookahead))
    }

    /// The rest of the loop that has this head.
    pub(crate) fn rest_of_loop(head: Address, in_lookahead: bool) -> Self {
        Self(head.0 << 2 | 0b10 | u32::from(in_lookahead))
    }
}

#[derive(Debug)]
struct Record {
    key: MemoKey,
    position: Position,
    /// One more than the index of the position's previous record, or 0.
    previous: u32,
    outcome: Outcome,
}

/// The list of positions grows by this many at a time.
const HEADROOM: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct MemoTable {
    /// For each position, one more than the index of its last record, or 0.
    heads: Vec<u32>,
    records: Vec<Record>,
}

impl MemoTable {
    #[inline]
    pub(crate) fn get(&self, key: MemoKey, position: Position) -> Option<Outcome> {
        let mut link = *self.heads.get(position.index())?;
        loop {
            let record = &self.records[link.checked_sub(1)? as usize];
            if record.key == key {
                return Some(record.outcome);
            }
            link = record.previous;
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: MemoKey, position: Position, outcome: Outcome) {
        if self.heads.len() <= position.index() {
            self.heads.resize(position.index() + HEADROOM, 0);
        }
        let previous = core::mem::replace(&mut self.heads[position], self.records.len() as u32 + 1);
        self.records.push(Record { key, position, previous, outcome });
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    /// Forgets all but the first `len` records.
    pub(crate) fn truncate(&mut self, len: usize) {
        for record in self.records.drain(len..).rev() {
            self.heads[record.position] = record.previous;
        }
    }
}
