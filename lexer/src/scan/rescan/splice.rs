//! Puts together the tokens that a parse ended up with, from stretches of the first scan and from rescanned text.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Cursor, Rescanner};
use crate::Tokens;
use crate::scan::exact::Modes;
use crate::scan::{Cause, ERROR, Fault};

/// Tokens that are appended in order.
pub struct Splice<'s, 'a> {
    first: &'s Tokens<'a>,
    rescanner: &'s mut Rescanner<'a>,
    tokens: Tokens<'a>,
    /// The first scan's faults that no stretch has reached yet.
    faults: &'s [Fault],
}

impl<'s, 'a> Splice<'s, 'a> {
    /// No tokens yet.
    pub fn new(first: &'s Tokens<'a>, rescanner: &'s mut Rescanner<'a>) -> Self {
        let (terminals, ends) = (Vec::with_capacity(first.len()), Vec::with_capacity(first.len()));
        let tokens = Tokens { terminals, ends, ..first.none() };
        Self { first, rescanner, tokens, faults: &first.faults }
    }

    /// The number of tokens so far.
    pub fn count(&self) -> usize {
        self.tokens.len()
    }

    /// Appends the tokens of the first scan that have these indices.
    pub fn copy(&mut self, indices: Range<usize>) {
        let bytes = self.first.start(indices.start)..self.first.start(indices.end);
        self.copy_from(self.first, indices);
        while let Some(fault) = self.faults.split_first().map(|(fault, _)| fault).filter(|it| it.span.start < bytes.end)
        {
            self.tokens.faults.extend((fault.span.start >= bytes.start).then(|| fault.clone()));
            self.faults = &self.faults[1..];
        }
    }

    /// Appends some tokens of any scan of the text, without their faults.
    pub fn copy_from(&mut self, source: &Tokens<'_>, indices: Range<usize>) {
        debug_assert_eq!(source.start(indices.start), self.tokens.end());
        self.tokens.terminals.extend_from_slice(&source.terminals[indices.clone()]);
        self.tokens.ends.extend_from_slice(&source.ends[indices]);
    }

    /// Appends the trivia after a cursor, and the next token unless the text ends. Returns the cursor after them.
    pub fn rescan(&mut self, from: Cursor) -> Cursor {
        let next = self.rescanner.read(from, &mut self.tokens.faults);
        self.rescan_trivia(from, next.start.offset());
        next.terminal.into_iter().for_each(|terminal| self.tokens.push(terminal, next.end.offset()));
        next.end
    }

    /// Appends the trivia from a cursor up to an offset, at which one of its tokens ends.
    pub fn rescan_trivia(&mut self, mut cursor: Cursor, end: usize) {
        while let Some(trivia) = (cursor.offset() < end).then(|| self.rescanner.scan(cursor)).flatten() {
            self.tokens.push(trivia.terminal, trivia.end);
            self.tokens.faults.extend(trivia.fault);
            cursor = self.rescanner.after(cursor, trivia.terminal, trivia.end);
        }
    }

    /// Appends the tokens from a cursor up to an offset. A token that reaches beyond it is cut, and is then no
    /// token of any lexeme.
    pub fn rescan_to(&mut self, mut from: Cursor, end: usize) {
        while from.offset() < end {
            from = self.rescan(from);
        }
        let whole = self.tokens.ends.partition_point(|&token_end| token_end as usize <= end);
        if whole < self.tokens.len() {
            let cut = self.tokens.terminals[whole];
            self.truncate(whole);
            self.tokens.faults.retain(|fault| fault.span.start < end);
            if self.tokens.end() < end {
                self.tokens.push(if self.tokens.scanner.terminal(cut).trivia { cut } else { ERROR }, end);
            }
        }
    }

    /// Takes back the last token, to make room for another reading of its text. Its faults go too, unless `keep_faults`.
    pub fn take_back(&mut self, keep_faults: bool) {
        self.truncate(self.tokens.len() - 1);
        let start = self.tokens.end();
        while !keep_faults && self.tokens.faults.pop_if(|fault| fault.span.start >= start).is_some() {}
    }

    /// Appends a token.
    pub fn push(&mut self, terminal: u16, end: usize) {
        debug_assert!(end >= self.tokens.end());
        self.tokens.push(terminal, end);
    }

    fn truncate(&mut self, count: usize) {
        self.tokens.terminals.truncate(count);
        self.tokens.ends.truncate(count);
    }

    /// The tokens, which must have reached the end of the text.
    pub fn finish(self) -> Tokens<'a> {
        let mut tokens = self.tokens;
        debug_assert_eq!(tokens.end(), tokens.text.len());
        // Which token entered the mode that is left open depends on the whole reading.
        if self.rescanner.has_contexts {
            let mut modes = Modes::default();
            for (index, &terminal) in tokens.terminals.iter().enumerate() {
                modes.follow(tokens.scanner.terminal(terminal).effect, tokens.start(index)..tokens.start(index + 1));
            }
            tokens.faults.retain(|fault| !matches!(fault.cause, Cause::UnclosedMode(_)));
            tokens.faults.extend(modes.unclosed());
        }
        tokens.faults.sort_by_key(|fault| fault.span.start);
        tokens
    }
}
