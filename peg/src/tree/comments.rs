//! The comments of a text, and the nodes that they describe.

use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::{Effect, Tokens};

use super::{Node, Token};

/// Trivia that is not white space, without the white space at its ends. A comment that is scanned in pieces, with a
/// mode of its own, is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment<'t> {
    start: usize,
    text: &'t str,
}

impl<'t> Comment<'t> {
    /// Its text, with its marks.
    pub fn text(self) -> &'t str {
        self.text
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

impl<'t> Node<'t> {
    /// The comments directly before it, in source order: those on its line, and those on lines of their own above it,
    /// up to a blank line. The nodes that start at one token all have them.
    pub fn leading_comments(self) -> impl Iterator<Item = Comment<'t>> {
        leading(&self.tree.leaves, self.leaves())
    }

    /// The comments that end the line on which it ends. A `,` or a `;` may stand before them.
    pub fn trailing_comments(self) -> impl Iterator<Item = Comment<'t>> {
        trailing(&self.tree.leaves, self.leaves())
    }
}

impl<'t> Token<'t> {
    /// As [`Node::leading_comments`].
    pub fn leading_comments(self) -> impl Iterator<Item = Comment<'t>> {
        leading(&self.parent().tree.leaves, self.leaves())
    }

    /// As [`Node::trailing_comments`].
    pub fn trailing_comments(self) -> impl Iterator<Item = Comment<'t>> {
        trailing(&self.parent().tree.leaves, self.leaves())
    }
}

fn leading<'t>(leaves: &Tokens<'t>, mut tokens: Range<usize>) -> impl Iterator<Item = Comment<'t>> + use<'t> {
    let gap = tokens.find(|&index| is_visible(leaves, index)).map_or(0..0, |first| gap_before(leaves, first));
    let comments = Vec::from_iter(comments_in(leaves, gap.clone()));
    let trailing = trailing_count(leaves, &gap, &comments);
    let (mut start, mut next) = (comments.len(), leaves.start(gap.end));
    while start > trailing && line_breaks(&leaves.text()[comments[start - 1].span().end..next]) < 2 {
        start -= 1;
        next = comments[start].start;
    }
    comments.into_iter().skip(start)
}

fn trailing<'t>(leaves: &Tokens<'t>, mut tokens: Range<usize>) -> impl Iterator<Item = Comment<'t>> + use<'t> {
    let last = tokens.rfind(|&index| is_visible(leaves, index));
    let mut gap = last.map_or(0..0, |last| gap_after(leaves, last));
    let is_separator = leaves.get(gap.end).is_some_and(|next| matches!(next.text(), "," | ";"));
    if last.is_some() && is_separator && comments_in(leaves, gap.clone()).next().is_none() {
        gap = gap_after(leaves, gap.end);
    }
    let comments = Vec::from_iter(comments_in(leaves, gap.clone()));
    let count = trailing_count(leaves, &gap, &comments);
    comments.into_iter().take(count)
}

/// Whether a token is neither trivia, nor a line break, nor empty.
fn is_visible(leaves: &Tokens<'_>, index: usize) -> bool {
    leaves.get(index).is_some_and(|token| !token.is_trivia() && !token.text().trim_matches(['\r', '\n']).is_empty())
}

fn gap_before(leaves: &Tokens<'_>, index: usize) -> Range<usize> {
    (0..index).rfind(|&other| is_visible(leaves, other)).map_or(0, |previous| previous + 1)..index
}

fn gap_after(leaves: &Tokens<'_>, index: usize) -> Range<usize> {
    index + 1..(index + 1..leaves.len()).find(|&other| is_visible(leaves, other)).unwrap_or(leaves.len())
}

/// How many comments of a gap end the line of the token before it.
fn trailing_count(leaves: &Tokens<'_>, gap: &Range<usize>, comments: &[Comment<'_>]) -> usize {
    let ends = core::iter::once(leaves.start(gap.start)).chain(comments.iter().map(|comment| comment.span().end));
    let starts = comments.iter().map(|comment| comment.start).chain([leaves.start(gap.end)]);
    match ends.zip(starts).position(|(end, start)| line_breaks(&leaves.text()[end..start]) > 0) {
        _ if gap.start == 0 => 0,
        Some(count) => count,
        None if gap.end == leaves.len() => comments.len(),
        None => 0,
    }
}

/// The comments among some tokens that hold nothing else but white space.
pub(crate) fn comments_in<'t>(leaves: &Tokens<'t>, mut gap: Range<usize>) -> impl Iterator<Item = Comment<'t>> {
    let text_of = |index: usize| &leaves.text()[leaves.start(index)..leaves.start(index + 1)];
    core::iter::from_fn(move || {
        let first = gap.find(|&index| !text_of(index).chars().all(is_blank))?;
        let (mut last, mut open_modes) = (first, 0);
        loop {
            match leaves.scanner().terminal(leaves.terminals()[last]).effect {
                Effect::Push(_) => open_modes += 1,
                Effect::Pop => open_modes -= 1,
                _ => {}
            }
            let touches_next =
                || !text_of(last).ends_with(is_blank) && text_of(last + 1).starts_with(|it| !is_blank(it));
            if gap.is_empty() || open_modes <= 0 && !touches_next() {
                break;
            }
            (last, gap.start) = (last + 1, gap.start + 1);
        }
        let text = leaves.text()[leaves.start(first)..leaves.start(last + 1)].trim_start_matches(is_blank);
        Some(Comment { start: leaves.start(last + 1) - text.len(), text: text.trim_end_matches(is_blank) })
    })
}

pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The number of line breaks, as `$` knows them.
pub(crate) fn line_breaks(text: &str) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&offset: &usize| match bytes[offset] {
        b'\n' => true,
        b'\r' => bytes.get(offset + 1) != Some(&b'\n'),
        0xe2 => text[offset..].starts_with(['\u{2028}', '\u{2029}']),
        _ => false,
    };
    (0..bytes.len()).filter(ends_line).count()
}
