//! JSON as text. A tree is written as it is walked, since it may be too deep to recurse over.

use core::borrow::Borrow;
use core::fmt::{self, Display, Formatter, Write};

use super::{Json, Member, Value, objects};
use crate::tree::{Event, Node, write_json_string};

impl Display for Json<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        value(out, &self.0)
    }
}

fn value(out: &mut Formatter<'_>, written: &Value<'_>) -> fmt::Result {
    match written {
        Value::True => out.write_str("true"),
        Value::Number(number) => write!(out, "{number}"),
        Value::Pair([first, second]) => write!(out, "[{first},{second}]"),
        Value::Text(text) => write_json_string(out, text),
        Value::List(items) => list(out, items, value),
        Value::Object(members) => object(out, members),
        Value::Node(node) => tree(out, *node),
        Value::Tokens(tokens) => list(out, *tokens, |out, token| object(out, objects::raw_token(token))),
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
                open_object(out, objects::node(node))?;
                write!(out, ",\"{}\":[", objects::CHILDREN)?;
            }
            Event::Token(token) => object(out, objects::token(token))?,
            Event::Leave(_) => out.write_str("]}")?,
        }
        follows_sibling = !matches!(event, Event::Enter(_));
    }
    Ok(())
}

fn list<T>(
    out: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    out.write_char('[')?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_str(if index > 0 { "," } else { "" })?;
        write(out, item)?;
    }
    out.write_char(']')
}

fn object<'a>(out: &mut Formatter<'_>, members: impl IntoIterator<Item: Borrow<Member<'a>>>) -> fmt::Result {
    open_object(out, members)?;
    out.write_char('}')
}

/// An object without its closing brace.
fn open_object<'a>(out: &mut Formatter<'_>, members: impl IntoIterator<Item: Borrow<Member<'a>>>) -> fmt::Result {
    out.write_char('{')?;
    for (index, member) in members.into_iter().enumerate() {
        let (name, content) = member.borrow();
        [if index > 0 { ",\"" } else { "\"" }, name, "\":"].into_iter().try_for_each(|piece| out.write_str(piece))?;
        value(out, content)?;
    }
    Ok(())
}
