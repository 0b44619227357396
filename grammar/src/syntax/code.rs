//! Finds the end of a block of Rust.

use super::ast::Code;
use super::cursor::{Cursor, Read, error};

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
        Ok(Code { text: text[1..length - 1].replace("\r\n", "\n"), span })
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
            '/' if after.starts_with('/') => &after[after.find('\n')?..],
            '/' if after.starts_with('*') => after_comment(&after[1..])?,
            '"' => after_string(after)?,
            'r' if after.starts_with(['#', '"']) => {
                let body = after.trim_start_matches('#');
                match body.strip_prefix('"') {
                    Some(raw) => raw.split_once(&format!("\"{}", &after[..after.len() - body.len()]))?.1,
                    None => body,
                }
            }
            '\'' => {
                let mut inside = after.strip_prefix('\\').unwrap_or(after).chars();
                inside.next();
                inside.as_str().strip_prefix('\'').unwrap_or(after)
            }
            _ => after,
        };
    }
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
