//! A definition as hover shows it.

use felys_peg::{Token, Tree};

use crate::{Analysis, Span};

/// The most lines of code that are shown, and the most bytes on each side of the name.
const MAX_LINES: usize = 12;
const MAX_BYTES: usize = 400;

/// How a name is declared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// The line of the name, and those after it while a `(` or a `[` is open.
    pub code: String,
    /// Its `@doc`, or else the comment above it, without the marks.
    pub doc: String,
}

impl Declaration {
    pub(crate) fn new(analysis: &Analysis, name: &Span) -> Self {
        let (tree, text) = (analysis.tree(), analysis.tree().text());
        let line_start = text[..name.start].rfind(['\r', '\n']).map_or(0, |end| end + 1);
        let heading = analysis.outline().iter().find(|heading| heading.name == *name);
        // The comment above a function is not that of its parameters.
        let earlier = analysis.names().bound.iter().rev().skip_while(|other| other.span().start >= name.start);
        let mut on_the_line = earlier.take_while(|other| other.span().start >= line_start);
        let is_first = !on_the_line.any(|other| other.is_definition && !analysis.names()[other.symbol].is_fixed);
        let doc = match heading.map(|heading| &heading.docs).filter(|docs| !docs.is_empty()) {
            Some(docs) => prose(docs.iter().map(|doc| &text[doc.clone()])),
            None if is_first => comment_above(tree, heading.map_or(name.start, |heading| heading.span.start)),
            None => String::new(),
        };
        Self { code: code(text, line_start, name), doc }
    }
}

fn code(text: &str, line_start: usize, name: &Span) -> String {
    let start = text.ceil_char_boundary(line_start.max(name.start.saturating_sub(MAX_BYTES)));
    let near = &text[start..text.floor_char_boundary(name.end + MAX_BYTES)];
    let indentation = &near[..near.len() - near.trim_start().len()];
    let (mut lines, mut open) = (Vec::new(), 0);
    for line in near.lines().take(MAX_LINES) {
        lines.push(line.strip_prefix(indentation).unwrap_or(line).trim_end());
        open += line.matches(['(', '[']).count() as isize - line.matches([')', ']']).count() as isize;
        if open <= 0 {
            break;
        }
    }
    lines.join("\n").trim_end_matches('{').trim_end().to_owned()
}

/// The comments above the line that an offset is on.
fn comment_above(tree: &Tree<'_>, offset: usize) -> String {
    let line_start = tree.text()[..offset].rfind('\n').map_or(0, |end| end + 1);
    let tokens = (line_start..=offset).filter_map(|byte| tree.token_at(byte));
    let first = tokens.filter(|token| !token.is_trivia() && !token.text().trim().is_empty()).take(1);
    prose(first.flat_map(Token::leading_comments).map(|comment| comment.text()))
}

fn prose<'t>(comments: impl Iterator<Item = &'t str>) -> String {
    Vec::from_iter(comments.map(without_marks)).join("\n").trim().to_owned()
}

/// A comment or a string as prose: without its opener and closer, and the margin of its later lines.
fn without_marks(text: &str) -> String {
    let is_mark = |character: char| "/*#-;%!\"'([{=<|^".contains(character);
    let mirror = |mark: char| "([{<".find(mark).map_or(mark, |index| char::from(b")]}>"[index]));
    let text = text.trim();
    let (opener, rest) = text.split_at(text.len() - text.trim_start_matches(is_mark).len());
    // A closer has marks of the opener. Those of `//` or `#` at the end of a line comment are a part of it.
    let closes = |mark: char| opener.chars().any(|opening| mirror(opening) == mark);
    let is_closed = opener.chars().next().is_some_and(|first| rest.ends_with(mirror(first))) || rest.contains('\n');
    let mut lines = if is_closed { rest.trim_end_matches(closes) } else { rest }.lines();
    let first = lines.next().unwrap_or_default().trim();
    let margin = |line: &str| {
        let rest = line.trim_start();
        line.len() - rest.strip_prefix('*').filter(|_| opener.contains('*')).map_or(rest, str::trim_start).len()
    };
    let width = lines.clone().filter(|line| margin(line) < line.len()).map(margin).min().unwrap_or(usize::MAX);
    let later = lines.map(|line| line[line.floor_char_boundary(width)..].trim_end());
    Vec::from_iter([first].into_iter().chain(later)).join("\n").trim().to_owned()
}
