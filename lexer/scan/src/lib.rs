//! Cuts text into tokens with ready-made tables. It is a part of `felys-lexer`, and has no stable API of its own.
//!
//! `exact` is the plain longest-match scanner and defines the result. `lanes` is the fast path,
//! which hands it whatever needs backing up, a change of mode or an error.
//! [`rescan`] takes single tokens from any offset, where the parser reads the text otherwise.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

mod counted;
mod exact;
mod lanes;
mod layout;
mod matcher;
mod nesting;
pub mod rescan;
mod table;
mod tokens;
mod vector;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

pub use counted::Closer;
pub use layout::Layout;
pub use nesting::{MAX_NESTED, Nest};
pub use table::{LOOKS_AHEAD, NONE, Table};
pub use tokens::{Kind, Token, TokenIter, Tokens};
pub use vector::{LaneModes, LaneTable, sift};

/// The size of the largest input, in bytes: 1 GiB, so that every offset and count fits in 32 bits.
pub const MAX_INPUT: usize = 1 << 30;

/// The terminal of text at which no token starts.
pub const ERROR: u16 = 0;

/// A list that is built at run time or compiled in.
pub type List<T> = Cow<'static, [T]>;
/// A text that is built at run time or compiled in.
pub type Text = Cow<'static, str>;

/// What the parser tells tokens apart by: a kind of token, or a soft keyword that refines one.
#[derive(Clone, Debug)]
pub struct Terminal {
    /// The kind's name.
    pub name: Text,
    /// What messages call it.
    pub description: Text,
    /// Its only text, or the empty string if it has several.
    pub literal: Text,
    /// The terminal itself, or the kind that a soft keyword refines.
    pub kind: u16,
    /// Whether rules do not see it.
    pub trivia: bool,
    /// What follows a match.
    pub effect: Effect,
}

/// What the scanner does after a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing.
    None,
    /// Enters this mode.
    Push(u16),
    /// Returns to the mode before.
    Pop,
    /// Puts this mode in the place of the current one.
    Switch(u16),
    /// Extends the token through the closer with this index.
    Close(u16),
}

impl Effect {
    /// Whether it can change the mode.
    #[inline]
    pub fn changes_mode(self) -> bool {
        matches!(self, Self::Push(_) | Self::Pop | Self::Switch(_))
    }
}

/// A lexical error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What is wrong.
    pub cause: Cause,
    /// Where.
    pub span: Range<usize>,
}

/// The kinds of lexical error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No token of this mode starts here.
    NoToken(u16),
    /// This token entered a mode, which the text never leaves.
    UnclosedMode(u16),
    /// This opener of a counted delimiter has no closer.
    UnclosedDelimiter,
    /// The line's indentation is that of no enclosing block.
    BadDedent,
    /// The line's depth depends on the width of a tab.
    MixedIndentation,
    /// The text is longer than [`MAX_INPUT`].
    TooLarge,
}

/// The tables of a language's tokens.
#[derive(Clone, Debug)]
pub struct Scanner {
    /// Terminal 0 is [`ERROR`]. Soft keywords come after all the kinds.
    pub terminals: List<Terminal>,
    /// The DFA of each mode. Scanning starts in mode 0.
    pub modes: List<Table>,
    /// The DFA of the lexemes that match only at the start of the text.
    pub opening: Option<Table>,
    /// Mode 0 for the fast path, unless it is too large.
    pub lanes: Option<LaneTable>,
    /// The closers of counted delimiters.
    pub closers: List<Closer>,
    /// The rules for line breaks and indentation.
    pub layout: Option<Layout>,
    /// The lexemes that take no part in scanning.
    pub contextual: List<Contextual>,
    /// The recursive lexemes, which the other tables call.
    pub nests: List<Nest>,
    /// The modes that the text need not leave.
    pub open_modes: List<u16>,
}

/// A lexeme that is tried only where the parser asks for it.
#[derive(Clone, Debug)]
pub struct Contextual {
    /// The terminal of its kind.
    pub kind: u16,
    /// Its own DFA, which accepts that kind or one of its soft keywords.
    pub table: Table,
    /// Whether it starts straight after the last token, and not after the trivia there.
    pub raw: bool,
}

impl Scanner {
    /// Cuts `text` into tokens.
    pub fn scan<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        self.scan_with(text, self.lanes.as_ref(), true).0
    }

    /// Scans the beginning of a text. A bracket that is still open is not taken for a mistake, so it hides every line
    /// break after it.
    pub fn scan_prefix<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        self.scan_with(text, None, false).0
    }

    /// Scans without the fast path, and also counts the bytes read. Tests hold `scan` to this.
    pub fn scan_plainly<'a>(&'a self, text: &'a str) -> (Tokens<'a>, usize) {
        self.scan_with(text, None, true)
    }

    #[inline]
    fn scan_with<'a>(&'a self, text: &'a str, lanes: Option<&LaneTable>, is_whole: bool) -> (Tokens<'a>, usize) {
        let mut tokens = Tokens { scanner: self, text, terminals: Vec::new(), ends: Vec::new(), faults: Vec::new() };
        if text.len() > MAX_INPUT {
            tokens.faults.push(Fault { cause: Cause::TooLarge, span: 0..0 });
            return (tokens, 0);
        }
        let mut exact = exact::Exact::open(&mut tokens);
        if let Some(table) = lanes {
            lanes::scan(table, &mut exact, &mut tokens, text.len());
        }
        let bytes_read = exact.finish(&mut tokens);
        if let Some(layout) = &self.layout {
            layout.apply(&mut tokens, is_whole);
        }
        tokens.faults.sort_by_key(|fault| fault.span.start);
        (tokens, bytes_read)
    }

    /// Whether a terminal is a *border*: a contextual one that changes the mode. It has no text, and leads into the
    /// scanner of an imported grammar or out of it.
    #[inline]
    pub fn is_border(&self, terminal: u16) -> bool {
        self.terminals.get(terminal as usize).is_some_and(|it| matches!(it.effect, Effect::Push(_) | Effect::Pop))
            && self.contextual.iter().any(|lexeme| lexeme.kind == terminal)
    }

    /// The terminal with this number.
    #[inline]
    pub fn terminal(&self, terminal: u16) -> &Terminal {
        &self.terminals[terminal as usize]
    }
}
