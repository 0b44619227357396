//! The keywords and names that can come next.

use std::collections::{BTreeMap, BTreeSet};

use felys_notation::lower::TokenKind;

use super::classes::{QUOTES, is_keyword, spellings};
use super::names::Names;
use super::{Class, Span};
use crate::{Grammar, Tree};

/// What can be written at a place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// What has been typed of the word, which an item replaces.
    pub span: Span,
    /// In alphabetical order, whether or not they begin with what has been typed.
    pub items: Vec<Completion>,
}

/// A keyword or a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Completion {
    /// What to write.
    pub text: String,
    /// What it is.
    pub class: Class,
}

pub fn complete(grammar: &Grammar, tree: &Tree<'_>, names: &Names, offset: usize) -> Completions {
    let (model, text) = (grammar.model(), tree.text());
    let words_of = |kind| spellings(model, kind).into_iter().filter(|word| is_keyword(word));
    let start = word_start(&text[..offset], model.kinds.iter().flat_map(words_of));
    if is_in_prose(grammar, text, start) {
        return Completions { span: offset..offset, items: Vec::new() };
    }
    let (before, typed) = text[..offset].split_at(start);
    let after = |text: &str| -> Vec<usize> {
        grammar.parser().expected_at(text, text.len()).iter().map(|it| it.terminal().index()).collect()
    };
    let next = after(before);
    // Where any name may come, a soft keyword is one only if it leads elsewhere than a name that is a letter longer.
    let is_meant = |kind: &TokenKind, word: &str| {
        let longer = || format!("{before}{word}{}", &word[word.floor_char_boundary(word.len() - 1)..]);
        kind.refines.is_none_or(|name| !next.contains(&name) || after(&format!("{before}{word}")) != after(&longer()))
    };
    let mut words = BTreeSet::new();
    for kind in next.iter().filter_map(|&terminal| model.kinds.get(terminal)) {
        let any_case = kind.literal.as_ref().is_some_and(|literal| literal.any_case);
        words.extend(words_of(kind).filter(|word| is_meant(kind, word)).map(|word| match typed.chars().next() {
            Some(first) if any_case && first.is_uppercase() => word.to_uppercase(),
            Some(_) if any_case => word.to_lowercase(),
            _ => word.to_owned(),
        }));
    }
    let mut items: BTreeMap<String, Class> = words.into_iter().map(|word| (word, Class::Keyword)).collect();
    let mut kinds = tree.schema().token_kinds();
    if kinds.any(|(kind, _)| next.contains(&kind.index()) && names.are_of(kind)) && !is_member(tree, names, start) {
        items.extend(names.visible(start).map(|(name, class)| (name.to_owned(), class)));
    }
    Completions {
        span: start..offset,
        items: items.into_iter().map(|(text, class)| Completion { text, class }).collect(),
    }
}

/// Whether a name that starts at an offset is one that no scope holds, as after the `.` of `a.b`.
fn is_member(tree: &Tree<'_>, names: &Names, start: usize) -> bool {
    match tree.token_at(start).filter(|token| names.are_of(token.kind_id()) && !token.parent().is_error()) {
        Some(token) => !names.is_name(&token.span()),
        None => start.checked_sub(1).and_then(|before| tree.token_at(before)).is_some_and(|token| token.text() == "."),
    }
}

/// Where the word at the end of a text starts. It takes in punctuation that a keyword has, as in `#inc` or `end-i`.
fn word_start<'a>(text: &str, keywords: impl Iterator<Item = &'a str>) -> usize {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let beginnings = keywords.flat_map(|word| word.char_indices().map(move |(at, last)| &word[..at + last.len_utf8()]));
    let rests =
        beginnings.filter_map(|beginning| text.strip_suffix(beginning)).filter(|rest| !rest.ends_with(is_letter));
    rests.map(str::len).fold(text.trim_end_matches(is_letter).len(), usize::min)
}

/// Whether an offset lies in a comment or a string, closed or not.
fn is_in_prose(grammar: &Grammar, text: &str, offset: usize) -> bool {
    // A letter put there shows what it would become part of, also at the very end of a comment.
    let text = format!("{}x{}", &text[..offset], &text[offset..]);
    let tokens = grammar.lex(&text);
    let Some(token) = tokens.get(tokens.index_at(offset)) else { return false };
    let is_inside =
        token.span().start < offset && (token.is_trivia() || Class::of_text(token.text()) == Some(Class::String));
    // The quote of a string that is not closed starts no token.
    let line_start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    let mut on_the_line = tokens.iter().take(tokens.index_at(offset) + 1).skip(tokens.index_at(line_start));
    is_inside || on_the_line.any(|token| token.kind() == "ERROR" && token.text().contains(QUOTES))
}
