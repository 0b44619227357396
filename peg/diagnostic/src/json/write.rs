//! JSON as text.

use core::fmt::{self, Display, Formatter, Write};

use super::{Member, Value};

impl Display for Value<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => write!(out, "{flag}"),
            Self::Number(number) => write!(out, "{number}"),
            Self::Pair([first, second]) => write!(out, "[{first},{second}]"),
            Self::Text(text) => write_string(out, text),
            Self::List(items) => write_list(out, items),
            Self::Object(members) => {
                out.write_char('{')?;
                write_members(out, members)?;
                out.write_char('}')
            }
        }
    }
}

/// Writes a list, whose items may be made one by one.
pub fn write_list(out: &mut Formatter<'_>, items: impl IntoIterator<Item: Display>) -> fmt::Result {
    out.write_char('[')?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_str(if index > 0 { "," } else { "" })?;
        item.fmt(out)?;
    }
    out.write_char(']')
}

/// Writes what stands between the braces of an object.
pub fn write_members(out: &mut Formatter<'_>, members: &[Member<'_>]) -> fmt::Result {
    for (index, (name, value)) in members.iter().enumerate() {
        [if index > 0 { ",\"" } else { "\"" }, name, "\":"].into_iter().try_for_each(|piece| out.write_str(piece))?;
        value.fmt(out)?;
    }
    Ok(())
}

/// Writes text as a JSON string. Every control character is escaped, so it is safe on a terminal too.
pub fn write_string(out: &mut impl Write, text: &str) -> fmt::Result {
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
