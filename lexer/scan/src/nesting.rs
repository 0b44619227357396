//! Recursive lexemes: DFAs that call each other, with a stack and no backing up.
//!
//! To the DFA of `'/*' (COMMENT | ANY)* '*/'`, `COMMENT` is one more symbol. The search makes that move, and no other,
//! wherever the text goes on with the *opener* of `COMMENT`, here `/*`.

use alloc::vec::Vec;

use crate::matcher::{Automaton, Checkpoint, Match, Matcher, NEAR};
use crate::{LOOKS_AHEAD, List, NONE, Scanner, Table};

/// The most calls that may be open in one token. One that nests deeper does not match.
pub const MAX_NESTED: usize = 250_000;

/// A recursive lexeme.
#[derive(Clone, Debug)]
pub struct Nest {
    /// Its DFA. A call takes the longest match.
    pub table: Table,
    /// For each state, whether it lies inside the opener, which ends where the DFA can first loop, call or accept.
    pub in_opener: List<bool>,
}

impl Nest {
    /// The length of the opener, if a text starts with it.
    #[inline]
    fn opener(&self, text: &str) -> Option<usize> {
        self.table.walk(text).find(|&(state, _)| !self.in_opener[state as usize]).map(|(_, length)| length)
    }
}

/// The search of one DFA.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    automaton: Automaton,
    /// While a call is open, this is already the state after it.
    state: u16,
    pub offset: usize,
    pub best: Option<Match>,
    /// The index of its first checkpoint, among those passed, and the offset from which the next is due.
    first_passed: usize,
    due: usize,
}

impl Frame {
    fn new(automaton: Automaton, offset: usize, first_passed: usize) -> Self {
        Self { automaton, state: 0, offset, best: None, first_passed, due: offset }
    }

    fn arrive(&mut self, table: &Table, text: &str, offset: usize) {
        self.offset = offset;
        match table.accepted(self.state, || text[offset..].chars().next()) {
            NONE => {}
            terminal => self.best = Some((terminal, offset)),
        }
    }
}

impl Matcher<'_> {
    /// The search for a longest match, when it is over. Its offset is as far as it or a call that failed has read.
    #[inline(never)]
    pub(super) fn search_with_calls(&mut self, automaton: Automaton, start: usize) -> Frame {
        let (mut frame, mut callers, mut passed) = (Frame::new(automaton, start, 0), Vec::new(), Vec::new());
        loop {
            let nest = self.run_to_call(&mut frame, &mut passed);
            if let Some(nest) = nest.filter(|_| callers.len() < MAX_NESTED) {
                callers.push(frame);
                frame = Frame::new(Automaton::Nest(nest), frame.offset, passed.len());
                continue;
            }
            // A call that fails ends its caller's search too.
            loop {
                self.note(passed.drain(frame.first_passed..), frame.best);
                let Some(caller) = callers.pop() else { return frame };
                let callee = core::mem::replace(&mut frame, caller);
                let Some((_, end)) = callee.best else {
                    frame.offset = callee.offset;
                    continue;
                };
                frame.arrive(self.table(frame.automaton), self.text, end);
                break;
            }
        }
    }

    /// Reads on until the search is over, or has to call a recursive lexeme.
    fn run_to_call(&mut self, frame: &mut Frame, passed: &mut Vec<Checkpoint>) -> Option<u16> {
        let (table, text) = (self.table(frame.automaton), self.text);
        loop {
            if self.takes_notes() && frame.offset >= frame.due {
                let key = (frame.offset as u32, frame.automaton, frame.state);
                if let Some(&beyond) = self.known.get(&key) {
                    frame.best = beyond.or(frame.best);
                    return None;
                }
                passed.push(key);
                frame.due = (frame.offset + 1).next_multiple_of(NEAR);
            }
            let rest = &text[frame.offset..];
            let character = rest.chars().next()?;
            self.bytes_read += character.len_utf8();
            let opens = |&(nest, _): &(u16, u16)| {
                let opener = self.scanner.nests[nest as usize].opener(rest);
                opener.is_some_and(|length| !ends_inside(table, frame.state, &rest[..length]))
            };
            if let Some((nest, after)) = table.calls_from(frame.state).find(opens) {
                frame.state = after;
                return Some(nest);
            }
            frame.state = Some(table.row(frame.state)[table.column(character)]).filter(|&next| next != NONE)?;
            let after = frame.offset + character.len_utf8();
            let until = if self.takes_notes() { frame.due.clamp(after, text.len()) } else { text.len() };
            let idle = self.idle_bytes(table, frame.state, &text.as_bytes()[after..until]);
            self.bytes_read += idle;
            frame.arrive(table, text, after + idle);
        }
    }

    /// How many of some bytes leave a state as it is, and cannot open the one lexeme that it calls.
    #[inline]
    fn idle_bytes(&self, table: &Table, state: u16, bytes: &[u8]) -> usize {
        let mut callees = table.calls_from(state).map(|(nest, _)| &self.scanner.nests[nest as usize].table);
        let (row, callee) = (table.row(state), callees.next().map(|callee| (&*callee.ascii, callee.row(0))));
        if callees.next().is_some() || (LOOKS_AHEAD..NONE).contains(&table.accepts[state as usize]) {
            return 0;
        }
        let is_idle = |&&byte: &&u8| {
            table.ascii.get(byte as usize).is_some_and(|&column| row[column as usize] == state)
                && callee.is_none_or(|(ascii, first)| first[ascii[byte as usize] as usize] == NONE)
        };
        bytes.iter().take_while(is_idle).count()
    }
}

/// Whether a DFA accepts before the end of an opener, as that of a comment does inside the `/*` of `*/*`.
fn ends_inside(table: &Table, state: u16, opener: &str) -> bool {
    let mut characters = opener.chars();
    characters.next_back();
    let mut states = characters.scan(state, |state, character| {
        *state = table.row(*state)[table.column(character)];
        (*state != NONE).then_some(*state)
    });
    states.any(|state| table.may_accept(state).next().is_some())
}

impl Scanner {
    /// How far the search for a token in a mode gets from the start of a text: its last state, and the bytes read.
    pub fn reach(&self, mode: u16, text: &str) -> Option<(u16, usize)> {
        let table = &self.modes[mode as usize];
        if table.calls.is_empty() {
            return table.walk(text).last();
        }
        let Frame { state, offset, .. } = Matcher::new(self, text).search_with_calls(Automaton::Mode(mode), 0);
        (offset > 0).then_some((state, offset))
    }
}
