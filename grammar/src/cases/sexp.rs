//! Trees as case files hold them: read, compared and laid out. Nothing here recurses, since a tree may be deep.

use std::fmt::{self, Write};
use std::ops::Range;

use felys_diagnostic::json::write_string;

/// A node that is wider than this has its children on lines of their own.
const WIDTH: usize = 120;

/// A tree, as its nodes and texts in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sexp(Vec<Item>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Item {
    depth: usize,
    field: Option<String>,
    is_node: bool,
    /// A node's kind, or a text as a JSON string.
    text: String,
}

/// Why an expectation cannot be read.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub message: &'static str,
    pub span: Range<usize>,
}

/// A line of a tree, as `felys parse` shows it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Row {
    /// How many nodes are above it.
    pub depth: usize,
    /// Its field, kind and text, as far as it has them.
    pub text: String,
}

impl Sexp {
    pub fn read(text: &str) -> Result<Self, Fault> {
        let mut reader = Reader { text, at: 0 };
        let (mut items, mut open) = (Vec::new(), Vec::new());
        while items.is_empty() || !open.is_empty() {
            if !open.is_empty() && reader.eat(')') {
                open.pop();
                continue;
            }
            if let Some(&opener) = open.last().filter(|_| reader.rest().is_empty()) {
                return Err(Reader { text, at: opener }.error("this `(` is never closed"));
            }
            let field = if open.is_empty() { None } else { reader.name() };
            if field.is_some() && !reader.eat(':') {
                return Err(reader.error("expected `:` after a field; a token's text stands in double quotes"));
            }
            let (depth, is_node) = (open.len(), reader.eat('('));
            let text = match is_node {
                true => {
                    open.push(reader.at - 1);
                    reader.name().ok_or_else(|| reader.error("expected the kind of a node or token"))?
                }
                false if open.is_empty() => return Err(reader.error("expected a tree, or `error LINE:COLUMN`")),
                false => reader.string()?,
            };
            items.push(Item { depth, field, is_node, text });
        }
        if reader.rest().is_empty() { Ok(Self(items)) } else { Err(reader.error("the tree has ended before this")) }
    }

    /// A row for each item. A node that holds just one text, as a lexeme's token does, shares its row with it.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for (index, item) in self.0.iter().enumerate() {
            let is_only_child = index > 0 && self.0[index - 1].depth < item.depth && self.depth(index + 1) < item.depth;
            match (rows.last_mut(), &item.field) {
                (Some(parent), None) if is_only_child && !item.is_node => parent.text.extend([" ", &item.text]),
                (_, Some(field)) => rows.push(Row { depth: item.depth, text: format!("{field}: {}", item.text) }),
                (_, None) => rows.push(Row { depth: item.depth, text: item.text.clone() }),
            }
        }
        rows
    }

    /// The depth of an item, or 0 past the last.
    fn depth(&self, index: usize) -> usize {
        self.0.get(index).map_or(0, |item| item.depth)
    }

    /// An item's own text, with the parentheses that close after it.
    fn piece(&self, index: usize) -> String {
        let Item { depth, field, is_node, text } = &self.0[index];
        let field = field.as_ref().map(|field| format!("{field}:")).unwrap_or_default();
        let closed = depth + usize::from(*is_node) - self.depth(index + 1);
        format!("{field}{}{text}{}", if *is_node { "(" } else { "" }, ")".repeat(closed))
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pieces: Vec<String> = (0..self.0.len()).map(|index| self.piece(index)).collect();
        let mut index = 0;
        while let Some(item) = self.0.get(index) {
            let (mut end, mut width) = (index + 1, 2 * item.depth + pieces[index].chars().count());
            while self.depth(end) > item.depth && width <= WIDTH {
                (end, width) = (end + 1, width + 1 + pieces[end].chars().count());
            }
            let is_token = end == index + 2 && !self.0[index + 1].is_node && self.depth(end) <= item.depth;
            let end = if width <= WIDTH || is_token { end } else { index + 1 };
            if index > 0 {
                out.write_char('\n')?;
            }
            write!(out, "{:1$}{2}", "", (2 * item.depth).min(WIDTH / 2), pieces[index..end].join(" "))?;
            index = end;
        }
        Ok(())
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    /// What is left after white space and comments.
    fn rest(&mut self) -> &'a str {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with("//") {
            rest = rest.trim_start_matches(|character| character != '\n').trim_start();
        }
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, character: char) -> bool {
        let found = self.rest().starts_with(character);
        self.at += usize::from(found);
        found
    }

    fn name(&mut self) -> Option<String> {
        let rest = self.rest();
        let length = rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte)).count();
        self.at += length;
        (length > 0).then(|| rest[..length].to_owned())
    }

    /// A string, written again in the one way that trees are printed.
    fn string(&mut self) -> Result<String, Fault> {
        let Some(inside) = self.rest().strip_prefix('"') else {
            return Err(self.error("expected `(` or a text in double quotes"));
        };
        let (value, rest) =
            unescape(inside).ok_or_else(|| self.error("this string is not closed, or not escaped as in JSON"))?;
        self.at = self.text.len() - rest.len();
        Ok(fmt::from_fn(|out| write_string(out, &value)).to_string())
    }

    fn error(&self, message: &'static str) -> Fault {
        Fault { message, span: self.at..self.text.ceil_char_boundary(self.at + 1) }
    }
}

/// The value of a JSON string whose opening quote has been read, and what follows its closing one.
fn unescape(text: &str) -> Option<(String, &str)> {
    // An escape is a UTF-16 unit, and two of them may be one character.
    let (mut units, mut characters) = (Vec::new(), text.chars());
    loop {
        let character = match characters.next()? {
            '"' => return Some((String::from_utf16(&units).ok()?, characters.as_str())),
            '\0'..='\x1f' => return None,
            '\\' => match characters.next()? {
                same @ ('"' | '\\' | '/') => same,
                'b' => '\x08',
                'f' => '\x0c',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'u' => {
                    let unit = (0..4).try_fold(0, |unit, _| Some(16 * unit + characters.next()?.to_digit(16)?))?;
                    units.push(unit as u16);
                    continue;
                }
                _ => return None,
            },
            plain => plain,
        };
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
}

#[cfg(test)]
mod tests {
    use super::unescape;

    #[test]
    fn strings_are_read_as_in_json() {
        let read = unescape(r#"é\"\\\/\b\f\n\r\t\u0041\uD83D\ude00" x"#);
        assert_eq!(read, Some(("é\"\\/\x08\x0c\n\r\tA😀".to_owned(), " x")));
        for wrong in ["a", "\n\"", r#"\x""#, r#"\u+041""#, r#"\u00""#, r#"\ud83d""#, r#"\ude00\ud83d""#] {
            assert_eq!(unescape(wrong), None, "{wrong}");
        }
    }
}
