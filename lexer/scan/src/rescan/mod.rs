//! Scans single tokens from any offset, for a parser that reads the text otherwise than the first scan did.
//!
//! That happens after a contextual token, and after a repair. A [`Cursor`] holds all that decides the tokens after
//! it. So two readings of a text that come to equal cursors agree from there on, and rescanning can stop.

mod context;
mod interned;
mod patch;
mod splice;
mod truncation;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use context::{Context, ContextId, Contexts, Indentation};
pub use patch::Patch;
pub use splice::{Splice, Spliced};

use super::exact::{Exact, Modes};
use super::layout::Depth;
use super::matcher::{Automaton, Matcher};
use super::{Cause, ERROR, Effect, Fault, Scanner, Terminal, lanes};
use crate::tokens::Tokens;

/// Where a run of more trivia tokens than this ends is remembered, since raw tokens can start all through it.
const LONG_TRIVIA: usize = 8;

/// An offset in the text, with the scanner's modes and layout there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    offset: u32,
    context: ContextId,
}

impl Cursor {
    /// The offset.
    #[inline]
    pub fn offset(self) -> usize {
        self.offset as usize
    }

    /// The cursor at another offset, with the same modes and layout.
    #[inline]
    pub fn moved_to(self, offset: usize) -> Self {
        Self { offset: offset as u32, ..self }
    }
}

/// The first token after a cursor that rules see.
#[derive(Clone, Copy, Debug)]
pub struct Next {
    /// `None` at the end of the text.
    pub terminal: Option<u16>,
    /// Where it starts, after any trivia.
    pub start: Cursor,
    /// Where it ends.
    pub end: Cursor,
}

/// A scanner that can start anywhere in one text.
pub struct Rescanner<'a> {
    scanner: &'a Scanner,
    matcher: Matcher<'a>,
    contexts: Contexts<'a>,
    /// Whether any token changes the context.
    has_contexts: bool,
    /// The contexts of the first scan, each with the index of the first token that starts in it.
    first_contexts: Vec<(usize, ContextId)>,
    /// How many tokens of the first scan that list covers.
    followed: usize,
    trivia_ends: BTreeMap<Cursor, Cursor>,
}

impl<'a> Rescanner<'a> {
    /// A rescanner of the text of these tokens, which are its *first scan*.
    pub fn new(first: &Tokens<'a>) -> Self {
        let Tokens { scanner, text, .. } = *first;
        let enters = |terminal: &Terminal| matches!(terminal.effect, Effect::Push(_) | Effect::Switch(_));
        Self {
            scanner,
            matcher: Matcher::new(scanner, text),
            contexts: Contexts::new(scanner, text),
            has_contexts: scanner.layout.is_some() || scanner.terminals.iter().any(enters),
            first_contexts: alloc::vec![(0, ContextId::default())],
            followed: 0,
            trivia_ends: BTreeMap::new(),
        }
    }

    /// The bytes read so far, which tests hold to a multiple of the text.
    pub fn bytes_read(&self) -> usize {
        self.matcher.bytes_read
    }

    /// Whether a token of this terminal leaves the context as any plain token would.
    #[inline]
    pub fn is_plain(scanner: &Scanner, terminal: u16) -> bool {
        let Some(Terminal { effect, kind, .. }) = scanner.terminals.get(terminal as usize) else { return false };
        !effect.changes_mode()
            && scanner.layout.as_ref().is_none_or(|layout| layout.role(terminal) == 0 && *kind != layout.newline)
    }

    /// The cursor of the first scan before the token with this index. A [stretch](Self::stretch) will do as well.
    pub fn first_cursor(&mut self, first: &Tokens<'_>, index: usize) -> Cursor {
        if self.has_contexts && self.followed < index {
            let (_, mut id) = self.first_contexts[self.first_contexts.len() - 1];
            for token in self.followed..index {
                let after = self.contexts.after(self.contexts.get(id), first.terminals[token], first.start(token + 1));
                let before = core::mem::take(&mut id);
                id = self.contexts.id(after, before);
                self.first_contexts.extend((id != before).then_some((token + 1, id)));
            }
            self.followed = index;
        }
        let (_, context) = self.first_contexts[self.first_contexts.partition_point(|&(from, _)| from <= index) - 1];
        Cursor { offset: first.start(index) as u32, context }
    }

