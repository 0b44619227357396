//! The tokens around an error, with how they are laid out on the page.

use alloc::vec::Vec;
use core::ops::Range;

use super::counts::hash_text;
use super::{Class, Entry, Vocabulary};
use crate::ids::TerminalId;

/// The start of a line is sought this many bytes back, so that a huge line costs no more than a long one.
const LONG_LINE: usize = 1000;
const TAB_WIDTH: u32 = 8;

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::recovery) enum Gap {
    Touch,
    Space,
    /// More than one space, as where a token has been lost.
    Wide,
    Break,
}

/// A token that rules see.
#[derive(Clone, Debug)]
pub(in crate::recovery) struct Word {
    pub terminal: TerminalId,
    pub class: Class,
    pub span: Range<usize>,
    /// The same for tokens of the same text.
    pub identity: u32,
    /// From the last token with text. A token of the layout touches.
    pub gap: Gap,
    /// Words of one line have the same number.
    pub line: u32,
    /// The width of its line's indentation.
    pub indent: u32,
}

impl Word {
    pub fn starts_line(&self) -> bool {
        self.gap == Gap::Break
    }
}

pub(in crate::recovery) struct Passage<'a> {
    pub text: &'a str,
    pub words: Vec<Word>,
}

impl<'a> Passage<'a> {
    /// `tokens` are in the order of the text.
    pub fn new(
        text: &'a str,
        vocabulary: &Vocabulary<'_>,
        tokens: impl Iterator<Item = (TerminalId, Range<usize>)>,
    ) -> Self {
        let (mut last_end, mut line, mut indent) = (None, 0, 0);
        let word = |(terminal, span): (TerminalId, Range<usize>)| {
            let Entry { terminal, class, .. } = *vocabulary.entry(terminal);
            let mut gap = Gap::Touch;
            if class != Class::Layout && !span.is_empty() {
                let start = last_end.unwrap_or_else(|| line_start(text, span.start));
                gap = match &text.as_bytes()[start.min(span.start)..span.start] {
                    between if between.contains(&b'\n') => Gap::Break,
                    between if last_end.is_none() && between.trim_ascii().is_empty() => Gap::Break,
                    [] => Gap::Touch,
                    [_] => Gap::Space,
                    _ => Gap::Wide,
                };
                if gap == Gap::Break || last_end.is_none() {
                    (line, indent) = (line + 1, width(indentation(text, span.start)));
                }
                last_end = Some(span.end);
            }
            let has_own_text = matches!(class, Class::Name | Class::Value | Class::Stray);
            let identity = if has_own_text { hash_text(&text[span.clone()]) } else { u32::from(terminal.0) };
            Word { terminal, class, span, identity, gap, line, indent }
        };
        Self { text, words: tokens.map(word).collect() }
    }

    /// The text from the first of these words to the last.
    pub fn text_of(&self, words: Range<usize>) -> &'a str {
        &self.text[self.span_of(words)]
    }

    pub fn span_of(&self, words: Range<usize>) -> Range<usize> {
        self.words[words.start].span.start..self.words[words.end - 1].span.end
    }

    /// The words of the line that this one is on, without the tokens of the layout after them.
    pub fn line_of(&self, index: usize) -> Range<usize> {
        let line = self.words[index].line;
        let start = self.words.partition_point(|word| word.line < line);
        let end = self.words.partition_point(|word| word.line <= line);
        start..(start..end).rfind(|&index| self.words[index].class != Class::Layout).map_or(start, |last| last + 1)
    }

    /// The last word before this one that has text of its own.
    pub fn written_before(&self, index: usize) -> Option<&Word> {
        self.words[..index].iter().rfind(|word| word.class != Class::Layout && !word.span.is_empty())
    }

    /// Whether no other word of the passage has this one's text.
    pub fn is_unique(&self, index: usize) -> bool {
        self.words.iter().filter(|word| word.identity == self.words[index].identity).nth(1).is_none()
    }

    /// The innermost bracket that is open at a word.
    pub fn open_bracket(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        (0..index).rev().find(|&at| {
            depth +=
                i32::from(self.words[at].class == Class::Closer) - i32::from(self.words[at].class == Class::Opener);
            depth < 0
        })
    }

    /// The bracket that pairs with this one, whether or not it is of the same sort.
    pub fn partner(&self, index: usize) -> Option<usize> {
        let (class, mut depth) = (self.words[index].class, 0);
        let pairs = |&other: &usize| {
            if matches!(self.words[other].class, Class::Opener | Class::Closer) {
                depth += if self.words[other].class == class { 1 } else { -1 };
            }
            depth == 0
        };
        match class {
            Class::Opener => (index..self.words.len()).find(pairs),
            Class::Closer => (0..=index).rev().find(pairs),
            _ => None,
        }
    }
}

pub(in crate::recovery) fn line_start(text: &str, offset: usize) -> usize {
    let from = text.floor_char_boundary(offset.saturating_sub(LONG_LINE));
    text[from..offset].rfind('\n').map_or(from, |index| from + index + 1)
}

/// Where the line's break begins.
pub(in crate::recovery) fn line_end(text: &str, offset: usize) -> usize {
    let rest = &text[offset..text.floor_char_boundary(offset + LONG_LINE)];
    offset + rest.find(['\r', '\n']).unwrap_or(rest.len())
}

pub(in crate::recovery) fn is_inside_word(text: &str, offset: usize) -> bool {
    text[..offset].ends_with(char::is_alphanumeric) && text[offset..].starts_with(char::is_alphanumeric)
}

/// The blanks that begin the line of this offset.
pub(in crate::recovery) fn indentation(text: &str, offset: usize) -> &str {
    let line = &text[line_start(text, offset)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

pub(in crate::recovery) fn width(indentation: &str) -> u32 {
    indentation
        .bytes()
        .fold(0, |width, byte| if byte == b'\t' { (width / TAB_WIDTH + 1) * TAB_WIDTH } else { width + 1 })
}
