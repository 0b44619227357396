//! Puts together the tokens that a parse ended up with, from stretches of the first scan and from rescanned text.

use core::ops::Range;

use super::{Cursor, Patch, Rescanner};
use crate::exact::Modes;
use crate::tokens::Tokens;
use crate::{Cause, ERROR, Fault};

/// Tokens that are appended in order.
pub struct Splice<'s, 'a> {
    first: &'s Tokens<'a>,
    rescanner: &'s mut Rescanner<'a>,
    patch: Patch,
    /// The tokens that the first scan does not have, and the faults of all.
    fresh: Tokens<'a>,
    /// The first scan's faults that no stretch has reached yet.
    faults: &'s [Fault],
}

impl<'s, 'a> Splice<'s, 'a> {
    /// No tokens yet.
    pub fn new(first: &'s Tokens<'a>, rescanner: &'s mut Rescanner<'a>) -> Self {
        Self { first, rescanner, patch: Patch::default(), fresh: first.none(), faults: &first.faults }
    }

    /// The number of tokens so far.
    pub fn count(&self) -> usize {
        self.patch.count()
    }

    /// Appends the tokens of the first scan that have these indices.
    pub fn copy(&mut self, indices: Range<usize>) {
        let bytes = self.first.start(indices.start)..self.first.start(indices.end);
        debug_assert_eq!(bytes.start, self.end());
        if !self.patch.keep(indices.clone()) {
            self.append(self.first, indices);
        }
        while let Some(fault) = self.faults.split_first().map(|(fault, _)| fault).filter(|it| it.span.start < bytes.end)
        {
            self.fresh.faults.extend((fault.span.start >= bytes.start).then(|| fault.clone()));
            self.faults = &self.faults[1..];
        }
    }

    /// Appends some tokens of a [stretch](Rescanner::stretch), whose only faults are its `ERROR` tokens.
    pub fn copy_stretch(&mut self, stretch: &Tokens<'_>, indices: Range<usize>) {
        if stretch.terminals[indices.clone()].contains(&ERROR) {
            let errors = indices.clone().filter(|&index| stretch.terminals[index] == ERROR);
            let spans = errors.map(|index| stretch.start(index)..stretch.start(index + 1));
            self.fresh.faults.extend(spans.map(|span| Fault { cause: Cause::NoToken(0), span }));
        }
        self.append(stretch, indices);
    }

    fn append(&mut self, source: &Tokens<'_>, indices: Range<usize>) {
        debug_assert_eq!(source.start(indices.start), self.end());
        self.patch.add(indices.len());
        self.fresh.terminals.extend_from_slice(&source.terminals[indices.clone()]);
        self.fresh.ends.extend_from_slice(&source.ends[indices]);
    }

    /// Appends the trivia after a cursor, and the next token unless the text ends. Returns the cursor after them.
    pub fn rescan(&mut self, from: Cursor) -> Cursor {
        let next = self.rescanner.read(from, &mut self.fresh.faults);
        self.rescan_trivia(from, next.start.offset());
        next.terminal.into_iter().for_each(|terminal| self.push(terminal, next.end.offset()));
        next.end
    }

    /// Appends the trivia from a cursor up to an offset, at which one of its tokens ends.
    pub fn rescan_trivia(&mut self, mut cursor: Cursor, end: usize) {
        while let Some(trivia) = (cursor.offset() < end).then(|| self.rescanner.scan(cursor)).flatten() {
            self.push(trivia.terminal, trivia.end);
            self.fresh.faults.extend(trivia.fault);
            cursor = self.rescanner.after(cursor, trivia.terminal, trivia.end);
        }
    }

    /// Appends the tokens from a cursor up to an offset. A token that reaches beyond it is cut, and is then no
    /// token of any lexeme.
    pub fn rescan_to(&mut self, mut from: Cursor, end: usize) {
        while from.offset() < end {
            from = self.rescan(from);
        }
        let mut cut = None;
        while self.end() > end {
            cut = Some(self.pop());
        }
        if let Some(cut) = cut {
            self.fresh.faults.retain(|fault| fault.span.start < end);
            if self.end() < end {
                self.push(if self.first.scanner.terminal(cut).trivia { cut } else { ERROR }, end);
            }
        }
    }

    /// Takes back the last token, to make room for another reading of its text. Its faults go too.
    pub fn take_back(&mut self) {
        self.pop();
        let start = self.end();
        while self.fresh.faults.pop_if(|fault| fault.span.start >= start).is_some() {}
    }

    /// Appends a token.
    pub fn push(&mut self, terminal: u16, end: usize) {
        debug_assert!(end >= self.end());
        self.patch.add(1);
        self.fresh.push(terminal, end);
    }

    /// Takes back the last token, and returns its terminal.
    fn pop(&mut self) -> u16 {
        let kept = self.patch.last_kept().map(|index| self.first.terminals[index]);
        self.patch.pop();
        kept.or_else(|| self.fresh.ends.pop().and(self.fresh.terminals.pop())).expect("there is a token")
    }

    /// Where the last token ends.
    fn end(&self) -> usize {
        self.patch.last_kept().map_or(self.fresh.end(), |index| self.first.start(index + 1))
    }

    /// Ends it. The tokens must have reached the end of the text.
    pub fn finish(self) -> Spliced<'a> {
        debug_assert_eq!(self.end(), self.first.text.len());
        Spliced { patch: self.patch, fresh: self.fresh, has_contexts: self.rescanner.has_contexts }
    }
}

/// What a [`Splice`] changes of the first scan.
pub struct Spliced<'a> {
    patch: Patch,
    fresh: Tokens<'a>,
    has_contexts: bool,
}

impl<'a> Spliced<'a> {
    /// Makes the changes.
    pub fn apply(self, first: Tokens<'a>) -> Tokens<'a> {
        let mut tokens = Tokens { faults: self.fresh.faults, ..first };
        self.patch.apply(&mut tokens.terminals, &self.fresh.terminals);
        self.patch.apply(&mut tokens.ends, &self.fresh.ends);
        // Which token entered the mode that is left open depends on the whole reading.
        if self.has_contexts {
            let mut modes = Modes::default();
            for (index, &terminal) in tokens.terminals.iter().enumerate() {
                modes.follow(tokens.scanner.terminal(terminal).effect, tokens.start(index)..tokens.start(index + 1));
            }
            tokens.faults.retain(|fault| !matches!(fault.cause, Cause::UnclosedMode(_)));
            tokens.faults.extend(modes.unclosed(tokens.scanner));
        }
        tokens.faults.sort_by_key(|fault| fault.span.start);
        tokens
    }
}
