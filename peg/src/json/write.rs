//! JSON as text. A tree is written as it is walked, since it may be too deep to recurse over.

use core::fmt::{self, Display, Formatter, Write};

use felys_diagnostic::json::{write_list, write_members};

use super::{Json, Subject, objects};
use crate::tree::{Event, Node};

impl Display for Json<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Subject::Value(value) => value.fmt(out),
            Subject::Node(node) => tree(out, *node),
            Subject::Tokens(tokens) => write_list(out, tokens.iter().map(objects::raw_token)),
        }
    }
}

fn tree(out: &mut Formatter<'_>, root: Node<'_>) -> fmt::Result {
    let mut follows_sibling = false;
    for event in root.walk() {
        if follows_sibling && !matches!(event, Event::Leave(_)) {
            out.write_char(',')?;
        }
        match event {
            Event::Enter(node) => {
                out.write_char('{')?;
                write_members(out, &objects::node(node))?;
                write!(out, ",\"{}\":[", objects::CHILDREN)?;
            }
            Event::Token(token) => objects::token(token).fmt(out)?,
            Event::Leave(_) => out.write_str("]}")?,
        }
        follows_sibling = !matches!(event, Event::Enter(_));
    }
    Ok(())
}
