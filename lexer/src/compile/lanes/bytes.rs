//! The DFAs of the modes, read a byte at a time.
//!
//! The text is valid UTF-8, so a character's move is made on its first byte and its other bytes stay
//! put. A first byte whose characters do not all move alike is left to the exact scanner, and so is one
//! with which a recursive lexeme could open.

use std::cell::OnceCell;

use felys_scan::{NONE, Nest, Table};
use indexmap::IndexSet;

/// The groups of bytes that no mode tells apart.
pub(super) struct Groups<'a> {
    modes: &'a [Table],
    /// The group of each byte. There are far fewer than 255, since the bytes that start no character share one.
    pub of_byte: [u8; 256],
    all: IndexSet<Group>,
    /// By mode, a row for each state with its step on each group. A mode that no table has room for needs none.
    steps: Vec<OnceCell<Vec<Step>>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Group {
    /// By mode, the columns of the characters that start with its bytes.
    columns: Vec<Vec<u16>>,
    /// Whether each recursive lexeme can start with one of them.
    opens: Vec<bool>,
}

/// What a state does on a group of bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    To(u16),
    /// The token has ended, as it would at the end of the text.
    End,
    /// It takes backing up or the whole character to tell.
    Unknown,
}

impl<'a> Groups<'a> {
    pub(super) fn new(modes: &'a [Table], nests: &[Nest]) -> Self {
        let can_start =
            |table: &Table, byte| columns_of(table, byte).iter().any(|&it| table.row(0)[it as usize] != NONE);
        let group = |byte: u8| Group {
            columns: modes.iter().map(|table| columns_of(table, byte)).collect(),
            opens: nests.iter().map(|nest| can_start(&nest.table, byte)).collect(),
        };
        let mut all = IndexSet::new();
        let of_byte = std::array::from_fn(|byte| all.insert_full(group(byte as u8)).0 as u8);
        Self { modes, of_byte, all, steps: vec![OnceCell::new(); modes.len()] }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// Whether some character of the group leaves a state as it is.
    pub(super) fn may_stay(&self, mode: u16, state: u16, group: usize) -> bool {
        let row = self.modes[mode as usize].row(state);
        self.all[group].columns[mode as usize].iter().any(|&column| row[column as usize] == state)
    }

    #[inline]
    pub(super) fn step(&self, mode: u16, state: u16, group: usize) -> Step {
        let steps = self.steps[mode as usize].get_or_init(|| {
            let row = |state: usize| (0..self.len()).map(move |group| self.find_step(mode, state as u16, group));
            (0..self.modes[mode as usize].state_count()).flat_map(row).collect()
        });
        steps[usize::from(state) * self.len() + group]
    }

    fn find_step(&self, mode: u16, state: u16, group: usize) -> Step {
        let (table, columns) = (&self.modes[mode as usize], &self.all[group].columns[mode as usize]);
        if table.calls_from(state).any(|(nest, _)| self.all[group].opens[nest as usize]) {
            return Step::Unknown;
        }
        let row = table.row(state);
        let target = columns.first().map_or(state, |&column| row[column as usize]);
        if columns.iter().any(|&column| row[column as usize] != target) {
            return Step::Unknown;
        }
        if target != NONE {
            return Step::To(target);
        }
        // A row of the fast path has one terminal, so a lookahead must not change it.
        let at_end = table.accepted_before(state, None);
        let is_sure = columns.iter().all(|&column| table.accepted_before(state, Some(column.into())) == at_end);
        if at_end != NONE && is_sure { Step::End } else { Step::Unknown }
    }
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
