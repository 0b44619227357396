//! Whether someone who wrote one thing may have meant another.

use alloc::string::String;

use felys_diagnostic::{edit_distance, lookalike};

use crate::advice::model::Feature;
use crate::advice::vocabulary::{Class, Entry};

/// How well-known languages spell one operator or keyword. The empty string says that many do without it.
/// With [`COMMENTS`], this is all that advice knows of any language.
const SYNONYMS: &[&[&str]] = &[
    &["==", "===", "eq"],
    &["!=", "~=", "<>", "!==", "=/=", "ne"],
    &["&&", "and"],
    &["||", "or"],
    &["!", "not"],
    &[">=", "=>"],
    &["<=", "=<"],
    &["->", "=>"],
    &["=", ":=", "<-"],
    &["%", "mod"],
    &["**"],
    &["++"],
    &["--"],
    &["+="],
    &["-="],
    &["*="],
    &["/="],
    &["%="],
    &["null", "nil", "None", "NULL", "nullptr"],
    &["elif", "elseif", "elsif", "else if"],
    &["function", "def", "fn", "fun", "func"],
    &["let", "var", "local", ""],
    &["new", ""],
    &["then", "do"],
    &["catch", "except", "rescue"],
    &["throw", "raise"],
    &["for", "foreach"],
    &["end", "endif", "fi", "done"],
];

/// How well-known languages open and close a comment. Most end with their line.
pub(crate) const COMMENTS: [(&str, &str); 8] =
    [("//", ""), ("#", ""), ("--", ""), (";", ""), ("/*", "*/"), ("--[[", "]]"), ("(*", "*)"), ("<!--", "-->")];

/// No longer text is compared with a spelling.
const LONGEST: usize = 24;

/// A text that may stand for something else.
pub(crate) struct Spelling<'a> {
    written: &'a str,
    class: Class,
    /// What it looks like, if it is one character that deceives.
    lookalike: Option<String>,
    /// The rows of [`SYNONYMS`] that have it, as bits.
    rows: u64,
    /// Whether it is a token of this language too.
    is_own: bool,
}

impl<'a> Spelling<'a> {
    pub(crate) fn new(written: &'a str, class: Class, is_own: bool) -> Self {
        let mut characters = written.chars();
        let only = characters.next().filter(|first| !first.is_ascii() && characters.next().is_none());
        let rows = SYNONYMS.iter().rev().fold(0, |rows, row| rows << 1 | u64::from(row.contains(&written)));
        Self { written, class, lookalike: only.and_then(lookalike), rows, is_own }
    }

    /// How well-known languages spell it, itself included. There is nothing if none of them has it.
    pub(crate) fn synonyms(&self) -> impl Iterator<Item = &'static str> {
        let rows = SYNONYMS.iter().take((u64::BITS - self.rows.leading_zeros()) as usize).zip(0..);
        rows.filter(|&(_, index)| self.rows >> index & 1 == 1).flat_map(|(row, _)| row.iter().copied())
    }

    /// In what way it is like a terminal, if at all.
    pub(crate) fn likeness(&self, &Entry { spelling, class: meant, .. }: &Entry<'_>) -> Option<Feature> {
        let (written, class) = (self.written, self.class);
        if spelling.is_empty() || written == spelling || written.len() > LONGEST || meant == Class::Layout {
            return None;
        }
        let letters = |text| str::bytes(text).filter(|&byte| byte != b' ').map(|byte| byte.to_ascii_lowercase());
        let is_punctuation = |class: Class| class.is_separator() || matches!(class, Class::Dot | Class::Equals);
        let is_part =
            written.len().abs_diff(spelling.len()) == 1 && (written.contains(spelling) || spelling.contains(written));
        let is_doubled = |long: &str, short| long.strip_prefix(short) == Some(short);
        match meant {
            _ if letters(written).eq(letters(spelling)) => {
                Some(if meant == Class::Keyword { Feature::Foreign } else { Feature::PartOfSign })
            }
            _ if self.lookalike.as_deref() == Some(spelling) => Some(Feature::Foreign),
            _ if self.synonyms().any(|synonym| synonym == spelling) && !(self.is_own && class == Class::Equals) => {
                Some(if self.is_own { Feature::FarTypo } else { Feature::Foreign })
            }
            _ if meant.is_operator() && (is_doubled(written, spelling) || is_doubled(spelling, written)) => {
                Some(Feature::Doubled)
            }
            _ if class.pair().is_some() && meant.pair().is_some() => (class.is_opener() == meant.is_opener()
                || class.pair() == meant.pair())
            .then_some(Feature::WrongBracket),
            _ if (is_punctuation(class) || written == ";") && is_punctuation(meant) => Some(Feature::WrongPunctuation),
            _ if class.is_operator() && meant.is_operator() => is_part.then_some(Feature::PartOfSign),
            Class::Keyword if matches!(class, Class::Name | Class::Stray) => typo(written, spelling),
            Class::Keyword if class == Class::Keyword => {
                let shares_start = written.get(..2) == spelling.get(..2);
                (shares_start || typo(written, spelling).is_some()).then_some(Feature::FarTypo)
            }
            _ => None,
        }
    }
}

