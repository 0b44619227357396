//! The tokens around an error, with how they are laid out on the page.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::describe_text;

use super::clues::{Enclosure, hash_text};
use super::vocabulary::{Class, Entry, Vocabulary};
use crate::ids::TerminalId;

/// The ends of a line are sought this many bytes away, so that a huge line costs no more than a long one.
const LONG_LINE: usize = 1000;
const TAB_WIDTH: u32 = 4;

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// Nothing.
    Touch,
    /// One space.
    Space,
    /// More, as where a token has been lost.
    Wide,
    /// A line break.
    Break,
}

/// A token that rules see.
#[derive(Clone, Debug)]
pub(crate) struct WindowToken {
    pub terminal: TerminalId,
    pub class: Class,
    pub span: Range<usize>,
    /// The same for tokens of the same text.
    pub identity: u32,
    /// From the last token with text. A token of the layout touches.
    pub gap: Gap,
    /// Tokens of one line have the same number.
    pub line: u32,
    /// The width of its line's indentation.
    pub indent: u32,
    /// What is open after it.
    pub(super) enclosure: Enclosure,
}

impl WindowToken {
    pub(crate) fn starts_line(&self) -> bool {
        self.gap == Gap::Break
    }

    /// Whether it has text of its own, unlike a token of the layout or one that a repair supplied.
    fn is_written(&self) -> bool {
        self.class != Class::Layout && !self.span.is_empty()
    }
}

/// An error and its surroundings. The last token may be the end of the input.
#[derive(Default)]
pub(crate) struct ErrorWindow<'a> {
    pub text: &'a str,
    pub tokens: Vec<WindowToken>,
    /// The first token that may be changed. Those before it lead up to the last repair.
    pub first: usize,
    /// The token that the rules could not take.
    pub failure: usize,
    /// Where a trial stops that fails only because the text ends. That may be beyond the window.
    pub end: usize,
    /// Whether the grammar takes so many steps for each token that trials should be few.
    pub is_slow: bool,
    /// The scanner's mode at the error.
    pub mode: u16,
    /// The first few terminals of the shortest way to finish the text from there.
    pub completion: Vec<TerminalId>,
    /// Whether the rules would take the token if it touched the one before it.
    pub must_touch: bool,
    /// The bytes of an earlier token, whose text it had to repeat.
    pub must_repeat: Option<Range<usize>>,
}

impl<'a> ErrorWindow<'a> {
    /// Lays out tokens that are in the order of the text.
    pub(crate) fn new(
        text: &'a str,
        vocabulary: &Vocabulary<'_>,
        tokens: impl Iterator<Item = (TerminalId, Range<usize>)>,
    ) -> Self {
        let (mut last_end, mut line, mut indent, mut enclosure) = (None, 0, 0, Enclosure::default());
        let lay_out = |(terminal, span): (TerminalId, Range<usize>)| {
            let Entry { terminal, class, .. } = *vocabulary.entry(terminal);
            let mut gap = Gap::Touch;
            if class != Class::Layout && !span.is_empty() {
                let start = last_end.unwrap_or_else(|| line_start(text, span.start));
                gap = match &text.as_bytes()[start.min(span.start)..span.start] {
                    between if last_end.is_none() && between.trim_ascii().is_empty() => Gap::Break,
                    [] => Gap::Touch,
                    [b' '] => Gap::Space,
                    between if between.contains(&b'\n') => Gap::Break,
                    _ => Gap::Wide,
                };
                if gap == Gap::Break || last_end.is_none() {
                    (line, indent) = (line + 1, width(indentation(text, span.start)));
                }
                last_end = Some(span.end);
            }
            let has_own_text = class.is_lexeme() || class == Class::Stray;
            let identity = if has_own_text { hash_text(&text[span.clone()]) } else { u32::from(terminal.0) };
            enclosure = enclosure.after(class, gap);
            WindowToken { terminal, class, span, identity, gap, line, indent, enclosure }
        };
        Self { text, tokens: tokens.map(lay_out).collect(), ..Self::default() }
    }

    /// The token that the rules could not take.
    pub(crate) fn found(&self) -> &WindowToken {
        &self.tokens[self.failure]
    }

