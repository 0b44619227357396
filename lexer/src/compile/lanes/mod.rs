//! Builds the table of the fast path: the DFAs of all the modes as one, over bytes, with the restart folded in.

mod bytes;
mod contexts;

use std::cmp::Reverse;

use bytes::{Groups, Step};
use contexts::Contexts;

use crate::scan::{Effect, LaneModes, LaneTable, NONE, Table, Terminal};

/// A table with more rows would not stay in the first-level cache if it had a cell for every byte.
const MAX_ROWS_BY_BYTE: usize = 100;
/// A mode gets further copies only in a table of up to this many cells, where they cost little.
const ROOMY_CELLS: usize = 1 << 15;
/// A larger table would not stay in the second-level cache, and would burden generated code.
const MAX_CELLS: usize = 1 << 19;
/// A state has up to three rows, and their numbers must fit 16 bits.
const MAX_STATES: usize = u16::MAX as usize / 3;

/// What a move says of the byte that it read. A state has a copy for each, and the table keeps them in this order.
#[derive(Clone, Copy)]
enum Arrival {
    Plain,
    Began,
    Trouble,
}

/// `None` if even mode 0 is too large.
pub(super) fn fold_restart(modes: &[Table], terminals: &[Terminal]) -> Option<LaneTable> {
    let groups = Groups::new(modes);
    let most = (MAX_CELLS / groups.len()).min(MAX_STATES);
    let contexts = Contexts::choose(modes, terminals, ROOMY_CELLS / groups.len(), most);
    let (mut states, mut starts) = (Vec::new(), Vec::new());
    for (context, &(mode, _)) in contexts.all.iter().enumerate() {
        starts.push(states.len());
        states.extend((0..modes[mode as usize].state_count() as u16).map(|own| State { context, mode, own }));
    }
    (!states.is_empty()).then(|| Folded { modes, terminals, groups, contexts, states, starts }.table())
}

/// A state of a mode's DFA, in one of that mode's contexts.
#[derive(Clone, Copy)]
struct State {
    context: usize,
    mode: u16,
    own: u16,
}

struct Folded<'a> {
    modes: &'a [Table],
    terminals: &'a [Terminal],
    groups: Groups<'a>,
    contexts: Contexts,
    states: Vec<State>,
    /// By context, the index of its start state. Its other states follow that.
    starts: Vec<usize>,
}

impl Folded<'_> {
    fn table(&self) -> LaneTable {
        let (groups, guesses) = (self.groups.len(), self.guesses());
        // Each copy has the number `arrival * states + state` until those that nothing leads to are dropped.
        let copy = |(arrival, state): (Arrival, usize)| arrival as usize * self.states.len() + state;
        let mut targets = Vec::with_capacity(self.states.len() * groups);
        for &state in &self.states {
            let arrivals =
                (0..groups).map(|group| self.next(state, group).unwrap_or((Arrival::Trouble, guesses[group])));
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
        let has_stack = self.terminals.iter().any(|terminal| matches!(terminal.effect, Effect::Push(_) | Effect::Pop));
        let modes =
            has_stack.then(|| LaneModes { of_row: of_row.into(), starts: (0..self.modes.len()).map(start).collect() });
        let columns = (!by_byte).then(|| self.groups.of_byte.map(|group| group + 1));
        let [began, trouble] = [Arrival::Began, Arrival::Trouble].map(|arrival| names[copy((arrival, 0))]);
        LaneTable::new(columns, moves.into(), began, trouble, modes)
    }

    /// The terminal of a state, unless its token goes on to a closer.
    fn accepted(&self, state: State) -> u16 {
        let terminal = self.modes[state.mode as usize].accepted_before(state.own, None);
        let has_closer = terminal != NONE && matches!(self.terminals[terminal as usize].effect, Effect::Close(_));
        if has_closer { NONE } else { terminal }
    }

    /// The move on a group of bytes. `None` if it is trouble, and there is no telling which state follows.
    fn next(&self, state: State, group: usize) -> Option<(Arrival, usize)> {
        let (arrival, context) = match self.groups.step(state.mode, state.own, group) {
            Step::To(next) => return Some((Arrival::Plain, self.starts[state.context] + next as usize)),
            Step::Unknown => return None,
            Step::End => {
                let terminal = self.modes[state.mode as usize].accepted_before(state.own, None);
                let after = self.contexts.after(state.context, self.terminals[terminal as usize].effect);
                after.map_or((Arrival::Trouble, state.context), |context| (Arrival::Began, context))
            }
        };
        match self.groups.step(self.contexts.all[context].0, 0, group) {
            Step::To(next) => Some((arrival, self.starts[context] + next as usize)),
            Step::End | Step::Unknown => None,
        }
    }

    /// For each group, where a lane goes on after it was impossible. The lane has most likely started inside a
    /// string or a comment, so it takes the widest loop that has the byte, and soon agrees with the truth.
    fn guesses(&self) -> Vec<usize> {
        let width = |&State { mode, own, .. }: &State| {
            let (table, row) = (&self.modes[mode as usize], self.modes[mode as usize].row(own));
            if row.contains(&own) {
                table.ascii.iter().filter(|&&column| row[column as usize] == own).count()
            } else {
                0
            }
        };
        let mut loops: Vec<(usize, usize)> =
            self.states.iter().map(width).zip(0..).filter(|&(width, _)| width > 0).collect();
        loops.sort_by_key(|&(width, _)| Reverse(width));
        let stays = |State { mode, own, .. }, group| self.groups.step(mode, own, group) == Step::To(own);
        let guess = |group| loops.iter().map(|&(_, index)| index).find(|&index| stays(self.states[index], group));
        (0..self.groups.len()).map(|group| guess(group).unwrap_or(0)).collect()
    }
}
