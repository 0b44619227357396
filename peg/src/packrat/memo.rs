//! The memo table: what is known of calls and loops at each position.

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
pub(crate) struct MemoKey {
    subject: u32,
    /// What the aligned lists around it hide, or 0.
    margin: u32,
}

impl MemoKey {
    #[inline(always)]
    pub(crate) fn call(procedure: ProcedureId, in_lookahead: bool, margin: u32) -> Self {
        Self { subject: u32::from(procedure.0) << 2 | u32::from(in_lookahead), margin }
    }

    /// The rest of the loop that has this head.
    pub(crate) fn rest_of_loop(head: Address, in_lookahead: bool, margin: u32) -> Self {
        Self { subject: head.0 << 2 | 0b10 | u32::from(in_lookahead), margin }
    }
}

#[derive(Debug)]
struct Record {
    key: MemoKey,
    position: Position,
    /// One more than the index of the chain's previous record, or 0.
    previous: u32,
    outcome: Outcome,
}

/// A result of fewer tokens is found again faster than it is stored. That cannot make a parse much slower, since one
/// that has done too much work memoises everything.
const FEWEST_TOKENS: usize = 8;
const FEWEST_CHAINS: usize = 64;

#[inline(always)]
pub(crate) fn is_worth_memoising(tokens: usize) -> bool {
    tokens >= FEWEST_TOKENS
}

#[inline(always)]
fn bit_of(position: Position) -> (usize, u64) {
    (position.index() / 64, 1 << (position.index() % 64))
}

#[derive(Debug, Default)]
pub(crate) struct MemoTable {
    /// For each chain, one more than the index of its last record, or 0. Their number is a power of two, and a
    /// position is in the chain of its low bits.
    heads: Vec<u32>,
    records: Vec<Record>,
    /// A bit for each position that may have a record. Most have none, and need no look at their chain.
    used: Vec<u64>,
}

impl MemoTable {
    #[inline(always)]
    fn chain(&self, position: Position) -> usize {
        position.index() & self.heads.len().wrapping_sub(1)
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: MemoKey, position: Position) -> Option<Outcome> {
        let (word, bit) = bit_of(position);
        if self.used.get(word)? & bit == 0 {
            return None;
        }
        let mut link = self.heads[self.chain(position)];
        loop {
            let record = &self.records[link.checked_sub(1)? as usize];
            if (record.key, record.position) == (key, position) {
                return Some(record.outcome);
            }
            link = record.previous;
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: MemoKey, position: Position, outcome: Outcome) {
        if self.records.len() == self.heads.len() {
            self.double_chains();
        }
        let (word, bit) = bit_of(position);
        if word >= self.used.len() {
            self.used.resize(2 * word + 1, 0);
        }
        self.used[word] |= bit;
        self.records.push(Record { key, position, previous: 0, outcome });
        self.link(self.records.len() - 1);
    }

    #[inline]
    fn link(&mut self, record: usize) {
        let chain = self.chain(self.records[record].position);
        self.records[record].previous = core::mem::replace(&mut self.heads[chain], record as u32 + 1);
    }

    #[cold]
    fn double_chains(&mut self) {
        self.heads = alloc::vec![0; FEWEST_CHAINS.max(2 * self.heads.len())];
        (0..self.records.len()).for_each(|record| self.link(record));
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    /// Forgets all but the first `len` records.
    pub(crate) fn truncate(&mut self, len: usize) {
        while self.records.len() > len
            && let Some(record) = self.records.pop()
        {
            let chain = self.chain(record.position);
            self.heads[chain] = record.previous;
        }
    }
}
