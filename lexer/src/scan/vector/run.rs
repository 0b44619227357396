//! Runs the table over a block, and records the state after each byte.

use alloc::borrow::Cow;

use super::States;
use crate::scan::List;

/// A DFA over bytes with the restart folded in.
///
/// A state is the index of its row, whose first cell is the terminal it accepts. Where an accepting
/// state has no move, the table goes where the start state would, to a copy that means "a token began
/// here". Where only the exact scanner can tell, it goes to a copy that means "trouble".
#[derive(Clone, Debug)]
pub struct LaneTable {
    /// The cell of each byte in a row. A small table has a cell for every byte, which saves a lookup.
    columns: Option<[u8; 256]>,
    pub(super) moves: List<u16>,
    /// The copies that begin a token start here, and from `trouble` on come the others.
    pub(super) began: u16,
    pub(super) trouble: u16,
}

impl LaneTable {
    /// # Panics
    ///
    /// If a move leads outside the table.
    pub const fn new(columns: Option<[u8; 256]>, moves: List<u16>, began: u16, trouble: u16) -> Self {
        let cells: &[u16] = match &moves {
            Cow::Borrowed(cells) => cells,
            Cow::Owned(cells) => cells.as_slice(),
        };
        let (mut width, mut index) = (0, 0);
        while index < 256 {
            let column = if let Some(columns) = &columns { columns[index] as usize } else { index + 1 };
            assert!(column > 0);
            (width, index) = (if column < width { width } else { column + 1 }, index + 1);
        }
        assert!(!cells.is_empty() && cells.len().is_multiple_of(width) && 0 < began && began <= trouble);
        index = 0;
        while index < cells.len() {
            let target = cells[index] as usize;
            assert!(index % width == 0 || target < cells.len() && target.is_multiple_of(width));
            index += 1;
        }
        Self { columns, moves, began, trouble }
    }

    /// The arguments of [`LaneTable::new`].
    pub fn parts(&self) -> (Option<&[u8; 256]>, &List<u16>, u16, u16) {
        (self.columns.as_ref(), &self.moves, self.began, self.trouble)
    }

    /// The state before a token.
    #[inline]
    pub(in crate::scan) fn start(&self) -> State<'_> {
        State { table: self, row: 0 }
    }

    /// `lane` is a function so that a constant length is compiled in, which frees a register for each lane.
    /// `states` holds only states of this table.
    #[inline(never)]
    fn run_by<const LANES: usize>(
        &self,
        column: impl Fn(u8) -> usize,
        bytes: &[u8],
        lane: impl Fn() -> usize,
        states: &mut [u16],
    ) {
        let (moves, lane) = (self.moves.as_ptr(), lane());
        // SAFETY: `new` checked that every state is a row and that every column lies in one.
        let step = |state: usize, byte: u8| unsafe { *moves.add(column(byte)).add(state) as usize };
        let mut current = [0; LANES];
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
                if core::mem::replace(guess, current as u16) == current as u16 {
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

/// A state, with the table whose row it is. Only this module can make one.
#[derive(Clone, Copy)]
pub(in crate::scan) struct State<'t> {
    pub(super) table: &'t LaneTable,
    pub(super) row: u16,
}

impl State<'_> {
    /// The terminal that it accepts with no further effect, or `NONE`.
    #[inline]
    pub(in crate::scan) fn terminal(self) -> u16 {
        self.table.moves[self.row as usize]
    }
}

/// Room for the `STATES - 1` states of a block, and the one before them. It holds only states of its table.
pub(in crate::scan) struct Recorder<'t, const STATES: usize> {
    table: &'t LaneTable,
    states: [u16; STATES],
}

impl<'t, const STATES: usize> Recorder<'t, STATES> {
    #[inline(always)]
    pub(in crate::scan) fn new(table: &'t LaneTable) -> Self {
        Self { table, states: [0; STATES] }
    }

    /// Runs over `LANES` stretches of `bytes` side by side, each of the even length that `lane` gives, and then
    /// over the rest.
    ///
    /// # Panics
    ///
    /// If `state` belongs to another table.
    #[inline(always)]
    pub(in crate::scan) fn run<const LANES: usize>(
        &mut self,
        state: State<'t>,
        bytes: &[u8],
        lane: impl Fn() -> usize,
    ) -> States<'t, '_> {
        let (table, states) = (self.table, &mut self.states);
        assert!(core::ptr::eq(state.table, table), "the state belongs to another table");
        states[0] = state.row;
        match &table.columns {
            Some(columns) => table.run_by::<LANES>(|byte| columns[byte as usize] as usize, bytes, lane, states),
            None => table.run_by::<LANES>(|byte| byte as usize + 1, bytes, lane, states),
        }
        States { table, states, len: bytes.len() }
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
