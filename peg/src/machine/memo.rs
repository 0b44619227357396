//! The memo table: for each position, a short chain of what is known there.

/// How a call or a loop ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    /// It matched up to `end`, and yielded the log's entries from `from` to `to`.
    Matched { end: u32, from: u32, to: u32 },
    /// It failed, last at this position.
    Failed { at: u32 },
    /// It raised an error, inside a lookahead.
    Raised,
}

#[derive(Debug)]
struct Record {
    key: u32,
    position: u32,
    /// One more than the index of the position's previous record, or 0.
    previous: u32,
    outcome: Outcome,
}

#[derive(Debug, Default)]
pub(crate) struct Table {
    /// For each position, one more than the index of its last record, or 0.
    heads: Vec<u32>,
    records: Vec<Record>,
}

impl Table {
    #[inline]
    pub(crate) fn get(&self, key: u32, position: u32) -> Option<Outcome> {
        let mut link = *self.heads.get(position as usize)?;
        loop {
            let record = &self.records[link.checked_sub(1)? as usize];
            if record.key == key {
                return Some(record.outcome);
            }
            link = record.previous;
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: u32, position: u32, outcome: Outcome) {
        if self.heads.len() <= position as usize {
            self.heads.resize(position as usize + 64, 0);
        }
        let previous = std::mem::replace(&mut self.heads[position as usize], self.records.len() as u32 + 1);
        self.records.push(Record { key, position, previous, outcome });
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    /// Forgets all but the first `len` records.
    pub(crate) fn truncate(&mut self, len: usize) {
        for record in self.records.drain(len..).rev() {
            self.heads[record.position as usize] = record.previous;
        }
    }
}
