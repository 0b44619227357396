//! Checks that a formatted text is the same program, with the same comments.

use alloc::format;

use super::build::has_margin_of_stars;
use super::plan::MARKER;
use super::read::Source;
use super::{Refusal, refusal};
use crate::ids::{FieldId, NodeKind};
use crate::tree::comments::{is_blank, line_breaks};
use crate::tree::{Comment, Element, Event, Tree};

/// Refuses a result that has errors, and points at the place in the original that the first comes from.
pub fn check_valid(original: &Source<'_>, result: &Tree<'_>) -> Result<(), Refusal> {
    let Some(error) = result.diagnostics().first() else { return Ok(()) };
    // Only white space and separators differ, so the other characters show the way back.
    let counts = |character: char| !is_blank(character) && !matches!(character, ',' | ';');
    let before = result.text()[..error.span.start].chars().filter(|&character| counts(character)).count();
    let text = original.tree.text();
    let offset = text.match_indices(counts).nth(before).map_or(text.len(), |(offset, _)| offset);
    Err(refusal(format!("formatting would cause an error here: {}", error.message), offset..offset))
}

pub fn check_same(original: &Source<'_>, result: &Source<'_>) -> Result<(), Refusal> {
    let end = original.tree.text().len();
    let changed = |what: &str, offset: usize| refusal(format!("formatting would change {what} here"), offset..offset);
    let (mut old, mut new) = (outline(original), outline(result));
    if let Some((_, offset)) = old.find(|(part, _)| new.next().is_none_or(|(other, _)| other != *part)) {
        return Err(changed("the tree", offset.map_or(end, |element| element.span().start)));
    }
    let (mut old, mut new) = (comments(original), comments(result));
    let is_same = |left: &str, right: &str| {
        left == right || has_margin_of_stars(left) && left.lines().map(str::trim).eq(right.lines().map(str::trim))
    };
    let differs = |(at, comment): &(usize, Comment<'_>)| {
        new.next().is_none_or(|(other_at, other)| *at != other_at || !is_same(comment.text(), other.text()))
    };
    match old.find(differs) {
        Some((_, comment)) => Err(changed("a comment", comment.span().start)),
        None if new.next().is_some() => Err(changed("the comments", end)),
        None => Ok(()),
    }
}

/// Whether a result, which no rule has marked, is the same program and has all that its layout was based on, so that
/// formatting it again would change nothing. That is the usual case, and saves laying it out.
pub fn is_settled(original: &Source<'_>, result: &mut Source<'_>) -> bool {
    let is_plain = original.aligned.is_empty() && !original.tree.text().contains(MARKER);
    if !is_plain || original.tokens.len() != result.tokens.len() {
        return false;
    }
    for (index, old) in original.tokens.iter().enumerate() {
        let (before, after) = (old.gap, result.tokens[index].gap);
        if (before.limit, before.needs_trivia) != (after.limit, after.needs_trivia)
            || before.asked.keeps && before.has_line_break != after.has_line_break
            || before.has_comment && !breaks_around_comments(original, index).eq(breaks_around_comments(result, index))
            || old.is_optional && old.text != result.tokens[index].text
        {
            return false;
        }
        result.tokens[index].is_optional = old.is_optional;
    }
    check_same(original, result).is_ok()
}

/// Whether a line break comes before each comment of a gap, and after the last.
fn breaks_around_comments<'t>(source: &Source<'t>, index: usize) -> impl Iterator<Item = bool> + use<'t> {
    let (text, gap) = (source.tree.text(), source.gap_span(index));
    let spans = source.comments(index).map(Comment::span).chain(core::iter::once(gap.end..gap.end));
    spans.scan(gap.start, move |end, span| Some(line_breaks(&text[core::mem::replace(end, span.end)..span.start]) > 0))
}

#[derive(PartialEq, Eq)]
enum Part<'t> {
    Enter(NodeKind, Option<FieldId>),
    Token(usize, Option<FieldId>, &'t str),
    Leave,
}

/// A tree without its trivia, its optional separators and the texts of its line ends.
fn outline<'s, 't>(source: &'s Source<'t>) -> impl Iterator<Item = (Part<'t>, Option<Element<'t>>)> + use<'s, 't> {
    source.tree.root().walk().filter_map(|event| match event {
        Event::Enter(node) => Some((Part::Enter(node.kind_id(), node.field_id()), Some(Element::Node(node)))),
        Event::Leave(_) => Some((Part::Leave, None)),
        Event::Token(token) if token.is_trivia() => None,
        Event::Token(token) => {
            let visible = source.tokens[source.tokens_of(Element::Token(token))].first();
            let part = Part::Token(token.kind_id().index(), token.field_id(), visible.map_or("", |it| it.text));
            (!visible.is_some_and(|it| it.is_optional)).then_some((part, Some(Element::Token(token))))
        }
    })
}

/// Each comment, with the number of tokens before it that are not optional.
fn comments<'s, 't>(source: &'s Source<'t>) -> impl Iterator<Item = (usize, Comment<'t>)> + use<'s, 't> {
    let mut optional = 0;
    let tokens = source.tokens.iter().enumerate().filter(|(_, token)| token.gap.has_comment || token.is_optional);
    tokens.flat_map(move |(index, token)| {
        let before = index - optional;
        optional += usize::from(token.is_optional);
        source.comments(index).map(move |comment| (before, comment))
    })
}
