//! The table of the fast path, and the checks that make it safe to read unchecked.

use crate::{List, NONE};

/// A DFA over bytes with the restart folded in.
///
/// The first cell of a row is the terminal that it accepts. Where an accepting state has no move, the table goes
/// where the start state would, to a copy that means "a token began here". Where only the exact scanner can tell,
/// it goes to a copy that means "trouble".
///
/// A state is named by the index of its row's first cell, which saves a multiplication for each byte. In a table
/// too large for that to fit 16 bits, it is named by the number of its row.
#[derive(Clone, Debug)]
pub struct LaneTable {
    /// The cell of each byte in a row. A small table has a cell for every byte, which saves a lookup.
    pub(super) columns: Option<[u8; 256]>,
    pub(super) moves: List<u16>,
    /// A state times this is the index of its row's first cell.
    pub(super) scale: usize,
    /// What the names of neighbouring rows differ by.
    step: u16,
    /// The copies that begin a token start here, and from `trouble` on come the others.
    pub(super) began: u16,
    pub(super) trouble: u16,
    modes: Option<LaneModes>,
}

/// How the rows of a [`LaneTable`] belong to modes. A table without this ends no token that pushes or pops.
#[derive(Clone, Debug)]
pub struct LaneModes {
    /// The mode of each row.
    pub of_row: List<u16>,
    /// For each mode, its state before a token, or `NONE` if it is not in the table.
    pub starts: List<u16>,
}

impl LaneTable {
    /// # Panics
    ///
    /// If a move or a start leads outside the table.
    pub fn new(
        columns: Option<[u8; 256]>,
        moves: List<u16>,
        began: u16,
        trouble: u16,
        modes: Option<LaneModes>,
    ) -> Self {
        let width = 1 + columns.map_or(256, |columns| columns.into_iter().max().map_or(0, usize::from));
        let (rows, step) = (moves.len() / width, Self::row_step(moves.len() / width, width));
        assert!(rows > 0 && rows * width == moves.len() && 0 < began && began <= trouble);
        assert!(columns.map_or(step == width, |columns| !columns.contains(&0)));

        let is_state = |&name: &u16| usize::from(name) < rows * step && name % step as u16 == 0;
        assert!(moves.chunks(width).all(|row| row[1..].iter().all(is_state)));
        assert!(modes.iter().flat_map(|modes| modes.starts.iter()).all(|start| *start == NONE || is_state(start)));
        Self { columns, moves, scale: width / step, step: step as u16, began, trouble, modes }
    }

    /// What the names of neighbouring rows differ by, in a table of this size.
    pub fn row_step(rows: usize, width: usize) -> usize {
        if rows * width <= u16::MAX as usize { width } else { 1 }
    }

    /// The first arguments of [`LaneTable::new`].
    pub fn parts(&self) -> (Option<&[u8; 256]>, &List<u16>, u16, u16) {
        (self.columns.as_ref(), &self.moves, self.began, self.trouble)
    }

    /// The last argument of [`LaneTable::new`].
    #[inline]
    pub fn modes(&self) -> Option<&LaneModes> {
        self.modes.as_ref()
    }

    /// The state before a token of this mode, if the mode is in the table.
    #[inline]
    pub(crate) fn start(&self, mode: u16) -> Option<State<'_>> {
        let name = self.modes.as_ref().map_or(if mode == 0 { 0 } else { NONE }, |modes| modes.starts[mode as usize]);
        (name != NONE).then_some(State { table: self, name })
    }
}

/// A state, with the table whose row it is. Only the parent module can make one.
#[derive(Clone, Copy)]
pub(crate) struct State<'t> {
    pub(super) table: &'t LaneTable,
    pub(super) name: u16,
}

impl State<'_> {
    /// The terminal that it accepts, or `NONE` if it accepts none or the token goes on to a closer.
    #[inline]
    pub(crate) fn terminal(self) -> u16 {
        self.table.moves[self.name as usize * self.table.scale]
    }

    #[inline]
    pub(crate) fn mode(self) -> u16 {
        self.table.modes.as_ref().map_or(0, |modes| modes.of_row[usize::from(self.name / self.table.step)])
    }
}
