//! The fast path: runs the DFA over whole blocks with no branch, then collects the tokens.
//!
//! The lanes of a block run side by side to hide the latency of the table lookup. Each but the first
//! guesses its state, and is then run again from the true one until the two agree. The result is the
//! state after every byte, which says where tokens began and where the exact scanner must take over.

use super::NONE;
use super::exact::Exact;
use super::vector::{CHUNK, LaneTable, Recorder, State, States};
use crate::Tokens;

const LANES: usize = 8;
/// Not a power of two, which would put all the lanes in the same sets of the cache.
const LONG_LANE: usize = 1000;
const MIDDLE_LANE: usize = 232;
const SHORT_LANE: usize = 56;
/// Less text than a block of short lanes goes through fewer lanes, this much at a time.
const LAST_BLOCK: usize = 3 * CHUNK;
const LAST_LANES: usize = 4;

/// Scans as far as it can. The exact scanner finishes whatever is left.
#[inline]
pub(super) fn scan<'a>(table: &LaneTable, exact: &mut Exact<'a>, tokens: &mut Tokens<'a>) {
    while exact.mode() != 0 && tokens.end() < tokens.text.len() {
        exact.step(tokens);
    }
    let mut run = Run { table, offset: tokens.end(), state: table.start(), exact, tokens };
    if run.rest() >= LANES * SHORT_LANE {
        run.blocks::<LONG_LANE, { LANES * LONG_LANE + 1 }>();
        run.blocks::<MIDDLE_LANE, { LANES * MIDDLE_LANE + 1 }>();
        run.blocks::<SHORT_LANE, { LANES * SHORT_LANE + 1 }>();
    }
    while run.rest() > 0 {
        let mut recorder = Recorder::<{ LAST_BLOCK + 1 }>::new(table);
        let bytes = &run.tokens.text.as_bytes()[run.offset..][..run.rest().min(LAST_BLOCK)];
        run.collect(recorder.run::<LAST_LANES>(run.state, bytes, || bytes.len() / (2 * LAST_LANES) * 2));
    }
    let last = run.state.terminal();
    if last != NONE {
        tokens.push(last, tokens.text.len());
    }
}

struct Run<'r, 'a> {
    table: &'r LaneTable,
    exact: &'r mut Exact<'a>,
    tokens: &'r mut Tokens<'a>,
    /// Where the next block starts, and the state there.
    offset: usize,
    state: State<'r>,
}

impl<'r> Run<'r, '_> {
    fn rest(&self) -> usize {
        self.tokens.text.len() - self.offset
    }

    #[inline(never)]
    fn blocks<const LANE: usize, const STATES: usize>(&mut self) {
        if self.rest() < LANES * LANE {
            return;
        }
        let mut recorder = Recorder::<STATES>::new(self.table);
        while let Some(bytes) = self.tokens.text.as_bytes().get(self.offset..self.offset + LANES * LANE) {
            self.collect(recorder.run::<LANES>(self.state, bytes, || LANE));
        }
    }

    /// Turns the states of the block at `self.offset` into tokens, and moves on.
    #[inline]
    fn collect(&mut self, states: States<'r, '_>) {
        let (start, end) = (self.offset, self.offset + states.len());
        self.reserve(states.len());
        let mut from = 0;
        while let Some(trouble) = states.collect(from, start as u32, &mut self.tokens.terminals, &mut self.tokens.ends)
        {
            // The recorded states hold again from any token start that they and the exact scanner share.
            loop {
                self.exact.step(self.tokens);
                let offset = self.tokens.end();
                let in_step = self.exact.mode() == 0 && offset >= start + trouble;
                if offset == self.tokens.text.len() || in_step && offset >= end {
                    (self.offset, self.state) = (offset, self.table.start());
                    return;
                }
                if in_step && states.begins_token(offset - start) {
                    from = offset - start + 1;
                    break;
                }
            }
        }
        (self.offset, self.state) = (end, states.last());
    }

    /// Makes room for a block's tokens, and for the rest of the text if it is as dense as what came before.
    #[inline]
    fn reserve(&mut self, block: usize) {
        let (count, needed) = (self.tokens.len(), block.next_multiple_of(CHUNK));
        if self.tokens.ends.capacity() - count < needed {
            let expected = (count as u64 * self.rest() as u64 / (self.offset as u64 + 1)) as usize;
            let more = needed + (expected + expected / 8).max(count / 4);
            self.tokens.terminals.reserve_exact(more);
            self.tokens.ends.reserve_exact(more);
        }
    }
}