fn typo(written: &str, keyword: &str) -> Option<Feature> {
    let longer = written.len().max(keyword.len());
    let allowed = (longer / 3).clamp(1, 2);
    let shared = written.bytes().filter(|letter| keyword.as_bytes().contains(&letter.to_ascii_lowercase())).count();
    // Counting letters rules out most pairs much faster than aligning them.
    if written.len().abs_diff(keyword.len()) > allowed || shared + allowed < written.len() {
        return None;
    }
    let distance = edit_distance(&written.to_ascii_lowercase(), &keyword.to_ascii_lowercase());
    // Many names are one slip from a short keyword, or two from a longer one.
    let is_far = longer <= 2 || longer == 3 && shared < longer || distance > 1;
    (distance <= allowed && distance < written.len()).then_some(if is_far { Feature::FarTypo } else { Feature::Typo })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::TerminalId;

    fn likeness(written: (&str, Class), (spelling, class): (&str, Class)) -> Option<Feature> {
        Spelling::new(written.0, written.1, false).likeness(&Entry {
            terminal: TerminalId(1),
            spelling,
            class,
            partner: None,
        })
    }

    #[test]
    fn each_likeness_has_its_feature() {
        use Class::*;
        for (written, meant, feature) in [
            (("&&", Stray), ("and", Keyword), Some(Feature::Foreign)),
            (("True", Name), ("true", Keyword), Some(Feature::Foreign)),
            (("≤", Stray), ("<=", Operator), Some(Feature::Foreign)),
            (("retrun", Name), ("return", Keyword), Some(Feature::Typo)),
            (("of", Name), ("if", Keyword), Some(Feature::FarTypo)),
            (("]", CloseBracket), (")", CloseParen), Some(Feature::WrongBracket)),
            ((".", Dot), (",", Comma), Some(Feature::WrongPunctuation)),
            (("=", Equals), ("==", Operator), Some(Feature::Doubled)),
            (("=", Equals), ("<=", Operator), Some(Feature::PartOfSign)),
            (("!==", Operator), ("/=", Operator), None),
            (("i", Name), ("if", Keyword), None),
        ] {
            assert_eq!(likeness(written, meant), feature, "{written:?}");
        }
    }

    #[test]
    fn a_spelling_in_two_rows_has_the_synonyms_of_both() {
        assert!(SYNONYMS.len() <= u64::BITS as usize);
        assert!(Spelling::new("=>", Class::Operator, false).synonyms().eq([">=", "=>", "->", "=>"]));
        assert_eq!(Spelling::new("total", Class::Name, false).synonyms().count(), 0);
    }
}
