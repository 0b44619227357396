//! How likely it is that someone who wrote one thing meant another.

use alloc::string::String;
use alloc::vec::Vec;

use felys_diagnostic::{edit_distance, lookalike};

use super::{Class, Cost, Entry};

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
    &["function", "def", "fn", "fun", "func", "define"],
    &["let", "var", "local", "val"],
    &["catch", "except", "rescue"],
    &["throw", "raise"],
    &["for", "foreach"],
    &["end", "endif", "fi", "done", "}"],
];

/// Words that well-known languages put before the name of a new variable.
pub(in crate::recovery) const DECLARERS: &[&str] = &[
    "var", "let", "const", "local", "val", "auto", "int", "long", "float", "double", "char", "bool", "boolean",
    "string", "String",
];

/// Signs that stand in like places, so that one is often typed for another.
const NEIGHBOURS: &[(&str, &str, Cost)] = &[
    ("=", "==", 3.0),
    ("==", "=", 4.5),
    (":=", "=", 2.0),
    ("<-", "=", 2.0),
    ("def", "class", 5.5),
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
    (",", ".", 7.5),
    (",", "as", 4.5),
    ("0", ")", 3.0),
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
const SAME_TO_THE_EYE: Cost = -1.0;
const SPLIT_SIGN: Cost = 6.0;
const OTHER_LANGUAGE: Cost = 1.0;
/// One slip of the fingers in a keyword.
const SLIP: Cost = -1.0;
/// Many names are one slip from a short keyword, or two from a longer one.
const SLIP_IN_SHORT_WORD: Cost = 6.0;
/// A slip seldom makes one keyword of another.
const SLIP_INTO_A_KEYWORD: Cost = 4.0;
const WRONG_CLOSER: Cost = 4.0;
const WRONG_OPENER: Cost = 7.5;
/// A sign with a character too many or too few.
const PART_OF_A_SIGN: Cost = 7.5;

/// A text that may stand for something else, with what the tables say of it.
pub(in crate::recovery) struct Spelling<'a> {
    written: &'a str,
    class: Class,
    /// What it looks like, if it is one character that deceives.
    twin: Option<String>,
    /// How other languages spell it.
    pub synonyms: Vec<&'static str>,
    neighbours: Vec<(&'static str, Cost)>,
}

impl<'a> Spelling<'a> {
    pub fn new(written: &'a str, class: Class) -> Self {
        let mut characters = written.chars();
        let twin = characters.next().filter(|first| !first.is_ascii() && characters.next().is_none());
        let groups = SYNONYMS.iter().filter(|group| group.contains(&written));
        let neighbours = NEIGHBOURS.iter().filter(|pair| pair.0 == written).map(|&(_, meant, cost)| (meant, cost));
        let declarers = ["let", "local"].into_iter().filter(|_| DECLARERS.contains(&written) && class == Class::Name);
        Self {
            written,
            class,
            twin: twin.and_then(lookalike),
            synonyms: groups.copied().flatten().copied().chain(declarers).collect(),
            neighbours: neighbours.collect(),
        }
    }

    /// What it costs to take it for a terminal, if the two are at all alike.
    pub fn likeness(&self, &Entry { spelling, class: meant, .. }: &Entry<'_>) -> Option<Cost> {
        let written = self.written;
        if spelling.is_empty() || written == spelling || written.len() > LONGEST || meant == Class::Layout {
            return None;
        }
        let letters = |text| str::bytes(text).filter(|&byte| byte != b' ').map(|byte| byte.to_ascii_lowercase());
        if letters(written).eq(letters(spelling)) || self.twin.as_deref() == Some(spelling) {
            return Some(if written.contains(' ') && meant != Class::Keyword { SPLIT_SIGN } else { SAME_TO_THE_EYE });
        }
        if self.synonyms.contains(&spelling) {
            return Some(OTHER_LANGUAGE);
        }
        if let Some(&(_, cost)) = self.neighbours.iter().find(|&&(neighbour, _)| neighbour == spelling) {
            return Some(cost);
        }
        match (self.class, meant) {
            (Class::Closer, Class::Closer) => Some(WRONG_CLOSER),
            (Class::Opener, Class::Opener) => Some(WRONG_OPENER),
            (Class::Closer, Class::Opener) if matches!((written, spelling), (")", "(") | ("]", "[") | ("}", "{")) => {
                Some(WRONG_CLOSER)
            }
            (Class::Name | Class::Stray, Class::Keyword) => slips(written, spelling),
            (Class::Keyword, Class::Keyword) => Some(slips(written, spelling)? + SLIP_INTO_A_KEYWORD),
            (Class::Operator, Class::Operator) if written.len().abs_diff(spelling.len()) == 1 => {
                (written.contains(spelling) || spelling.contains(written)).then_some(PART_OF_A_SIGN)
            }
            _ => None,
        }
    }
}

/// What speaks for a keyword at the start of a line, by the usual shape of what it introduces.
pub(in crate::recovery) fn idiom(keyword: &str, rest: &str) -> Cost {
    const FITS: Cost = -2.5;
    let is_in_name = |character: char| character.is_alphanumeric() || "_.:".contains(character);
    let after_name = rest.trim_start_matches(is_in_name);
    let is_type = rest.starts_with(char::is_uppercase);
    let fits = match keyword {
        "function" | "def" | "fn" | "fun" | "func" if is_type => return -FITS,
        "function" | "def" | "fn" | "fun" | "func" => after_name.starts_with('('),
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
