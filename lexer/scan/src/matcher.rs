//! Finds single tokens, and remembers enough of its long searches to stay linear.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use crate::table::Search;
use crate::{Cause, ERROR, Effect, Fault, NONE, Scanner, Table};

/// A search notes its result at *checkpoints* this many bytes apart, where a later one that comes the same way stops.
pub(super) const NEAR: usize = 16;
/// From this many bytes after its start on, they are this far apart.
const FAR: usize = 2048;
/// A closer that was found before is checked again from this many bytes before its end.
const CLOSER_REACH: usize = 256;

/// A terminal, and the offset at which its match ends.
pub(super) type Match = (u16, usize);

/// One of a scanner's DFAs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Automaton {
    Mode(u16),
    Contextual(u16),
    Nest(u16),
}

/// An offset, and the state of a DFA there.
pub(super) type Checkpoint = (u32, Automaton, u16);

pub(super) struct Matcher<'a> {
    pub scanner: &'a Scanner,
    pub text: &'a str,
    /// The longest match that lies beyond an offset, for a DFA that is in a given state there (after Reps,
    /// "Maximal-munch tokenization in linear time", 1998).
    pub known: BTreeMap<Checkpoint, Option<Match>>,
    /// Long runs at which no token starts: by mode and end, the start.
    error_runs: BTreeMap<(u16, usize), usize>,
    /// By closer and repeated part: where the last search began, and the end that it found.
    closers: BTreeMap<(u16, &'a str), (usize, Option<usize>)>,
    pub bytes_read: usize,
}

impl<'a> Matcher<'a> {
    #[inline]
    pub(super) fn new(scanner: &'a Scanner, text: &'a str) -> Self {
        let (known, error_runs, closers) = Default::default();
        Self { scanner, text, known, error_runs, closers, bytes_read: 0 }
    }

    /// The token of a lexeme that may only open the text.
    #[inline]
    pub(super) fn opening(&self) -> Option<Match> {
        self.scanner.opening.as_ref()?.matches(self.text).last()
    }

    /// The longest match in a mode, or else the run of characters at which there is none.
    #[inline]
    pub(super) fn token(&mut self, mode: u16, start: usize) -> Result<Match, Fault> {
        self.longest(Automaton::Mode(mode), start)
            .ok_or_else(|| Fault { cause: Cause::NoToken(mode), span: start..self.error_end(mode, start) })
    }

    /// Where the token ends whose lexeme has matched `span`. That is further on for a counted delimiter.
    #[inline]
    pub(super) fn end(&mut self, terminal: u16, span: Range<usize>) -> Result<usize, Fault> {
        match self.scanner.terminal(terminal).effect {
            Effect::Close(closer) => self.close(closer, &span).ok_or(Fault { cause: Cause::UnclosedDelimiter, span }),
            _ => Ok(span.end),
        }
    }

    /// The whole token that starts here, with its fault if it has one. The text must not have ended.
    pub(super) fn whole_token(&mut self, mode: u16, start: usize) -> (Match, Option<Fault>) {
        let opening = if start == 0 { self.opening() } else { None };
        match opening.map_or_else(|| self.token(mode, start), Ok) {
            Err(fault) => ((ERROR, fault.span.end), Some(fault)),
            Ok((terminal, end)) => match self.end(terminal, start..end) {
                Ok(end) => ((terminal, end), None),
                Err(fault) => ((terminal, self.text.len()), Some(fault)),
            },
        }
    }

