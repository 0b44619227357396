//! The fast path: runs the DFA over whole blocks with no branch, then collects the tokens.
//!
//! The lanes of a block run side by side to hide the latency of the table lookup. Each but the first
//! guesses its state, and is then run again from the true one until the two agree. The result is the
//! state after every byte, which says where tokens began and where the exact scanner must take over.
//! After that scanner's token the states are mended in the same way.
//!
//! The table has no stack, and guesses the mode that a pop returns to. So the pushes and pops among the
//! collected tokens are replayed on the real stack, and the exact scanner takes over where a guess was wrong.

use crate::exact::Exact;
use crate::tokens::Tokens;
use crate::vector::{CHUNK, LaneTable, Recorder, State, States};
use crate::{Effect, NONE};

const LANES: usize = 8;
/// Not a power of two, which would put all the lanes in the same sets of the cache.
const LONG_LANE: usize = 1000;
const MIDDLE_LANE: usize = 232;
const SHORT_LANE: usize = 56;
/// Less text than a block of short lanes goes through fewer lanes, this much at a time.
const LAST_BLOCK: usize = 3 * CHUNK;
const LAST_LANES: usize = 4;
/// With modes, tokens are collected and checked for this many bytes at a time, so that a wrong guess wastes little.
const CHECKED_STRETCH: usize = 16 * CHUNK;
/// A block that has been mended for its whole length is given up. The exact scanner first takes this many tokens,
/// about the time of running a long block, so that the blocks given up cannot be most of the time.
const PATIENCE: usize = 100;

/// Scans as far as it can, and begins no token from `limit` on. The exact scanner finishes whatever is left.
#[inline]
pub(super) fn scan<'a>(table: &LaneTable, exact: &mut Exact<'a>, tokens: &mut Tokens<'a>, limit: usize) {
    let Some(state) = start(table, exact, tokens) else { return };
    let mut run = Run { table, offset: tokens.end(), state, limit, exact, tokens };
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
    if last != NONE && table.modes().is_none() && limit == tokens.text.len() {
        tokens.push(last, limit);
    }
}

/// The state before the next token, once the exact scanner is in a mode that the table has. `None` if the text
/// ends first.
#[inline]
fn start<'t>(table: &'t LaneTable, exact: &mut Exact<'_>, tokens: &mut Tokens<'_>) -> Option<State<'t>> {
    loop {
        match table.start(exact.mode()) {
            None if tokens.end() < tokens.text.len() => exact.step(tokens),
            state => return state,
        }
    }
}

struct Run<'r, 'a> {
    table: &'r LaneTable,
    exact: &'r mut Exact<'a>,
    tokens: &'r mut Tokens<'a>,
    /// Where the next block starts, and the state there.
    offset: usize,
    state: State<'r>,
    limit: usize,
}

/// What the troubles of one block have cost so far.
#[derive(Default)]
struct Effort {
    bytes_mended: usize,
    /// All of them lay before this byte.
    troubles_before: usize,
}

impl<'r> Run<'r, '_> {
    fn rest(&self) -> usize {
        self.limit.saturating_sub(self.offset)
    }

    #[inline(never)]
    fn blocks<const LANE: usize, const STATES: usize>(&mut self) {
        if self.rest() < LANES * LANE {
            return;
        }
        let mut recorder = Recorder::<STATES>::new(self.table);
        while let Some(bytes) = self.tokens.text.as_bytes()[..self.limit].get(self.offset..self.offset + LANES * LANE) {
            self.collect(recorder.run::<LANES>(self.state, bytes, || LANE));
        }
    }

    /// Turns the states of the block at `self.offset` into tokens, and moves on.
    #[inline]
    fn collect(&mut self, mut states: States<'r, '_>) {
        self.reserve(states.len());
        let (has_modes, mut from, mut effort) = (self.table.modes().is_some(), 0, Effort::default());
        while from < states.len() {
            let to = if has_modes { states.len().min(from / CHUNK * CHUNK + CHECKED_STRETCH) } else { states.len() };
            let known = self.tokens.len();
            let mut trouble =
                states.collect(from..to, self.offset as u32, &mut self.tokens.terminals, &mut self.tokens.ends);
            if has_modes {
                trouble = self.follow_modes(&states, known).or(trouble);
            }
            match trouble.map_or(Some(to), |trouble| self.hand_over(&mut states, trouble, &mut effort)) {
                Some(next) => from = next,
                None => return,
            }
        }
        (self.offset, self.state) = (self.offset + states.len(), states.after(states.len() - 1));
    }

    /// Replays the pushes and pops of the tokens from `first` on. Where the table returned to the wrong mode,
    /// it drops the tokens that follow and gives the byte at which they began.
    fn follow_modes(&mut self, states: &States<'r, '_>, first: usize) -> Option<usize> {
        let terminals = &*self.tokens.scanner.terminals;
        for group in (first..self.tokens.len()).step_by(u64::BITS as usize) {
            // Finding them takes no branch, which would often be mispredicted.
            let effects = self.tokens.terminals[group..].iter().take(u64::BITS as usize).rev();
            let mut marks =
                effects.fold(0, |marks, &own| marks << 1 | u64::from(terminals[own as usize].effect != Effect::None));
            while marks != 0 {
                let index = group + marks.trailing_zeros() as usize;
                let (effect, end) =
                    (terminals[self.tokens.terminals[index] as usize].effect, self.tokens.ends[index] as usize);
                self.exact.modes.follow(effect, self.tokens.start(index)..end);
                if effect == Effect::Pop && states.after(end - self.offset).mode() != self.exact.mode() {
                    self.tokens.terminals.truncate(index + 1);
                    self.tokens.ends.truncate(index + 1);
                    return Some(end - self.offset);
                }
                marks &= marks - 1;
            }
        }
        None
    }

    /// Lets the exact scanner take the token that is in trouble, and mends the states after it. Returns the byte from
    /// which they hold again. If there is none, the next block starts afresh.
    fn hand_over(&mut self, states: &mut States<'r, '_>, trouble: usize, effort: &mut Effort) -> Option<usize> {
        // Backing up most often takes one token, and what follows is the table's again. If not, it is passed this time.
        let least = self.offset + if trouble < effort.troubles_before { trouble + 1 } else { 0 };
        effort.troubles_before = effort.troubles_before.max(trouble + 1);
        let (text, mut patience) = (self.tokens.text.as_bytes(), PATIENCE);
        while patience > 0 && self.tokens.end() < text.len().min(self.offset + states.len()) {
            self.exact.step(self.tokens);
            let byte = self.tokens.end().wrapping_sub(self.offset);
            if effort.bytes_mended > states.len() {
                patience -= 1;
            } else if self.tokens.end() >= least
                && byte < states.len()
                && let Some(state) = self.table.start(self.exact.mode())
            {
                effort.bytes_mended += states.mend(state, &text[self.offset..], byte);
                return Some(byte);
            }
        }
        // At the end of the text any state serves that accepts nothing.
        self.state = start(self.table, self.exact, self.tokens).or(self.table.start(0))?;
        self.offset = self.tokens.end();
        None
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
