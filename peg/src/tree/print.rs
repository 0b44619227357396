//! Trees as S-expressions.

use core::fmt::{self, Write};

use super::{Event, Node, Token};

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lead = |out: &mut fmt::Formatter<'_>, field: Option<&str>| match field {
            Some(field) => write!(out, " {field}:"),
            None => out.write_char(' '),
        };
        for (index, event) in self.walk().enumerate() {
            match event {
                Event::Enter(node) => {
                    if index > 0 {
                        lead(out, node.field())?;
                    }
                    write!(out, "({}", node.kind())?;
                }
                Event::Token(token) if token.is_trivia() => {}
                Event::Token(token) => lead(out, token.field()).and_then(|()| token.fmt(out))?,
                Event::Leave(_) => out.write_char(')')?,
            }
        }
        Ok(())
    }
}

/// `(NAME "text")` for a lexeme, `"text"` for a literal, and `(MISSING kind)` for a supplied token.
impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_missing() {
            out.write_str("(MISSING ")?;
            write_json_string(out, self.kind())?;
            out.write_char(')')
        } else if self.is_literal() {
            write_json_string(out, self.text())
        } else {
            write!(out, "({} ", self.kind())?;
            write_json_string(out, self.text())?;
            out.write_char(')')
        }
    }
}

/// Writes text as a JSON string. Every control character is escaped, so it is safe on a terminal too.
pub fn write_json_string(out: &mut impl Write, text: &str) -> fmt::Result {
    out.write_char('"')?;
    let mut written = 0;
    for (offset, special) in text.match_indices(|c: char| c == '"' || c == '\\' || c.is_control()) {
        out.write_str(&text[written..offset])?;
        written = offset + special.len();
        match special {
            "\n" => out.write_str("\\n"),
            "\r" => out.write_str("\\r"),
            "\t" => out.write_str("\\t"),
            "\u{8}" => out.write_str("\\b"),
            "\u{c}" => out.write_str("\\f"),
            "\"" | "\\" => write!(out, "\\{special}"),
            _ => special.chars().try_for_each(|control| write!(out, "\\u{:04x}", control as u32)),
        }?;
    }
    out.write_str(&text[written..])?;
    out.write_char('"')
}
