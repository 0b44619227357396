//! A DFA as flat tables.

use crate::List;

/// No state, or no terminal.
pub const NONE: u16 = u16::MAX;

/// From here up to [`NONE`], a cell of [`Table::accepts`] is no terminal, but counts the rows of verdicts.
pub const LOOKS_AHEAD: u16 = 1 << 15;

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
    /// For each state: the terminal that it accepts, [`NONE`], or its row of verdicts if the next character decides.
    /// Read it through [`Table::accepted`] and [`Table::may_accept`].
    pub accepts: List<u16>,
    /// Each row has a terminal, or [`NONE`], for each column and then for the end of the text.
    pub verdicts: List<u16>,
    /// Empty unless it calls recursive lexemes: an offset into this list for each state and one more, and then pairs of
    /// a [`Nest`](crate::Nest) and the state after its match. The methods here make no calls.
    pub calls: List<u32>,
}

/// How far the search for a longest match has come.
#[derive(Clone, Copy)]
pub(super) struct Search {
    /// [`NONE`] once no move is left.
    pub state: u16,
    pub offset: usize,
    /// The terminal and the end of the longest match so far.
    pub best: Option<(u16, usize)>,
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

    /// The recursive lexemes that a state can call, each with the state after its match.
    #[inline]
    pub fn calls_from(&self, state: u16) -> impl Iterator<Item = (u16, u16)> {
        let range =
            self.calls.get(state as usize..state as usize + 2).map_or(0..0, |it| it[0] as usize..it[1] as usize);
        self.calls[range].chunks_exact(2).map(|pair| (pair[0] as u16, pair[1] as u16))
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    /// The terminal that a state accepts, or [`NONE`]. `next` gives the character that follows, or `None` at
    /// the end of the text, and is called only where a lexeme looks ahead.
    #[inline]
    pub fn accepted(&self, state: u16, next: impl FnOnce() -> Option<char>) -> u16 {
        match self.accepts[state as usize] {
            terminal @ (..LOOKS_AHEAD | NONE) => terminal,
            _ => self.accepted_before(state, next().map(|character| self.column(character))),
        }
    }

    /// As [`Table::accepted`], by the column of the next character.
    pub fn accepted_before(&self, state: u16, column: Option<usize>) -> u16 {
        match self.verdicts_of(state) {
            &[always] => always,
            verdicts => verdicts[column.unwrap_or(self.width)],
        }
    }

    /// The terminals that a state accepts before one character or another, perhaps with repeats.
    pub fn may_accept(&self, state: u16) -> impl Iterator<Item = u16> {
        self.verdicts_of(state).iter().copied().filter(|&terminal| terminal != NONE)
    }

    /// A state's row of verdicts, or its one verdict if it does not look ahead.
    fn verdicts_of(&self, state: u16) -> &[u16] {
        match self.accepts[state as usize] {
            ref always @ (..LOOKS_AHEAD | NONE) => core::slice::from_ref(always),
            row => {
                let length = self.width + 1;
                &self.verdicts[usize::from(row - LOOKS_AHEAD) * length..][..length]
            }
        }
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

    /// Goes on with a search for the longest match, up to the first character that ends at `until` or later. It passes
    /// quickly over what leaves a state as it is, since those steps wait for no lookup.
    #[inline(always)]
    pub(super) fn advance(&self, text: &str, search: Search, until: usize) -> Search {
        let (ascii, Search { mut state, mut offset, mut best }) = (&*self.ascii, search);
        let mut row = self.row(state);
        while let Some(character) = text[offset..].chars().next().filter(|_| offset < until) {
            state = row[self.column(character)];
            if state == NONE {
                break;
            }
            (offset, row) = (offset + character.len_utf8(), self.row(state));
            // A lookahead may hold at one of those steps and not at the last.
            if self.verdicts_of(state).len() == 1 {
                let stays =
                    |byte: &&u8| ascii.get(**byte as usize).is_some_and(|&column| row[column as usize] == state);
                offset += text.as_bytes()[offset..until.max(offset)].iter().take_while(stays).count();
            }
            match self.accepted(state, || text[offset..].chars().next()) {
                NONE => {}
                terminal => best = Some((terminal, offset)),
            }
        }
        Search { state, offset, best }
    }

    /// Every prefix of `text` that is accepted, shortest first: its terminal and its length.
    pub fn matches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (u16, usize)> + 'a {
        let states = core::iter::once((0, 0)).chain(self.walk(text));
        let verdicts = states.map(|(state, length)| (self.accepted(state, || text[length..].chars().next()), length));
        verdicts.filter(|&(terminal, _)| terminal != NONE)
    }

    /// The end of every match from `start` on, for a DFA that begins with any text and does not look ahead.
    /// It passes quickly over what leaves the DFA in its start state, since those steps wait for no lookup.
    pub(super) fn search<'a>(&'a self, text: &'a str, start: usize) -> impl Iterator<Item = usize> + 'a {
        let (ascii, first_row, skips) = (&*self.ascii, self.row(0), self.accepts[0] == NONE);
        let is_idle = move |byte: &u8| ascii.get(*byte as usize).is_some_and(|&column| first_row[column as usize] == 0);
        let steps = core::iter::successors(Some((0, start)), move |&(state, mut offset)| {
            if state == 0 && skips {
                offset += text.as_bytes()[offset..].iter().take_while(|byte| is_idle(byte)).count();
            }
            let character = text[offset..].chars().next()?;
            let next = self.row(state)[self.column(character)];
            (next != NONE).then_some((next, offset + character.len_utf8()))
        });
        steps.filter(|&(state, _)| self.accepts[state as usize] != NONE).map(|(_, offset)| offset)
    }
}
