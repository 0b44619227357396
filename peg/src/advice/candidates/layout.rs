//! Repairs of line breaks and indentation, where those count.

use alloc::vec::Vec;

use super::Search;
use crate::advice::model::Feature;
use crate::advice::{Change, Class, Diagnosis, blocks};
use crate::ids::TerminalId;

const MOST_FLAT_LINES: usize = 40;

impl Search<'_> {
    /// Changes to the tokens of the layout at a place.
    pub(super) fn layout(&mut self, at: usize, takeable: &[TerminalId]) {
        let line_break @ Some(_) = self.vocabulary.line_break else { return };
        let starts_line = self.window.written_from(at).is_some_and(|next| self.tokens[next].starts_line());
        let ((indent, dedent), token) = (blocks(self.vocabulary.scanner).unzip(), &self.tokens[at]);
        for &terminal in takeable.iter().filter(|_| token.class != Class::Layout) {
            let (diagnosis, sort) = match Some(terminal) {
                put if put == indent && starts_line => (Diagnosis::Indent, Feature::Indentation),
                put if put == dedent && starts_line => (Diagnosis::Outdent, Feature::Indentation),
                put if put == line_break && !starts_line => (Diagnosis::SplitLine, Feature::LineBreak),
                _ => continue,
            };
            self.offer(diagnosis, sort, &[Change::insert(at, terminal)]);
        }
        let (diagnosis, sort) = match Some(token.terminal) {
            gone if gone == indent => (Diagnosis::Outdent, Feature::Indentation),
            gone if gone == dedent && starts_line && at + 1 >= self.window.failure => {
                (Diagnosis::Indent, Feature::Indentation)
            }
            gone if gone == line_break && starts_line && self.flat_opener(at).is_none() => {
                (Diagnosis::JoinLines, Feature::LineBreak)
            }
            _ => return,
        };
        self.offer(diagnosis, sort, &[Change::remove(at..at + 1)]);
    }

    /// The bracket around a line break that counts only because the scanner has given that bracket up.
    fn flat_opener(&self, at: usize) -> Option<usize> {
        self.vocabulary.scanner.layout.as_ref().filter(|_| self.is_line_break(at))?;
        self.window.open_bracket(at)
    }

    /// The scanner ends a bracket that is never closed at the first line that is not indented. If the error is at
    /// that line break, the bracket may as well go on to a later one.
    pub(super) fn flat_bracket(&mut self) {
        let (window, failure) = (self.window, self.window.failure);
        let Some(opener) = self.flat_opener(failure) else { return };
        let Some(closer) = self.vocabulary.entry(self.tokens[opener].terminal).partner else { return };
        let diagnosis = Diagnosis::Unclosed { opener, own_line: window.is_line_end(opener + 1) };
        let ends =
            Vec::from_iter((failure + 1..self.tokens.len()).filter(|&at| self.is_line_break(at)).take(MOST_FLAT_LINES));
        for end in ends {
            let changes = [Change::remove(failure..failure + 1), Change::insert(end, closer)];
            // Unless it is the last, a line that ends with a separator is likely to go on.
            let cuts_short = !window.follows_operand(end) && window.written_from(end).is_some();
            if let Some(candidate) = self.offer(diagnosis, Feature::Indentation, &changes) {
                candidate.features.add(Feature::Misindented, cuts_short);
            }
        }
    }
}
