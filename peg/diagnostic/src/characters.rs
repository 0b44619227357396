//! Characters that cannot be seen, or look like others.

use alloc::borrow::{Cow, ToOwned};
use alloc::format;
use alloc::string::{String, ToString};

/// A character, its name, and what it is mistaken for.
const KNOWN: &[(char, &str, &str)] = &[
    ('\0', "a null character", ""),
    ('\t', "a tab", ""),
    ('\n', "a line break", ""),
    ('\u{b}', "a vertical tab", ""),
    ('\u{c}', "a form feed", ""),
    ('\r', "a carriage return", ""),
    ('\u{1b}', "an escape character", ""),
    (' ', "a space", ""),
    ('`', "a backtick", ""),
    ('\u{a0}', "a no-break space", " "),
    ('\u{ad}', "a soft hyphen", ""),
    ('\u{b4}', "an acute accent", "'"),
    ('\u{d7}', "a multiplication sign", "*"),
    ('\u{f7}', "a division sign", "/"),
    ('\u{37e}', "a Greek question mark", ";"),
    ('\u{200b}', "a zero-width space", ""),
    ('\u{200c}', "a zero-width non-joiner", ""),
    ('\u{200d}', "a zero-width joiner", ""),
    ('\u{2010}', "a typographic hyphen", "-"),
    ('\u{2011}', "a no-break hyphen", "-"),
    ('\u{2013}', "an en dash", "-"),
    ('\u{2014}', "an em dash", "-"),
    ('\u{2018}', "a curly single quote", "'"),
    ('\u{2019}', "a curly single quote", "'"),
    ('\u{201c}', "a curly double quote", "\""),
    ('\u{201d}', "a curly double quote", "\""),
    ('\u{201e}', "a curly double quote", "\""),
    ('\u{2026}', "an ellipsis", "..."),
    ('\u{2028}', "a line separator", ""),
    ('\u{2029}', "a paragraph separator", ""),
    ('\u{202f}', "a narrow no-break space", " "),
    ('\u{2060}', "a word joiner", ""),
    ('\u{2212}', "a minus sign", "-"),
    ('\u{2260}', "a not-equal sign", "!="),
    ('\u{2264}', "a less-or-equal sign", "<="),
    ('\u{2265}', "a greater-or-equal sign", ">="),
    ('\u{3000}', "an ideographic space", " "),
    ('\u{3001}', "an ideographic comma", ","),
    ('\u{3002}', "an ideographic full stop", "."),
    ('\u{feff}', "a byte-order mark", ""),
    ('\u{fffd}', "a replacement character", ""),
];

/// What a combining mark is drawn on when it stands alone.
pub(crate) const DOTTED_CIRCLE: &str = "◌";

/// Letters of other scripts, and the Latin ones that they look like.
const TWINS: [(&str, &str, &str); 2] = [
    ("a Cyrillic letter", "аеорсхуіАВЕКМНОРСТХ", "aeopcxyiABEKMHOPCTX"),
    ("a Greek letter", "οΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "oABEZHIKMNOPTYX"),
];

fn changes_direction(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether it is drawn on the character before it. `core` has that table only for `Debug`, which escapes such a
/// mark at the start of a text and nowhere else.
pub(crate) fn is_combining(character: char) -> bool {
    !character.is_ascii() && character.escape_debug().len() > 1 && format!("a{character}").escape_debug().count() == 2
}

/// The ordinary text that a character is mistaken for. It is empty for one that cannot be seen.
pub fn lookalike(character: char) -> Option<String> {
    identify(character)
        .filter(|_| !character.is_ascii() && !is_combining(character) && character != '\u{fffd}')
        .map(|(_, like)| like)
}

/// For a character that is hard to recognise: its name with its code point, and advice if there is any.
pub fn name_character(character: char) -> Option<(String, Option<String>)> {
    let (name, like) = identify(character)?;
    let advice = match like.as_str() {
        "" => None,
        " " => Some("replace it with an ordinary space".to_owned()),
        _ => Some(format!("it looks like `{like}`, which is another character: type that instead")),
    };
    Some((format!("{name} (U+{:04X})", character as u32), advice))
}

/// A character's name, and what it is mistaken for.
fn identify(character: char) -> Option<(&'static str, String)> {
    let twin = TWINS.iter().find_map(|(name, foreign, latin)| {
        foreign
            .chars()
            .zip(latin.chars())
            .find(|&(letter, _)| letter == character)
            .map(|(_, latin)| (*name, latin.to_string()))
    });
    Some(match KNOWN.iter().find(|known| known.0 == character) {
        Some(&(_, name, like)) => (name, like.to_owned()),
        None => match character {
            '\u{ff01}'..='\u{ff5e}' => {
                ("a full-width character", char::from((character as u32 - 0xfee0) as u8).to_string())
            }
            _ if changes_direction(character) => ("a mark of text direction", String::new()),
            _ if character.is_whitespace() => ("an unusual space", " ".to_owned()),
            _ if character.is_control() => ("a control character", String::new()),
            _ if is_combining(character) => ("a combining mark", String::new()),
            _ if !character.is_ascii() && character.escape_debug().len() > 1 => {
                ("an unprintable character", String::new())
            }
            _ => twin?,
        },
    })
}

/// The text with a visible stand-in for each character that a terminal would act on or hide. Tabs stay.
///
/// ```
/// assert_eq!(felys_peg::printable("a\u{1b}[0m"), "a␛[0m");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let stand_in = |character: char| match character {
        '\t' => None,
        '\0'..='\u{1f}' => char::from_u32(0x2400 + character as u32),
        '\u{ad}' | '\u{200b}' | '\u{2028}' | '\u{2029}' | '\u{2060}' | '\u{feff}' => Some('\u{fffd}'),
        _ => (character.is_control() || changes_direction(character)).then_some('\u{fffd}'),
    };
    if text.chars().all(|character| stand_in(character).is_none()) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|character| stand_in(character).unwrap_or(character)).collect()
}

/// As [`quote`], but a single character that is hard to recognise goes by its name.
pub fn describe_text(text: &str) -> String {
    let mut characters = text.chars();
    let only = characters.next().filter(|&first| characters.all(|other| other == first && first != '`'));
    only.and_then(name_character).map_or_else(|| quote(text), |(name, _)| name)
}

/// A piece of the user's text in backticks, or in quotes if it has a backtick. It is cut short if it is long.
pub fn quote(text: &str) -> String {
    const SHOWN: usize = 32;
    let shown: String = text.chars().take(SHOWN).collect();
    let escaped = shown.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t");
    let mark = if shown.contains('`') { '"' } else { '`' };
    let base = if shown.starts_with(is_combining) { DOTTED_CIRCLE } else { "" };
    format!("{mark}{base}{}{}{mark}", printable(&escaped), if shown.len() < text.len() { "…" } else { "" })
}