    /// The mode that the scanner is in at a cursor.
    pub fn mode(&self, at: Cursor) -> u16 {
        self.contexts.mode(self.contexts.get(at.context))
    }

    /// The next token that rules see.
    pub fn next(&mut self, from: Cursor) -> Next {
        self.read(from, &mut Vec::new())
    }

    /// Scans from a cursor up to about `limit` with the fast path, if the scanner has one and no token changes the
    /// context. It appends a token that only ends at the cursor, and then the new ones, whose indices it returns.
    /// Their faults are not kept: an `ERROR` token speaks for itself, and an unclosed delimiter is left out.
    pub fn stretch(&mut self, from: Cursor, limit: usize, tokens: &mut Tokens<'a>) -> Option<Range<usize>> {
        let table = self.scanner.lanes.as_ref().filter(|_| !self.has_contexts && from.offset > 0)?;
        let matcher = core::mem::replace(&mut self.matcher, Matcher::new(self.scanner, tokens.text));
        let (mut exact, limit) = (Exact { matcher, modes: Modes::default() }, limit.min(tokens.text.len()));
        tokens.push(ERROR, from.offset());
        let first = tokens.len();
        lanes::scan(table, &mut exact, tokens, limit);
        self.matcher = exact.matcher;
        self.matcher.bytes_read += limit - from.offset();
        let is_unclosed = tokens.faults.drain(..).any(|fault| fault.cause == Cause::UnclosedDelimiter);
        Some(first..tokens.len() - usize::from(is_unclosed))
    }

    /// The match of a contextual lexeme, by its index: the terminal, and the offset at which the token ends.
    pub fn contextual(&mut self, lexeme: u16, start: usize) -> Option<(u16, usize)> {
        let (terminal, end) = self.matcher.longest(Automaton::Contextual(lexeme), start)?;
        Some((terminal, self.matcher.end(terminal, start..end).ok()?))
    }

    /// Where the border that leads back lies, after the last token of an imported grammar. The comments that only that
    /// grammar has are before it. Other trivia is left, since it may mean something outside.
    pub fn border_back(&mut self, from: Cursor) -> usize {
        let outer = self.contexts.mode(self.contexts.outside(self.contexts.get(from.context)));
        let (mode, mut cursor, mut border, mut is_own) = (self.mode(from), from, from.offset(), false);
        while let Some(Scanned { terminal, end, fault: None }) = self.scan(cursor)
            && self.scanner.terminal(terminal).trivia
        {
            if self.mode(cursor) == mode && !self.matcher.text[cursor.offset()..end].trim_start().is_empty() {
                let (outside, _) = self.matcher.whole_token(outer, cursor.offset());
                is_own = outside.1 != end || !self.scanner.terminal(outside.0).trivia;
            }
            cursor = self.after(cursor, terminal, end);
            if self.mode(cursor) == mode && core::mem::take(&mut is_own) {
                border = end;
            }
        }
        border
    }

    /// The cursor after a token that reaches from `start` to `end`.
    pub fn after(&mut self, start: Cursor, terminal: u16, end: usize) -> Cursor {
        self.moved(start, end, |contexts, context| contexts.after(context, terminal, end))
    }

    /// The cursor after an empty token that the text lacks. It may be the end of the input, whose terminal is the last.
    pub fn after_supplied(&mut self, at: Cursor, terminal: u16) -> Cursor {
        if usize::from(terminal) == self.scanner.terminals.len() {
            return at;
        }
        self.moved(at, at.offset(), |contexts, context| contexts.after_supplied(context, terminal, at.offset()))
    }

    /// The cursor at `end`, as if the text from `start` up to there had been deleted.
    pub fn without_text(&mut self, start: Cursor, end: usize) -> Cursor {
        self.moved(start, end, |contexts, context| contexts.without_text(context, end))
    }

