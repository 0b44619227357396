//! Runs the table over a block, and records the state after each byte.

use super::{LaneTable, State, States};

const PADDING: usize = 64 - size_of::<&LaneTable>() - size_of::<u16>();

/// Room for the `STATES - 1` states of a block, and the one before them. It holds only states of its table.
#[repr(C, align(64))]
pub(crate) struct Recorder<'t, const STATES: usize> {
    table: &'t LaneTable,
    /// Puts the block's first state at the start of a cache line. Stores that are not aligned are a fifth slower.
    padding: [u8; PADDING],
    states: [u16; STATES],
}

impl<'t, const STATES: usize> Recorder<'t, STATES> {
    #[inline(always)]
    pub(crate) fn new(table: &'t LaneTable) -> Self {
        Self { table, padding: [0; PADDING], states: [0; STATES] }
    }

    /// Runs over `LANES` stretches of `bytes` side by side, each of the even length that `lane` gives, and then
    /// over the rest.
    ///
    /// # Panics
    ///
    /// If `state` belongs to another table.
    #[inline(always)]
    pub(crate) fn run<const LANES: usize>(
        &mut self,
        state: State<'t>,
        bytes: &[u8],
        lane: impl Fn() -> usize,
    ) -> States<'t, '_> {
        let (table, states) = (self.table, &mut self.states);
        assert!(core::ptr::eq(state.table, table), "the state belongs to another table");
        states[0] = state.name;
        let scale = table.scale;
        match &table.columns {
            None => table.run_by::<LANES>(|byte| byte as usize + 1, |state| state, bytes, lane, states),
            Some(columns) if scale == 1 => {
                table.run_by::<LANES>(|byte| columns[byte as usize] as usize, |state| state, bytes, lane, states);
            }
            Some(columns) => {
                table.run_by::<LANES>(
                    |byte| columns[byte as usize] as usize,
                    |state| state * scale,
                    bytes,
                    lane,
                    states,
                );
            }
        }
        States { table, states, len: bytes.len() }
    }
}

impl<'t> States<'t, '_> {
    /// Runs over the block again from a byte, in the state that is known to be right there, until it agrees with what
    /// was recorded or meets trouble. Returns the number of bytes that took.
    ///
    /// # Panics
    ///
    /// If `state` belongs to another table.
    pub(crate) fn mend(&mut self, state: State<'t>, bytes: &[u8], from: usize) -> usize {
        let (table, moves, mut current) = (self.table, &*self.table.moves, state.name);
        assert!(core::ptr::eq(state.table, table), "the state belongs to another table");
        let mut steps = bytes[from..self.len].iter().zip(&mut self.states[from + 1..]);
        let last = steps.position(|(&byte, recorded)| {
            let column = table.columns.as_ref().map_or(byte as usize + 1, |columns| columns[byte as usize] as usize);
            let row = if table.scale == 1 { current as usize } else { current as usize * table.scale };
            current = moves[row + column];
            core::mem::replace(recorded, current) == current || current >= table.trouble
        });
        last.map_or(self.len - from, |last| last + 1)
    }
}

impl LaneTable {
    /// `lane` is a function so that a constant length is compiled in, which frees a register for each lane.
    /// `states` holds only states of this table.
    #[inline(never)]
    fn run_by<const LANES: usize>(
        &self,
        column: impl Fn(u8) -> usize,
        row: impl Fn(usize) -> usize,
        bytes: &[u8],
        lane: impl Fn() -> usize,
        states: &mut [u16],
    ) {
        let (moves, lane) = (self.moves.as_ptr(), lane());
        // SAFETY: `new` checked that every state is a row and that every column lies in one.
        let step = |state: usize, byte: u8| unsafe { *moves.add(column(byte)).add(row(state)) as usize };
        // The other lanes guess that they start a token of the mode in which the block starts.
        let guess = self.start(State { table: self, name: states[0] }.mode()).map_or(0, |start| start.name);
        let mut current = [guess as usize; LANES];
        current[0] = states[0] as usize;
        let (all, bytes, after) = (bytes, &bytes[..LANES * lane], &mut states[1..][..LANES * lane]);
        // Two states go in one store, since stores that hop between lanes are the limit.
        for pair in 0..lane / 2 {
            prefetch(all.as_ptr().wrapping_add(LANES * (lane + 2 * pair)));
            for (index, current) in current.iter_mut().enumerate() {
                let offset = index * lane + 2 * pair;
                let first = step(*current, bytes[offset]);
                *current = step(first, bytes[offset + 1]);
                let both = if cfg!(target_endian = "little") { first | *current << 16 } else { first << 16 | *current };
                // SAFETY: the slice has the two states.
                unsafe { after[offset..offset + 2].as_mut_ptr().cast::<u32>().write_unaligned(both as u32) };
            }
        }
        for start in (1..LANES).map(|index| index * lane).filter(|&start| start > 0) {
            let mut current = after[start - 1] as usize;
            for (&byte, guess) in bytes[start..][..lane].iter().zip(&mut after[start..]) {
                current = step(current, byte);
                if core::mem::replace(guess, current as u16) == current as u16 || current as u16 >= self.trouble {
                    break;
                }
            }
        }
        let mut current = states[LANES * lane] as usize;
        for (&byte, slot) in all.iter().zip(&mut states[1..]).skip(LANES * lane) {
            current = step(current, byte);
            *slot = current as u16;
        }
    }
}

/// Asks for a byte of the next block. The processor fetches ahead for one stream, and not for eight short ones.
#[inline(always)]
fn prefetch(_address: *const u8) {
    // SAFETY: a prefetch of any address is harmless.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
