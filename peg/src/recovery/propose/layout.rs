//! Repairs of line breaks and indentation, where those count.

use alloc::vec;
use alloc::vec::Vec;

use super::super::cost::{Class, Cost, blocks};
use super::super::repair::{Change, Diagnosis, Repair};
use super::{Opening, Proposer};

const INDENTED_TOO_FAR: Cost = 3.5;
const NOT_INDENTED: Cost = 3.0;
/// A line that belongs to a block further in or further out than the one that it stands in.
const WRONG_BLOCK: Cost = 6.0;
const JOINED_LINES: Cost = 9.5;
const SPLIT_LINE: Cost = 6.5;
/// A bracket that is closed on a later line, where the lines between are not indented.
const FLAT_BRACKET: Cost = 2.0;
const MOST_FLAT_LINES: usize = 40;

impl Proposer<'_> {
    /// Changes to the tokens of the layout at a word.
    pub fn layout(&mut self, Opening { at, terminals }: &Opening) {
        let line_break @ Some(_) = self.vocabulary.line_break else { return };
        let (word, is_at_error) = (&self.words[*at], at + 1 >= self.scene.failure);
        let starts_line =
            self.words[*at..].iter().find(|word| word.class != Class::Layout).is_some_and(|word| word.starts_line());
        let (indent, dedent) = blocks(self.vocabulary.scanner).unzip();
        for &terminal in terminals.iter().filter(|_| word.class != Class::Layout) {
            let (diagnosis, cost) = match Some(terminal) {
                put if put == indent && starts_line => (Diagnosis::Indent, NOT_INDENTED),
                put if put == dedent && starts_line => (Diagnosis::Outdent, WRONG_BLOCK),
                put if put == line_break && !starts_line => (Diagnosis::SplitLine, JOINED_LINES),
                _ => continue,
            };
            self.repairs.push(Repair::new(diagnosis, vec![Change::insert(*at, terminal)], cost));
        }
        let (diagnosis, cost) = match Some(word.terminal) {
            removed if removed == indent => (Diagnosis::Outdent, INDENTED_TOO_FAR),
            removed if removed == dedent && starts_line && is_at_error => (Diagnosis::Indent, WRONG_BLOCK),
            removed if removed == line_break && starts_line && !self.is_in_flat_bracket(*at) => {
                (Diagnosis::JoinLines, SPLIT_LINE)
            }
            _ => return,
        };
        self.repairs.push(Repair::new(diagnosis, vec![Change::remove(*at..at + 1)], cost));
    }

    /// Whether a line break counts only because the scanner has given up on the bracket around it.
    fn is_in_flat_bracket(&self, at: usize) -> bool {
        self.vocabulary.scanner.layout.is_some() && self.passage.open_bracket(at).is_some()
    }

    /// The scanner ends a bracket that is never closed at the first line that is not indented. If the error is at
    /// that line break, the bracket may as well go on.
    pub fn flat_bracket(&mut self) {
        let failure = self.scene.failure;
        let is_line_break = |at: &usize| self.vocabulary.is_line_break(self.words[*at].terminal);
        let Some(opener) =
            self.passage.open_bracket(failure).filter(|_| is_line_break(&failure) && self.is_in_flat_bracket(failure))
        else {
            return;
        };
        let Some(closer) = self.vocabulary.entry(self.words[opener].terminal).partner else { return };
        // A line that could not end a statement is likely to go on.
        let goes_on = |at: usize| !self.words[at - 1].class.ends_operand();
        let mut cost = if goes_on(failure) { FLAT_BRACKET } else { 4.0 * FLAT_BRACKET };
        for end in (failure + 1..self.words.len()).filter(is_line_break).take(MOST_FLAT_LINES).collect::<Vec<_>>() {
            let is_last = self.is_last_line(end);
            let diagnosis = Diagnosis::Unclosed {
                opener,
                own_line: self.words[opener + 1].class == Class::Layout || self.words[opener + 1].starts_line(),
            };
            let changes = vec![Change::remove(failure..failure + 1), Change::insert(end, closer)];
            self.repairs.push(Repair::new(
                diagnosis,
                changes,
                cost + if goes_on(end) && !is_last { FLAT_BRACKET } else { 0.0 },
            ));
            cost += if goes_on(end) { 0.0 } else { FLAT_BRACKET };
        }
    }
}
