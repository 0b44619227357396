//! How likely it is that someone who wrote one thing meant another.

use super::{Class, Cost, Vocabulary};
use crate::diagnostic::{edit_distance, lookalike};
use crate::ids::TerminalId;

/// The ways in which well-known languages spell one operator or keyword.
const SYNONYMS: &[&[&str]] = &[
    &["==", "===", "eq"],
    &["!=", "~=", "<>", "/=", "!==", "=/=", "ne"],
    &["&&", "and"],
    &["||", "or"],
    &["!", "not"],
    &[">=", "=>"],
    &["<=", "=<"],
    &["**", "^", "^^"],
    &["%", "mod"],
    &["->", "=>"],
    &["null", "nil", "None", "NULL", "undefined", "nullptr"],
    &["elif", "elseif", "elsif", "else if"],
    &["function", "def", "fn", "fun", "func"],
    &["let", "var", "local", "val"],
    &["catch", "except", "rescue"],
    &["throw", "raise"],
    &["for", "foreach"],
    &["end", "endif", "fi", "done", "}"],
];

/// Signs that stand in like places, so that one is often typed for another.
const NEIGHBOURS: &[(&str, &str, Cost)] = &[
    ("=", "==", 3.0),
    ("==", "=", 4.5),
    (":=", "=", 2.0),
    ("<-", "=", 2.0),
    ("def", "class", 5.0),
    ("where", "if", 3.0),
    ("else", "elif", 2.0),
    ("else", "elseif", 2.0),
    ("else", "elsif", 2.0),
    (".", ",", 3.5),
    (";", ",", 3.5),
    (";", ":", 3.5),
    (",", ":", 4.5),
    (":", ",", 5.0),
    ("=", ":", 3.5),
    (":", "=", 4.5),
    (",", ".", 6.5),
    (",", ";", 5.0),
    (":", ";", 5.0),
    (":", ".", 6.0),
    ("->", ".", 5.0),
    ("::", ".", 5.0),
    ("then", "do", 5.0),
    ("do", "then", 4.0),
];

/// No longer text is compared with a spelling.
const LONGEST: usize = 24;

/// The same but for case or spaces, or a character that looks the same.
const SAME_TO_THE_EYE: Cost = 0.5;
const SPLIT_SIGN: Cost = 6.0;
const OTHER_LANGUAGE: Cost = 1.0;
/// One slip of the fingers in a keyword.
const SLIP: Cost = 1.0;
/// Many names are one slip from a short keyword, or two from a longer one.
const SLIP_IN_SHORT_WORD: Cost = 6.0;
const WRONG_CLOSER: Cost = 4.0;
const WRONG_OPENER: Cost = 6.0;
/// A sign with a character too many or too few.
const PART_OF_A_SIGN: Cost = 7.5;

/// What it costs to take the text `written` for the terminal `meant`, if the two are at all alike.
pub(in crate::recovery) fn likeness(
    vocabulary: &Vocabulary<'_>,
    written: &str,
    class: Class,
    meant: TerminalId,
) -> Option<Cost> {
    let (spelling, meant) = (vocabulary.spelling(meant), vocabulary.class(meant));
    if spelling.is_empty() || written == spelling || written.len() > LONGEST || meant == Class::Layout {
        return None;
    }
    let letters = |text| str::chars(text).filter(|&character| character != ' ').map(|c| c.to_ascii_lowercase());
    let mut characters = written.chars();
    let twin = characters.next().filter(|first| !first.is_ascii() && characters.next().is_none()).and_then(lookalike);
    if letters(written).eq(letters(spelling)) || twin.is_some_and(|twin| twin == spelling) {
        return Some(if written.contains(' ') && meant != Class::Keyword { SPLIT_SIGN } else { SAME_TO_THE_EYE });
    }
    if SYNONYMS.iter().any(|group| group.contains(&written) && group.contains(&spelling)) {
        return Some(OTHER_LANGUAGE);
    }
    if let Some(&(.., cost)) = NEIGHBOURS.iter().find(|pair| (pair.0, pair.1) == (written, spelling)) {
        return Some(cost);
    }
    match (class, meant) {
        (Class::Closer, Class::Closer) => Some(WRONG_CLOSER),
        (Class::Opener, Class::Opener) => Some(WRONG_OPENER),
        (Class::Name | Class::Keyword | Class::Stray, Class::Keyword) => slips(written, spelling),
        (Class::Operator, Class::Operator) if written.len().abs_diff(spelling.len()) == 1 => {
            (written.contains(spelling) || spelling.contains(written)).then_some(PART_OF_A_SIGN)
        }
        _ => None,
    }
}

/// What speaks for a keyword at the start of a line, by the usual shape of what it introduces.
pub(in crate::recovery) fn idiom(keyword: &str, rest: &str) -> Cost {
    const FITS: Cost = -2.5;
    let is_in_name = |character: char| character.is_alphanumeric() || "_.:".contains(character);
    let after_name = rest.trim_start_matches(is_in_name);
    let is_type = rest.starts_with(char::is_uppercase);
    let fits = match keyword {
        "function" | "def" | "fn" | "fun" | "func" => !is_type && after_name.starts_with('('),
        "class" | "struct" => is_type,
        "for" => after_name.starts_with(" in ") || after_name.starts_with(','),
        "from" => after_name.starts_with(" import "),
        _ => false,
    };
    if fits && after_name.len() < rest.len() { FITS } else { 0.0 }
}

fn slips(written: &str, keyword: &str) -> Option<Cost> {
    let longer = written.len().max(keyword.len());
    let allowed = (longer / 3).clamp(1, 2);
    let shared = written.bytes().filter(|letter| keyword.as_bytes().contains(&letter.to_ascii_lowercase())).count();
    // Counting letters rules out most pairs much faster than aligning them.
    if written.len().abs_diff(keyword.len()) > allowed || shared + allowed < written.len() {
        return None;
    }
    let distance = edit_distance(&written.to_ascii_lowercase(), &keyword.to_ascii_lowercase());
    let cost = if longer <= 2 || longer == 3 && shared < longer || distance > 1 { SLIP_IN_SHORT_WORD } else { SLIP };
    (distance <= allowed && distance < written.len()).then_some(cost)
}
