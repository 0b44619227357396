//! Trees as S-expressions.

use core::fmt::{self, Write};

use felys_diagnostic::json::write_string;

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
            write_string(out, self.kind())?;
            out.write_char(')')
        } else if self.is_literal() {
            write_string(out, self.text())
        } else {
            write!(out, "({} ", self.kind())?;
            write_string(out, self.text())?;
            out.write_char(')')
        }
    }
}
