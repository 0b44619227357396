//! Builds the table of the fast path.
//!
//! The text is valid UTF-8, so a character's move is made on its first byte and its other bytes stay
//! put. A first byte whose characters do not all move alike is left to the exact scanner.

use indexmap::IndexSet;

use crate::scan::{Effect, LaneTable, NONE, Table, Terminal};

/// A table with more rows would not stay in the first-level cache if it had a cell for every byte.
const MAX_ROWS_BY_BYTE: usize = 100;

/// A copy of a state, in the order in which the table keeps them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Arrival {
    Plain(u16),
    Began(u16),
    Trouble(u16),
}

/// `None` if the table would not fit indices of 16 bits.
pub(super) fn fold_restart(table: &Table, terminals: &[Terminal]) -> Option<LaneTable> {
    let mut groups = IndexSet::new();
    let columns: [u8; 256] = std::array::from_fn(|byte| groups.insert_full(columns_of(table, byte as u8)).0 as u8 + 1);
    let (states, width) = (table.state_count() as u16, groups.len() + 1);
    if states as usize * width > usize::from(u16::MAX) {
        return None;
    }
    // The one move of a state on a group of columns, if it has just one.
    let target = |state: u16, group: &[u16]| {
        let mut targets = group.iter().map(|&column| table.row(state)[column as usize]);
        let first = targets.next().unwrap_or(state);
        targets.all(|other| other == first).then_some(first)
    };
    // A row has one terminal: the one at the end of the text. A lookahead that says otherwise is trouble.
    let accepted = |state: u16| match table.accepted_before(state, None) {
        terminal if terminal != NONE && terminals[terminal as usize].effect == Effect::None => terminal,
        _ => NONE,
    };

    // A lane that meets an impossible byte has most likely started inside a string or comment, so it
    // goes on in the widest loop that takes the byte, and soon agrees with the truth.
    let loops = |state: u16| table.ascii.iter().filter(|&&column| table.row(state)[column as usize] == state).count();
    let mut by_width: Vec<(usize, u16)> =
        (0..states).map(|state| (loops(state), state)).filter(|&(width, _)| width > 0).collect();
    by_width.sort_unstable_by(|left, right| right.cmp(left));
    let guess =
        |group: &[u16]| by_width.iter().map(|&(_, state)| state).find(|&state| target(state, group) == Some(state));
    let guesses: Vec<u16> = groups.iter().map(|group| guess(group).unwrap_or(0)).collect();

    let ends_before = |state: u16, group: &[u16]| {
        let at_end = table.accepted_before(state, None);
        at_end != NONE && group.iter().all(|&column| table.accepted_before(state, Some(column.into())) == at_end)
    };
    let arrival = |state: u16, (group, &guess): (&Vec<u16>, &u16)| match target(state, group) {
        Some(NONE) if ends_before(state, group) => match target(0, group) {
            Some(NONE) | None => Arrival::Trouble(guess),
            Some(next) if accepted(state) == NONE => Arrival::Trouble(next),
            Some(next) => Arrival::Began(next),
        },
        Some(NONE) | None => Arrival::Trouble(guess),
        Some(next) => Arrival::Plain(next),
    };
    let rows: Vec<Vec<Arrival>> =
        (0..states).map(|state| groups.iter().zip(&guesses).map(|column| arrival(state, column)).collect()).collect();

    let mut copies: Vec<Arrival> = rows.iter().flatten().copied().chain([Arrival::Plain(0)]).collect();
    copies.sort_unstable();
    copies.dedup();
    u16::try_from(copies.len() * width).ok()?;
    let by_byte = copies.len() <= MAX_ROWS_BY_BYTE;
    let cells: Vec<usize> =
        if by_byte { columns.iter().map(|&column| column as usize - 1).collect() } else { (0..width - 1).collect() };
    let index = |arrival: Arrival| (copies.partition_point(|&copy| copy < arrival) * (cells.len() + 1)) as u16;
    let mut moves = Vec::new();
    for &(Arrival::Plain(state) | Arrival::Began(state) | Arrival::Trouble(state)) in &copies {
        let targets: Vec<u16> = rows[state as usize].iter().map(|&next| index(next)).collect();
        moves.push(accepted(state));
        moves.extend(cells.iter().map(|&cell| targets[cell]));
    }
    Some(LaneTable::new(
        (!by_byte).then_some(columns),
        moves.into(),
        index(Arrival::Began(0)),
        index(Arrival::Trouble(0)),
    ))
}

/// The columns of the characters that start with this byte: none for a byte that starts no character.
fn columns_of(table: &Table, byte: u8) -> Vec<u16> {
    let bits = u32::from(byte);
    let (low, end) = match byte {
        0x00..=0x7f => return vec![table.ascii[byte as usize]],
        0xc2..=0xdf => ((bits & 0x1f) << 6, ((bits & 0x1f) + 1) << 6),
        0xe0..=0xef => (((bits & 0xf) << 12).max(0x800), ((bits & 0xf) + 1) << 12),
        0xf0..=0xf4 => (((bits & 0x7) << 18).max(0x1_0000), ((bits & 0x7) + 1) << 18),
        _ => return Vec::new(),
    };
    let first = table.starts.partition_point(|&start| start <= low) - 1;
    let mut columns = table.columns[first..table.starts.partition_point(|&start| start < end)].to_vec();
    columns.sort_unstable();
    columns.dedup();
    columns
}
