//! Finds a token that the end of the text cuts short, such as a string with no closing quote.
//!
//! The tokens do not show it: an unclosed `/* a` may have been scanned as `/`, `*` and `a`.

use super::{Cursor, Rescanner};
use crate::matcher::{Automaton, Matcher};

impl Rescanner<'_> {
    /// The offset of a token that is cut short: a scanned one after one of these cursors, trivia included, or else one
    /// of these contextual lexemes, each by its index and offset.
    pub fn truncated_token(&mut self, cursors: &[Cursor], contextual: &[(u16, usize)]) -> Option<usize> {
        // The notes of earlier searches would stop these before the end.
        self.matcher = Matcher::new(self.scanner, self.matcher.text);
        cursors.iter().find_map(|&cursor| self.truncated_after(cursor)).or_else(|| {
            let is_truncated = |&&(lexeme, start): &&_| self.is_truncated(Automaton::Contextual(lexeme), start);
            contextual.iter().find(is_truncated).map(|&(_, start)| start)
        })
    }

    /// Looks at the trivia after a cursor, and at the token after that.
    fn truncated_after(&mut self, mut cursor: Cursor) -> Option<usize> {
        while !self.is_truncated(Automaton::Mode(self.mode(cursor)), cursor.offset()) {
            let trivia = self.scan(cursor).filter(|token| self.scanner.terminal(token.terminal).trivia)?;
            cursor = self.after(cursor, trivia.terminal, trivia.end);
        }
        Some(cursor.offset())
    }

    fn is_truncated(&mut self, automaton: Automaton, start: usize) -> bool {
        let length = self.matcher.text.len();
        match self.matcher.search(automaton, start) {
            (Some((terminal, end)), _) if self.matcher.end(terminal, start..end).is_err() => true,
            (Some((_, end)), reaches_end) => reaches_end && end < length,
            (None, reaches_end) => reaches_end && start < length,
        }
    }
}