    pub(super) fn table(&self, automaton: Automaton) -> &'a Table {
        match automaton {
            Automaton::Mode(mode) => &self.scanner.modes[mode as usize],
            Automaton::Contextual(lexeme) => &self.scanner.contextual[lexeme as usize].table,
            Automaton::Nest(nest) => &self.scanner.nests[nest as usize].table,
        }
    }

    #[inline]
    pub(super) fn longest(&mut self, automaton: Automaton, start: usize) -> Option<Match> {
        self.search(automaton, start).0
    }

    /// The longest match, and whether the DFA was still running at the end of the text. A search that stops at an
    /// earlier one's note does not get there.
    #[inline(always)]
    pub(super) fn search(&mut self, automaton: Automaton, start: usize) -> (Option<Match>, bool) {
        let (table, text) = (self.table(automaton), self.text);
        if !table.calls.is_empty() {
            let frame = self.search_with_calls(automaton, start);
            return (frame.best, frame.offset == text.len());
        }
        let until = if self.takes_notes() { text.len().min((start + NEAR).next_multiple_of(NEAR)) } else { text.len() };
        let mut search = table.advance(text, Search { state: 0, offset: start, best: None }, until);
        if search.state != NONE && search.offset < text.len() {
            search = self.go_on_with_notes(automaton, start, search);
        }
        self.bytes_read += search.offset - start;
        (search.best, search.offset == text.len())
    }

    /// Few texts are read more than once over, so few need notes.
    #[inline]
    pub(super) fn takes_notes(&self) -> bool {
        self.bytes_read > self.text.len()
    }

    /// Notes the result of a search at the checkpoints that it passed.
    pub(super) fn note(&mut self, passed: impl IntoIterator<Item = Checkpoint>, best: Option<Match>) {
        self.known.extend(passed.into_iter().map(|key| (key, best.filter(|&(_, end)| end > key.0 as usize))));
    }

    /// Goes from checkpoint to checkpoint until the rest is known, and notes the result at each.
    #[inline(never)]
    fn go_on_with_notes(&mut self, automaton: Automaton, start: usize, mut search: Search) -> Search {
        let (table, text, mut passed) = (self.table(automaton), self.text, Vec::new());
        while search.state != NONE && search.offset < text.len() {
            let key = (search.offset as u32, automaton, search.state);
            if let Some(&beyond) = self.known.get(&key) {
                search.best = beyond.or(search.best);
                break;
            }
            passed.push(key);
            let spacing = if search.offset - start < FAR { NEAR } else { FAR };
            search = table.advance(text, search, text.len().min((search.offset + 1).next_multiple_of(spacing)));
        }
        self.note(passed, search.best);
        search
    }

    /// The next offset at which a token starts, after one at which none does.
    #[cold]
    fn error_end(&mut self, mode: u16, start: usize) -> usize {
        let next_run = self.error_runs.range((mode, start + 1)..=(mode, usize::MAX)).next();
        let (limit, end) = next_run.map_or((self.text.len(), self.text.len()), |(&(_, end), &from)| (from, end));
        let offsets = self.text[start..].char_indices().skip(1).map(|(offset, _)| start + offset);
        let mut unknown = offsets.take_while(|&offset| offset < limit);
        let end = unknown.find(|&offset| self.longest(Automaton::Mode(mode), offset).is_some()).unwrap_or(end);
        if end > start + 2 * NEAR && start < limit {
            self.error_runs.insert((mode, end), start);
        }
        end
    }

    fn close(&mut self, index: u16, opener: &Range<usize>) -> Option<usize> {
        let (closer, text) = (&self.scanner.closers[index as usize], self.text);
        let part = closer.part(&text[opener.clone()]);
        // A search that began earlier has seen every closer that this one could find.
        match self.closers.get(&(index, part)) {
            Some(&(from, None)) if from <= opener.end => return None,
            Some(&(from, Some(end))) if from <= opener.end && opener.end + CLOSER_REACH < end => {
                self.bytes_read += CLOSER_REACH;
                if closer.find(text, part, text.ceil_char_boundary(end - CLOSER_REACH)) == Some(end) {
                    return Some(end);
                }
            }
            _ => {}
        }
        let end = closer.find(text, part, opener.end);
        let length = end.unwrap_or(text.len()) - opener.end;
        self.bytes_read += length;
        if length > CLOSER_REACH {
            self.closers.insert((index, part), (opener.end, end));
        }
        end
    }
}