    pub(crate) fn text_at(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].span.clone()]
    }

    /// From the first of these tokens to the last.
    pub(crate) fn span_of(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end
    }

    /// Where to point at a token. An empty one is shown at the next that has text.
    pub(crate) fn shown(&self, at: usize, vocabulary: &Vocabulary<'_>) -> Range<usize> {
        let is_line_break = vocabulary.line_break == Some(self.tokens[at].terminal);
        let shown = self.tokens[at..].iter().find(|token| is_line_break || !token.span.is_empty());
        shown.unwrap_or(&self.tokens[self.tokens.len() - 1]).span.clone()
    }

    /// What messages call a token.
    pub(crate) fn describe(&self, at: usize, vocabulary: &Vocabulary<'_>) -> String {
        match (&self.tokens[at], self.text_at(at)) {
            (token, "") if token.span.start == self.text.len() => super::END_OF_INPUT.into(),
            (token, text) if text.trim().is_empty() && token.class != Class::Stray => {
                vocabulary.description(token.terminal).into()
            }
            (_, text) => describe_text(text),
        }
    }

    /// The tokens of the line that this one is on, without those of the layout after them.
    pub(super) fn line_of(&self, at: usize) -> Range<usize> {
        let line = self.tokens[at].line;
        let start = self.tokens.partition_point(|token| token.line < line);
        let end = self.tokens.partition_point(|token| token.line <= line);
        start..(start..end).rfind(|&at| self.tokens[at].class != Class::Layout).map_or(start, |last| last + 1)
    }

    /// The last token before this one that has text of its own.
    pub(super) fn written_before(&self, at: usize) -> Option<&WindowToken> {
        self.tokens[..at].iter().rfind(|token| token.is_written())
    }

    /// The first token from this one on that has text of its own.
    pub(super) fn written_from(&self, at: usize) -> Option<usize> {
        (at..self.tokens.len()).find(|&at| self.tokens[at].is_written())
    }

    /// Whether the place before this token is at the end of a line.
    pub(crate) fn is_line_end(&self, at: usize) -> bool {
        self.tokens[at].starts_line() || self.tokens[at].class == Class::Layout
    }

    pub(super) fn follows_operand(&self, at: usize) -> bool {
        self.tokens[..at].last().is_some_and(|last| last.class.ends_operand())
    }

    /// Whether a repair may take these tokens away.
    pub(super) fn can_remove(&self, tokens: &Range<usize>) -> bool {
        self.first <= tokens.start && tokens.end < self.tokens.len()
    }

    /// One for an opening bracket, and minus one for a closing one.
    pub(super) fn depth_change(&self, at: usize) -> i32 {
        i32::from(self.tokens[at].class.is_opener()) - i32::from(self.tokens[at].class.is_closer())
    }

    /// The innermost bracket that is open before a token.
    pub(crate) fn open_bracket(&self, at: usize) -> Option<usize> {
        let mut depth = 0;
        (0..at).rev().find(|&at| {
            depth += self.depth_change(at);
            depth > 0
        })
    }

    /// The bracket that closes this one, whether or not it is of the same sort.
    pub(super) fn closer_of(&self, opener: usize) -> Option<usize> {
        let mut depth = 0;
        (opener..self.tokens.len()).find(|&at| {
            depth += self.depth_change(at);
            depth == 0
        })
    }
}

pub(super) fn line_start(text: &str, offset: usize) -> usize {
    let from = text.floor_char_boundary(offset.saturating_sub(LONG_LINE));
    text[from..offset].rfind('\n').map_or(from, |index| from + index + 1)
}

/// Where the line's break begins.
pub(super) fn line_end(text: &str, offset: usize) -> usize {
    let rest = &text[offset..text.floor_char_boundary(offset + LONG_LINE)];
    offset + rest.find(['\r', '\n']).unwrap_or(rest.len())
}

pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The blanks that begin the line of this offset.
pub(super) fn indentation(text: &str, offset: usize) -> &str {
    let line = &text[line_start(text, offset)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

pub(super) fn width(indentation: &str) -> u32 {
    let advance = |width: u32, byte| if byte == b'\t' { (width / TAB_WIDTH + 1) * TAB_WIDTH } else { width + 1 };
    indentation.bytes().fold(0, advance)
}
