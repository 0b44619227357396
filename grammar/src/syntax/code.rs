//! Finds the end of a block of Rust.

use super::LINE_BREAKS;
use super::ast::Code;
use super::cursor::{Cursor, Read, error, is_name_character};

impl Cursor<'_> {
    /// Reads from `{` to its `}`.
    pub(super) fn code(&mut self) -> Read<Code> {
        if !self.at("{") {
            return self.unexpected("Rust in braces, such as `{ i64 }`");
        }
        let text = self.rest();
        let Some(length) = block_length(text) else {
            return error("grammar-syntax", "this block of Rust is never closed", self.ahead(1));
        };
        let span = self.ahead(length);
        self.take(length);
        Ok(Code { text: text[1..length - 1].replace("\r\n", "\n").replace('\r', "\n"), span })
    }
}

/// Braces in strings, characters and comments do not count.
fn block_length(text: &str) -> Option<usize> {
    let (mut rest, mut depth) = (text, 0);
    loop {
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        depth += i32::from(first == '{') - i32::from(first == '}');
        rest = match first {
            _ if depth == 0 => return Some(text.len() - after.len()),
            '/' if after.starts_with('/') => &after[after.find(LINE_BREAKS)?..],
            '/' if after.starts_with('*') => after_comment(&after[1..])?,
            '"' => after_string(after)?,
            // Without a closing quote, it starts a lifetime or a label.
            '\'' => after_character(after).unwrap_or(after),
            _ if is_name_character(first) => after_word(rest)?,
            _ => after,
        };
    }
}

/// Takes a name or a number, and the raw string that it is the prefix of.
fn after_word(text: &str) -> Option<&str> {
    let after = text.trim_start_matches(is_name_character);
    let body = after.trim_start_matches('#');
    let (word, hashes) = (&text[..text.len() - after.len()], &after[..after.len() - body.len()]);
    match body.strip_prefix('"').filter(|_| matches!(word, "r" | "br" | "cr")) {
        Some(raw) => Some(raw.split_once(&format!("\"{hashes}"))?.1),
        None => Some(after),
    }
}

fn after_character(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    let rest = match characters.next()? {
        '\\' => {
            characters.next();
            // The digits of `\x41` and `\u{a_0}`.
            characters.as_str().trim_start_matches(|next: char| next.is_ascii_hexdigit() || "{_}".contains(next))
        }
        _ => characters.as_str(),
    };
    rest.strip_prefix('\'')
}

fn after_string(mut rest: &str) -> Option<&str> {
    loop {
        let (special, after) = rest[rest.find(['"', '\\'])?..].split_at(1);
        if special == "\"" {
            return Some(after);
        }
        rest = &after[after.chars().next()?.len_utf8()..];
    }
}

fn after_comment(mut rest: &str) -> Option<&str> {
    let mut depth = 1;
    while depth > 0 {
        rest = &rest[rest.find(['/', '*'])?..];
        let change = i32::from(rest.starts_with("/*")) - i32::from(rest.starts_with("*/"));
        (depth, rest) = (depth + change, &rest[if change == 0 { 1 } else { 2 }..]);
    }
    Some(rest)
}
