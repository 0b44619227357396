//! A DFA as flat tables.

use super::List;

/// No state, or no terminal.
pub const NONE: u16 = u16::MAX;

/// A DFA over classes of characters. State 0 is the start.
#[derive(Clone, Debug)]
pub struct Table {
    /// The column of each ASCII character.
    pub ascii: List<u16>,
    /// The first character of each stretch above ASCII, in order.
    pub starts: List<u32>,
    /// The column of each of those stretches.
    pub columns: List<u16>,
    /// The number of columns.
    pub width: usize,
    /// A row for each state: the next state, or [`NONE`].
    pub moves: List<u16>,
    /// The terminal that each state accepts, or [`NONE`].
    pub accepts: List<u16>,
}

impl Table {
    /// The column of a character.
    #[inline]
    pub fn column(&self, character: char) -> usize {
        match self.ascii.get(character as usize) {
            Some(&column) => column as usize,
            None => self.columns[self.starts.partition_point(|&start| start <= character as u32) - 1] as usize,
        }
    }

    /// The moves out of a state.
    pub fn row(&self, state: u16) -> &[u16] {
        &self.moves[state as usize * self.width..][..self.width]
    }

    /// Runs over `text` until no move is left, giving each state with the number of bytes read so far.
    #[inline]
    pub fn walk<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (u16, usize)> + 'a {
        let moves = &*self.moves;
        text.char_indices().scan(0, move |state, (offset, character)| {
            *state = moves[*state as usize * self.width + self.column(character)];
            (*state != NONE).then_some((*state, offset + character.len_utf8()))
        })
    }

    /// Every prefix of `text` that is accepted, shortest first: its terminal and its length.
    pub fn matches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (u16, usize)> + 'a {
        let accepts = &*self.accepts;
        let states = std::iter::once((0, 0)).chain(self.walk(text));
        states.map(|(state, length)| (accepts[state as usize], length)).filter(|&(terminal, _)| terminal != NONE)
    }
}
