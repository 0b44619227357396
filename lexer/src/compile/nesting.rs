//! Recursive lexemes. In a pattern, a call of one is a symbol, so Algorithm 3.36 needs to know nothing of it.
//!
//! The symbols are the noncharacters U+FDD0 to U+FDEF, which Unicode sets aside for such use. In a text they are read
//! as the noncharacter U+FFFE is.

use felys_scan::{NONE, Nest, Table};

use crate::automata::{Dfa, Limit};
use crate::pattern::{CharSet, Pattern};

const FIRST: char = '\u{fdd0}';
const LAST: char = '\u{fdef}';
const STAND_IN: char = '\u{fffe}';

/// The most lexemes that can be called.
pub const MAX_NESTS: usize = 32;

/// A lexeme that is called.
#[derive(Clone, Debug)]
pub struct Recursive {
    /// Its pattern, which neither is nullable nor starts with a call.
    pub pattern: Pattern,
    /// Whether a call ends at its first match.
    pub shortest: bool,
}

impl Recursive {
    /// The symbols for calls, in the order of [`Lexicon::nests`](super::Lexicon::nests).
    pub fn symbols() -> std::ops::RangeInclusive<char> {
        FIRST..=LAST
    }

    /// The same as a set. No other class may have them.
    pub fn symbol_set() -> CharSet {
        CharSet::new([(FIRST, LAST)])
    }

    /// `count` is the number of recursive lexemes.
    pub(super) fn compile(&self, count: usize) -> Result<Nest, Limit> {
        let build = if self.shortest { Dfa::shortest } else { Dfa::new };
        let table = with_calls(Table::from(&build(&self.pattern)?.minimize()), count);
        Ok(Nest { in_opener: opener_states(&table).into(), table })
    }
}

/// Turns the moves on the symbols of this many recursive lexemes into calls.
pub(super) fn with_calls(mut table: Table, count: usize) -> Table {
    if count == 0 {
        return table;
    }
    let columns = Vec::from_iter(Recursive::symbols().take(count).map(|symbol| table.column(symbol)));
    let (mut offsets, mut pairs) = (vec![table.state_count() as u32 + 1], Vec::new());
    for row in table.moves.chunks(table.width) {
        let calls = (0..).zip(&columns).filter(|&(_, &column)| row[column] != NONE);
        pairs.extend(calls.flat_map(|(nest, &column)| [nest, u32::from(row[column])]));
        offsets.push(offsets[0] + pairs.len() as u32);
    }
    if !pairs.is_empty() {
        table.calls = [offsets, pairs].concat().into();
    }
    let (first, end) = (FIRST as u32, LAST as u32 + 1);
    let stretch = |start: u32, like: char| (start, table.column(like) as u16);
    let new = [stretch(first, STAND_IN), stretch(end, char::from_u32(end).unwrap_or(STAND_IN))];
    let old = table.starts.iter().copied().zip(table.columns.iter().copied());
    let mut stretches = Vec::from_iter(old.filter(|(start, _)| !(first..=end).contains(start)).chain(new));
    stretches.sort_unstable();
    (table.starts, table.columns) =
        (stretches.iter().map(|it| it.0).collect(), stretches.iter().map(|it| it.1).collect());
    for column in columns {
        if !table.ascii.iter().chain(&*table.columns).any(|&used| usize::from(used) == column) {
            table.moves.to_mut().iter_mut().skip(column).step_by(table.width).for_each(|next| *next = NONE);
        }
    }
    table
}

/// The states that neither call nor accept, and that no path reaches by way of such a state or of a loop.
fn opener_states(table: &Table) -> Vec<bool> {
    let targets = |state: u16| table.row(state).iter().copied().filter(|&next| next != NONE).map(usize::from);
    let states = 0..table.state_count() as u16;
    let mut ways_in = vec![0usize; table.state_count()];
    states.flat_map(targets).for_each(|next| ways_in[next] += 1);
    let (mut in_opener, mut pending) =
        (vec![false; table.state_count()], Vec::from_iter((ways_in[0] == 0).then_some(0)));
    while let Some(state) = pending.pop() {
        if table.accepts[usize::from(state)] == NONE && table.calls_from(state).next().is_none() {
            in_opener[usize::from(state)] = true;
            for next in targets(state) {
                ways_in[next] -= 1;
                pending.extend((ways_in[next] == 0).then_some(next as u16));
            }
        }
    }
    in_opener
}
