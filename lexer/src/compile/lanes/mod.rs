//! Builds the table of the fast path: the DFAs of all the modes as one, over bytes, with the restart folded in.

mod bytes;
mod contexts;
mod folded;
mod guesses;

use bytes::Groups;
use contexts::Contexts;
use felys_scan::{LaneModes, LaneTable, NONE, Nest, Table, Terminal};
use folded::{Arrival, Folded, State};
use guesses::Guesses;

/// A table with more rows would not stay in the first-level cache if it had a cell for every byte.
const MAX_ROWS_BY_BYTE: usize = 100;
/// A mode gets further copies only in a table of up to this many cells, where they cost little.
const ROOMY_CELLS: usize = 1 << 15;
/// A larger table would not stay in the second-level cache, and would burden generated code.
const MAX_CELLS: usize = 1 << 19;
/// A state has up to three rows, and their numbers must fit 16 bits.
const MAX_STATES: usize = u16::MAX as usize / 3;

/// `None` if even mode 0 is too large.
pub(super) fn fold_restart(modes: &[Table], nests: &[Nest], terminals: &[Terminal]) -> Option<LaneTable> {
    let groups = Groups::new(modes, nests);
    let most = (MAX_CELLS / groups.len()).min(MAX_STATES);
    let contexts = Contexts::choose(modes, terminals, ROOMY_CELLS / groups.len(), most);
    let (mut states, mut starts) = (Vec::new(), Vec::new());
    for (context, &(mode, _)) in contexts.all.iter().enumerate() {
        starts.push(states.len());
        states.extend((0..modes[mode as usize].state_count() as u16).map(|own| State { context, mode, own }));
    }
    (!states.is_empty()).then(|| Folded { modes, terminals, groups, contexts, states, starts }.table())
}

impl Folded<'_> {
    fn table(&self) -> LaneTable {
        let (groups, guesses) = (self.groups.len(), Guesses::new(self));
        // Each copy has the number `arrival * states + state` until those that nothing leads to are dropped.
        let copy = |(arrival, state): (Arrival, usize)| arrival as usize * self.states.len() + state;
        let mut targets = Vec::with_capacity(self.states.len() * groups);
        for (index, &state) in self.states.iter().enumerate() {
            let trouble = |group| (Arrival::Trouble, guesses.after(index, group));
            let arrivals = (0..groups).map(|group| self.next(state, group).unwrap_or_else(|| trouble(group)));
            targets.extend(arrivals.map(copy));
        }
        let mut is_used = vec![false; copy((Arrival::Trouble, self.states.len()))];
        targets.iter().chain(&self.starts).for_each(|&target| is_used[target] = true);
        let rows: Vec<usize> = (0..is_used.len()).filter(|&copy| is_used[copy]).collect();

        let by_byte = rows.len() <= MAX_ROWS_BY_BYTE;
        let cells: Vec<usize> =
            if by_byte { self.groups.of_byte.map(usize::from).into() } else { (0..groups).collect() };
        let step = LaneTable::row_step(rows.len(), cells.len() + 1);
        let mut names = Vec::with_capacity(is_used.len());
        is_used.iter().fold(0, |name, &is_used| {
            names.push(name as u16);
            name + step * usize::from(is_used)
        });

        let (mut moves, mut of_row) = (Vec::with_capacity(rows.len() * (cells.len() + 1)), Vec::new());
        for index in rows.iter().map(|copy| copy % self.states.len()) {
            moves.push(self.accepted(self.states[index]));
            moves.extend(cells.iter().map(|&group| names[targets[index * groups + group]]));
            of_row.push(self.states[index].mode);
        }
        let start = |mode| self.contexts.usual(mode as u16).map_or(NONE, |context| names[self.starts[context]]);
        let has_stack = self.terminals.iter().any(|terminal| terminal.effect.changes_mode());
        let modes =
            has_stack.then(|| LaneModes { of_row: of_row.into(), starts: (0..self.modes.len()).map(start).collect() });
        let columns = (!by_byte).then(|| self.groups.of_byte.map(|group| group + 1));
        let [began, trouble] = [Arrival::Began, Arrival::Trouble].map(|arrival| names[copy((arrival, 0))]);
        LaneTable::new(columns, moves.into(), began, trouble, modes)
    }
}
