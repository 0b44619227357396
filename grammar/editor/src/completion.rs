//! The keywords and names that can come next.

use std::collections::{BTreeMap, BTreeSet};

use felys_peg::{Kind, Tree};

use crate::classes::{QUOTES, is_keyword, is_letter, spellings};
use crate::names::{Names, Origin, SymbolId};
use crate::{Analysis, Class, Language, Span};

/// What can be written at a place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// What has been typed of the word, which an item replaces.
    pub span: Span,
    /// In alphabetical order, whether or not they begin with what has been typed.
    pub items: Vec<Completion>,
    /// Whether the place is that of a member, as after `a.`.
    #[doc(hidden)]
    pub is_member: bool,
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

impl Completion {
    /// An offer of a text.
    pub fn new(text: impl Into<String>, class: Class) -> Self {
        Self { text: text.into(), class }
    }

    pub(crate) fn of(names: &Names, symbol: SymbolId) -> Self {
        Self::new(names.text(symbol), names[symbol].class.unwrap_or(Class::Variable))
    }
}

/// `elsewhere` gets a version of the text that has a word at the offset. It gives what other files have for the members
/// of a symbol there, or with `None` for the file's scope.
pub fn complete(
    analysis: &Analysis,
    offset: usize,
    elsewhere: impl FnOnce(Analysis, Option<SymbolId>) -> Vec<Completion>,
) -> Completions {
    let (language, tree, names) = (&analysis.language, analysis.tree(), analysis.names());
    let (text, offset) = (tree.text(), tree.text().floor_char_boundary(offset));
    let terminals = 0..language.schema().language().scanner.terminals.len() as u16;
    let start = word_start(&text[..offset], terminals.flat_map(|terminal| keywords_of(language, terminal)));
    // A letter put there shows what it would become part of, also at the very end of a comment or after a `.`.
    let letter = text[start..offset].chars().next().filter(|&first| first.is_alphabetic()).unwrap_or('x');
    let probe = Analysis::new(language, &format!("{}{letter}{}", &text[..start], &text[start..]));
    if is_in_prose(probe.tree(), start) {
        return Completions { span: offset..offset, ..Completions::default() };
    }
    let next = language.expected_after(&text[..start]);
    let is_expected = |kind: Kind| next.contains(&(kind.index() as u16));
    // Recovery could make a member of a word that is out of place.
    let fits = probe.tree().token_at(start).is_some_and(|word| is_expected(word.kind_id()));
    let owner = if fits && language.vocabulary().has_members { owner_at(probe.names(), start) } else { None };
    let mut items = Vec::new();
    match owner {
        Some(None) => {}
        Some(owner) => {
            items.extend(probe.names().members(owner).map(|member| Completion::of(probe.names(), member)));
            items.extend(elsewhere(probe, owner));
        }
        None => {
            items.extend(keywords(language, &text[..start], &text[start..offset], &next));
            if names.token_kinds.iter().copied().any(is_expected) && !is_unmarked_member(tree, names, start) {
                items.extend(elsewhere(probe, None));
                items.extend(analysis.scopes().visible(names, start).map(|symbol| Completion::of(names, symbol)));
            }
        }
    }
    let items: BTreeMap<String, Class> = items.into_iter().map(|item| (item.text, item.class)).collect();
    let items = items.into_iter().map(|(text, class)| Completion { text, class }).collect();
    Completions { span: start..offset, items, is_member: owner.is_some() }
}

fn keywords_of(language: &Language, terminal: u16) -> impl Iterator<Item = &str> {
    spellings(language.schema(), terminal).into_iter().filter(|word| is_keyword(word))
}

/// The keywords among the terminals that can come `next` after `before`.
fn keywords(language: &Language, before: &str, typed: &str, next: &[u16]) -> impl Iterator<Item = Completion> {
    let tables = language.schema().language();
    let mut words = BTreeSet::new();
    for &terminal in next.iter().filter(|&&terminal| usize::from(terminal) < tables.scanner.terminals.len()) {
        let kind = tables.scanner.terminal(terminal).kind;
        // Where any name may come, a soft keyword is one only if it leads elsewhere than a name that is a letter longer.
        let is_meant = |word: &&str| {
            let after = |ending: &str| language.expected_after(&format!("{before}{word}{ending}"));
            let last_letter = &word[word.floor_char_boundary(word.len() - 1)..];
            kind == terminal || !next.contains(&kind) || after("") != after(last_letter)
        };
        let any_case = tables.editing.any_case.contains(&terminal);
        words.extend(keywords_of(language, terminal).filter(is_meant).map(|word| match typed.chars().next() {
            Some(first) if any_case && first.is_uppercase() => word.to_uppercase(),
            Some(_) if any_case => word.to_lowercase(),
            _ => word.to_owned(),
        }));
    }
    words.into_iter().map(|word| Completion::new(word, Class::Keyword))
}

/// If the name at an offset is a member or is imported, the symbol that it is looked up in, where there is one.
fn owner_at(names: &Names, offset: usize) -> Option<Option<SymbolId>> {
    let here = names.at(offset)?;
    match names[here.symbol].origin {
        Origin::Member(owner) => Some(owner),
        Origin::Same(source) if here.is_definition => {
            if let Origin::Member(module) = names[source].origin {
                Some(module)
            } else {
                None
            }
        }
        _ => None,
    }
}

/// Whether a name that starts at an offset is one that no scope holds, as after the `.` of `a.b`.
fn is_unmarked_member(tree: &Tree<'_>, names: &Names, start: usize) -> bool {
    match tree.token_at(start).filter(|it| names.token_kinds.contains(&it.kind_id()) && !it.parent().is_error()) {
        Some(token) => names.at(start).is_none_or(|name| name.span() != token.span()),
        None => start.checked_sub(1).and_then(|before| tree.token_at(before)).is_some_and(|token| token.text() == "."),
    }
}

/// Where the word at the end of a text starts. It takes in punctuation that a keyword has, as in `#inc` or `end-i`.
fn word_start<'a>(text: &str, keywords: impl Iterator<Item = &'a str>) -> usize {
    let beginnings = keywords.flat_map(|word| word.char_indices().map(move |(at, last)| &word[..at + last.len_utf8()]));
    let rests =
        beginnings.filter_map(|beginning| text.strip_suffix(beginning)).filter(|rest| !rest.ends_with(is_letter));
    rests.map(str::len).fold(text.trim_end_matches(is_letter).len(), usize::min)
}

/// Whether the letter at an offset lies in a comment or a string, closed or not.
fn is_in_prose(tree: &Tree<'_>, offset: usize) -> bool {
    let tokens = tree.tokens();
    let Some(token) = tokens.get(tokens.index_at(offset)) else { return false };
    let is_inside =
        token.span().start < offset && (token.is_trivia() || Class::of_text(token.text()) == Some(Class::String));
    // The quote of a string that is not closed starts no token.
    let line_start = tree.text()[..offset].rfind('\n').map_or(0, |end| end + 1);
    let mut on_the_line = tokens.iter().take(tokens.index_at(offset) + 1).skip(tokens.index_at(line_start));
    is_inside || on_the_line.any(|token| token.kind() == "ERROR" && token.text().contains(QUOTES))
}
