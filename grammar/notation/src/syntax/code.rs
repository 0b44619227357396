//! Finds the end of a block of Rust.

use super::ast::Code;
use super::cursor::{Cursor, Read, error};
use super::rust;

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
    let (mut length, mut depth) = (0, 0);
    rust::pieces(text).find_map(|(_, piece)| {
        length += piece.len();
        depth += i32::from(piece == "{") - i32::from(piece == "}");
        (depth == 0).then_some(length)
    })
}