    /// The cursor after an empty token of the layout, as if the line had been indented so as not to make it.
    pub fn without_marker(&mut self, start: Cursor, terminal: u16) -> Cursor {
        self.moved(start, start.offset(), |contexts, context| contexts.without_marker(context, terminal))
    }

    #[inline]
    fn moved(&mut self, from: Cursor, to: usize, change: impl FnOnce(&mut Contexts<'a>, Context) -> Context) -> Cursor {
        let mut context = from.context;
        if self.has_contexts {
            let before = self.contexts.get(context);
            let after = change(&mut self.contexts, before);
            context = self.contexts.id(after, context);
        }
        Cursor { offset: to as u32, context }
    }

    /// As [`Self::next`], and adds the faults of that token and of its line's indentation.
    fn read(&mut self, from: Cursor, faults: &mut Vec<Fault>) -> Next {
        let (mut start, token) = self.skip_trivia(from);
        if let Some(layout) = &self.scanner.layout {
            let mut context = self.contexts.get(start.context);
            if token.is_none() && context.is_in_statement() {
                return self.empty_token(start, layout.newline);
            }
            if let Some((indent, dedent)) = layout.blocks {
                let (indentation, cause) = self.contexts.indentation(&mut context, token.is_none());
                faults.extend(cause.map(|cause| self.indentation_fault(cause, start.offset())));
                start = self.moved(start, start.offset(), |_, _| context);
                match indentation {
                    Indentation::Indent => return self.empty_token(start, indent),
                    // A block ends before the comments that follow it.
                    Indentation::Dedent => {
                        let from = self.moved(from, from.offset(), |_, own| Contexts::with_blocks(own, context));
                        return self.empty_token(from, dedent);
                    }
                    Indentation::Unchanged => {}
                }
            }
        }
        let Some(Scanned { terminal, end, fault }) = token else { return Next { terminal: None, start, end: start } };
        faults.extend(fault);
        Next { terminal: Some(terminal), start, end: self.after(start, terminal, end) }
    }

    fn empty_token(&mut self, start: Cursor, terminal: u16) -> Next {
        Next { terminal: Some(terminal), start, end: self.after(start, terminal, start.offset()) }
    }

    fn indentation_fault(&self, cause: Cause, token: usize) -> Fault {
        let text = self.matcher.text;
        let line = text[..token].rfind(['\n', '\r']).map_or(0, |line_break| line_break + 1);
        Fault { cause, span: line..line + Depth::of(&text.as_bytes()[line..]).1 }
    }

    /// The cursor after the trivia, and the token there unless the text ends.
    fn skip_trivia(&mut self, mut cursor: Cursor) -> (Cursor, Option<Scanned>) {
        let (mut count, mut passed) = (0, Vec::new());
        loop {
            match self.scan(cursor) {
                Some(token) if self.scanner.terminal(token.terminal).trivia => {
                    cursor = self.after(cursor, token.terminal, token.end);
                }
                token => {
                    self.trivia_ends.extend(passed.into_iter().map(|inside| (inside, cursor)));
                    return (cursor, token);
                }
            }
            count += 1;
            if count > LONG_TRIVIA {
                match self.trivia_ends.get(&cursor) {
                    Some(&end) => cursor = end,
                    None => passed.push(cursor),
                }
            }
        }
    }

    /// The token that starts at a cursor, trivia or not.
    fn scan(&mut self, at: Cursor) -> Option<Scanned> {
        if at.offset() == self.matcher.text.len() {
            return None;
        }
        let context = self.contexts.get(at.context);
        let ((terminal, end), fault) = self.matcher.whole_token(self.contexts.mode(context), at.offset());
        let kind = self.scanner.terminal(terminal).kind;
        let skipped = self.scanner.layout.as_ref().filter(|it| kind == it.newline && !context.sees_line_break());
        Some(Scanned { terminal: skipped.map_or(terminal, |layout| layout.skipped), end, fault })
    }
}

struct Scanned {
    terminal: u16,
    end: usize,
    fault: Option<Fault>,
}
