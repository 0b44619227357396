//! A way to get past an error, as changes to the words around it.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::cost::{Cost, Word};
use crate::Edit;
use crate::ids::TerminalId;

/// Takes some words away, or none, and puts one token in their place, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub words: Range<usize>,
    pub put: Option<TerminalId>,
    /// Where the change does not end with a word: the offset from which the text is scanned afresh.
    pub rescan: Option<usize>,
}

impl Change {
    pub(super) fn insert(at: usize, terminal: TerminalId) -> Self {
        Self::replace(at..at, terminal)
    }

    pub(super) fn remove(words: Range<usize>) -> Self {
        Self { words, put: None, rescan: None }
    }

    pub(super) fn replace(words: Range<usize>, terminal: TerminalId) -> Self {
        Self { words, put: Some(terminal), rescan: None }
    }

    /// Takes the text from a word up to an offset for one token, or skips it.
    pub(super) fn reread(at: usize, end: usize, put: Option<TerminalId>) -> Self {
        Self { words: at..at + 1, put, rescan: Some(end) }
    }

    /// What must be the same in a word for this change to suit it too. A replacement depends on the spelling.
    pub(super) fn sign_of(&self, word: &Word) -> u32 {
        if self.put.is_some() { word.identity } else { word.terminal.0.into() }
    }
}

/// What sort of mistake a repair supposes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Diagnosis {
    /// Tokens are missing, surplus or wrong.
    Tokens,
    Misspelling,
    /// A closer is missing, of what this word opened.
    Unclosed {
        opener: usize,
        own_line: bool,
    },
    /// Two brackets are missing, surplus or of the wrong sort.
    Pair,
    /// An operator of other languages, for which this one has no single token.
    ForeignOperator,
    ForeignComment,
    UnclosedComment,
    ForeignQuotes,
    LostQuote,
    Unquoted,
    /// A character in a string should have been escaped.
    Unescaped,
    Lookalike,
    LeadingZeros,
    /// A name starts with a digit.
    LeadingDigit,
    /// A name has a space in it.
    SplitName,
    KeywordAsName,
    /// A token that must touch the one before it does not.
    Apart,
    /// Another text must stand there, as where a token has to repeat an earlier one.
    OtherText,
    /// A line is not indented far enough.
    Indent,
    /// A line or a block is indented too far.
    Outdent,
    JoinLines,
    SplitLine,
    /// None: the changes only let parsing go on.
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Repair {
    pub diagnosis: Diagnosis,
    /// In the order of the text.
    pub changes: Vec<Change>,
    /// The edits to the text, where they cannot be told from the changes.
    pub edits: Vec<Edit>,
    pub cost: Cost,
}

impl Repair {
    pub(super) fn new(diagnosis: Diagnosis, changes: Vec<Change>, cost: Cost) -> Self {
        Self { diagnosis, changes, edits: Vec::new(), cost }
    }

    /// Whether it holds nothing that is tied to its place.
    pub(super) fn is_portable(&self) -> bool {
        self.edits.is_empty() && !matches!(self.diagnosis, Diagnosis::Unclosed { .. })
    }

    pub(super) fn single(change: Change, cost: Cost) -> Self {
        Self::new(Diagnosis::Tokens, vec![change], cost)
    }
}
