//! Reads the notation, by recursive descent over characters: what `[` and `/` mean depends on whether
//! they stand in a lexeme or in a rule.

pub mod ast;
mod attributes;
mod code;
mod cursor;
mod declarations;
mod document;
mod habits;
mod imports;
mod lexemes;
mod qualify;
mod rules;
pub mod rust;

use std::collections::HashSet;

pub use attributes::{Arguments, AttributeKind, Definition, Target};
use cursor::Cursor;
pub use document::{DeclarationId, Document, File, Module};
use felys_diagnostic::{Diagnostic, MAX_ERRORS};
pub use habits::{CLASS_IN_A_RULE, SLASH_IN_A_LEXEME};

/// The deepest that terms may nest, since every pass over them recurses.
pub(crate) const MAX_NESTING: usize = 64;

/// Either ends a line, so a file may have the line ends of any system.
const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// Names that no declaration may have.
pub const RESERVED: [&str; 5] = ["peg", "rex", "import", "ANY", "EOF"];

/// Reads one file, whose spans start at `base`. After an error it goes on with the next declaration.
fn read(text: &str, base: usize, errors: &mut Vec<Diagnostic>) -> Vec<ast::Item> {
    let (mut items, mut cursor) = read_with(text, base, HashSet::new());
    // `x.a` is one name only if `x` is imported, which may be further down.
    if !cursor.aliases.is_empty() {
        (items, cursor) = read_with(text, base, cursor.aliases);
    }
    errors.append(&mut cursor.errors);
    items
}

fn read_with(text: &str, base: usize, aliases: HashSet<String>) -> (Vec<ast::Item>, Cursor<'_>) {
    let mut cursor = Cursor::new(text, base);
    cursor.aliases = aliases;
    let (mut items, mut declared) = (Vec::new(), false);
    while !cursor.rest().is_empty() && cursor.errors.len() <= MAX_ERRORS {
        let item = cursor.item(!declared);
        declared |= matches!(item, Some(ast::Item::Declaration(_)));
        items.extend(item);
    }
    (items, cursor)
}

/// Whether a text starts with a declaration of the notation.
pub fn starts_like_a_grammar(text: &str) -> bool {
    let mut cursor = Cursor::new(text, 0);
    if cursor.at("{") && !cursor.code().is_ok_and(|code| code.text.trim_start().starts_with("use ")) {
        return false;
    }
    if cursor.eat_word("import") {
        return cursor.at("\"") || cursor.at("'");
    }
    cursor.at("@(") || (cursor.eat_word("peg") || cursor.eat_word("rex")) && cursor.word().is_some()
}
