//! The reader's place in the text, and the tokens that lexemes and rules share.

use std::collections::{HashMap, HashSet};

use felys_diagnostic::{Diagnostic, name_character, quote};
use felys_lexer::automata::{Limit, MAX_SIZE};
use felys_lexer::pattern::Pattern;

use super::ast::{Form, Literal, Span, Term, Word};
use super::{LINE_BREAKS, MAX_NESTING};

pub(super) type Read<T> = Result<T, Box<Diagnostic>>;

pub(super) fn error<T>(code: &'static str, message: impl Into<String>, span: Span) -> Read<T> {
    Err(Box::new(Diagnostic::error(code, message, span)))
}

/// It always stands at a token or at the end, never in white space or a comment.
pub(super) struct Cursor<'a> {
    text: &'a str,
    base: usize,
    offset: usize,
    /// Where the last token ended.
    previous_end: usize,
    nesting: usize,
    /// The deepest level inside the item that is being read.
    pub deepest: usize,
    /// The `///` lines since the last token.
    pub docs: Vec<String>,
    pub errors: Vec<Diagnostic>,
    /// The classes and `/…/` read so far. A short text such as `\w` stands for hundreds of ranges.
    pub patterns: HashMap<&'a str, Pattern>,
    /// The names after `as` in the file's imports.
    pub aliases: HashSet<String>,
    /// Whether the rule at hand has a Rust type, so that `{2}` can be an action.
    pub is_typed: bool,
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, base: usize) -> Self {
        let mut cursor = Self {
            text,
            base,
            offset: 0,
            previous_end: 0,
            nesting: 0,
            deepest: 0,
            docs: Vec::new(),
            errors: Vec::new(),
            patterns: HashMap::new(),
            aliases: HashSet::new(),
            is_typed: false,
        };
        cursor.take(0);
        cursor
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub(super) fn here(&self) -> usize {
        self.base + self.offset
    }

    /// From `start` to the end of the last token.
    pub(super) fn since(&self, start: usize) -> Span {
        start..(self.base + self.previous_end).max(start)
    }

    pub(super) fn ahead(&self, length: usize) -> Span {
        self.here()..self.here() + length
    }

    pub(super) fn starts_line(&self) -> bool {
        self.text[self.previous_end..self.offset].contains(LINE_BREAKS)
    }

    /// Whether the next token touches the last.
    pub(super) fn touches(&self) -> bool {
        self.previous_end == self.offset
    }

    pub(super) fn is_nested(&self) -> bool {
        self.nesting > 0
    }

    pub(super) fn term(&self, start: usize, form: Form) -> Term {
        Term { form, span: self.since(start) }
    }

    /// Takes a token of this many bytes, and the trivia after it.
    pub(super) fn take(&mut self, length: usize) {
        self.offset += length;
        self.previous_end = self.offset;
        self.docs.clear();
        loop {
            let rest = self.rest().trim_start_matches([' ', '\t', '\r', '\n']);
            self.offset = self.text.len() - rest.len();
            if rest.starts_with("//") {
                let line = rest.split(LINE_BREAKS).next().unwrap_or(rest);
                let doc = line.strip_prefix("///").filter(|doc| !doc.starts_with('/'));
                self.docs.extend(doc.map(|doc| doc.strip_prefix(' ').unwrap_or(doc).trim_end().to_owned()));
                self.offset += line.len();
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let length = comment.find("*/").map(|end| end + 4);
                if length.is_none() {
                    self.errors.push(Diagnostic::error(
                        "grammar-syntax",
                        "this comment is never closed",
                        self.ahead(2),
                    ));
                }
                self.offset += length.unwrap_or(rest.len());
            } else {
                return;
            }
        }
    }

    pub(super) fn at(&self, token: &str) -> bool {
        self.rest().starts_with(token)
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.at(token);
        if found {
            self.take(token.len());
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Read<()> {
        if self.eat(token) { Ok(()) } else { self.unexpected(&format!("`{token}`")) }
    }

    /// Expects the closer of the bracket at `opener`.
    pub(super) fn close(&mut self, token: &str, opener: usize) -> Read<()> {
        self.expect(token).map_err(|error| Box::new(error.with_note(opener..opener + 1, "this is still open")))
    }

    pub(super) fn unexpected<T>(&self, expected: &str) -> Read<T> {
        let first = self.rest().chars().next();
        let length = self.peek_word().map_or(first.map_or(0, char::len_utf8), str::len);
        let (found, help) = match first.and_then(name_character) {
            _ if first.is_none() => ("the end of the file".to_owned(), None),
            Some(named) => named,
            None => (quote(&self.rest()[..length]), None),
        };
        let mut diagnostic =
            Diagnostic::error("grammar-syntax", format!("expected {expected}, found {found}"), self.ahead(length));
        (diagnostic.help, diagnostic.label) = (help, Some(format!("expected {expected}")));
        Err(Box::new(diagnostic))
    }

    pub(super) fn peek_word(&self) -> Option<&'a str> {
        let rest = self.rest();
        let word = &rest[..rest.len() - rest.trim_start_matches(is_name_character).len()];
        word.starts_with(|first: char| !first.is_ascii_digit()).then_some(word)
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == Some(word) && self.eat(word)
    }

    pub(super) fn word(&mut self) -> Option<Word> {
        let word = self.peek_word().map(|text| Word { text: text.to_owned(), span: self.ahead(text.len()) })?;
        self.take(word.text.len());
        Some(word)
    }

    pub(super) fn expect_word(&mut self, what: &str) -> Read<Word> {
        self.word().map_or_else(|| self.unexpected(what), Ok)
    }

    /// A name where it is used. After the name of an import, a dot and another name are a part of it.
    pub(super) fn used_name(&mut self, what: &str) -> Read<Word> {
        let mut name = self.expect_word(what)?;
        let member = self.rest().strip_prefix('.').filter(|_| self.here() == name.span.end);
        if let Some(member) = member.filter(|_| self.aliases.contains(&name.text)).map(|rest| Self::new(rest, 0))
            && let Some(word) = member.peek_word().filter(|_| member.offset == 0)
            && !member.at_declaration()
            && !member.at_word_before("=")
        {
            self.take(1 + word.len());
            name = Word { text: format!("{}.{word}", name.text), span: self.since(name.span.start) };
        }
        Ok(name)
    }

    /// Whether a name comes next, and then this token.
    pub(super) fn at_word_before(&self, token: &str) -> bool {
        self.peek_word().is_some_and(|word| Self::new(&self.rest()[word.len()..], 0).at(token))
    }

    /// Whether a declaration or an import starts here. `rex=` is a field.
    pub(super) fn at_declaration(&self) -> bool {
        self.at("@") || matches!(self.peek_word(), Some("peg" | "rex" | "import")) && !self.at_word_before("=")
    }

    /// Reads something one level further in.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.reach(self.nesting + 1)?;
        self.nesting += 1;
        let result = read(self);
        self.nesting -= 1;
        result
    }

    /// Reads an item, with [`Self::deepest`] counted afresh.
    pub(super) fn measured<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = std::mem::replace(&mut self.deepest, self.nesting);
        let result = read(self);
        self.deepest = self.deepest.max(outer);
        result
    }

    pub(super) fn reach(&mut self, level: usize) -> Read<()> {
        self.deepest = self.deepest.max(level);
        if level <= MAX_NESTING {
            return Ok(());
        }
        error("grammar-too-deep", format!("this nests deeper than the limit of {MAX_NESTING} levels"), self.ahead(0))
    }

    pub(super) fn at_string(&self) -> bool {
        self.at("'") || self.at("\"")
    }

    pub(super) fn literal(&mut self) -> Read<Term> {
        let start = self.here();
        let (text, length) = self.peek_string()?;
        let any_case =
            self.rest()[length..].strip_prefix('i').is_some_and(|after| !after.starts_with(is_name_character));
        self.take(length + usize::from(any_case));
        if text.chars().count() > MAX_SIZE {
            return error("lexeme-too-large", format!("this literal is too large: {}", Limit::Size), self.since(start));
        }
        Ok(self.term(start, Form::Literal(Literal { text, any_case })))
    }

    pub(super) fn string(&mut self, what: &str) -> Read<Word> {
        if !self.at_string() {
            return self.unexpected(what);
        }
        let (text, length) = self.peek_string()?;
        let span = self.ahead(length);
        self.take(length);
        Ok(Word { text, span })
    }

    /// The value and the length of the string that starts here.
    pub(super) fn peek_string(&self) -> Read<(String, usize)> {
        let (quote_mark, mut rest) = self.rest().split_at(1);
        let mut value = String::new();
        while !rest.starts_with(quote_mark) {
            let at = self.here() + self.rest().len() - rest.len();
            let (character, length) = match rest.chars().next() {
                None | Some('\n' | '\r') => {
                    return error("grammar-syntax", "this literal is not closed on its line", self.ahead(1));
                }
                Some('\\') => escape(rest).ok_or_else(|| {
                    let shown: String = rest.chars().take(2).collect();
                    Diagnostic::error(
                        "bad-escape",
                        format!("{} is not a valid escape here", quote(&shown)),
                        at..at + shown.len(),
                    )
                    .with_help("the escapes are \\n \\r \\t \\0 \\\\ \\' \\\" \\xHH and \\u{H…}")
                })?,
                Some(character) => (character, character.len_utf8()),
            };
            value.push(character);
            rest = &rest[length..];
        }
        Ok((value, self.rest().len() - rest.len() + 1))
    }
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let code = |digits: &str| {
        let value =
            u32::from_str_radix(digits, 16).ok().filter(|_| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        char::from_u32(value?)
    };
    match text[1..].chars().next()? {
        'n' => Some(('\n', 2)),
        'r' => Some(('\r', 2)),
        't' => Some(('\t', 2)),
        '0' => Some(('\0', 2)),
        same @ ('\\' | '\'' | '"') => Some((same, 2)),
        'x' => Some((code(text.get(2..4)?)?, 4)),
        'u' => {
            let digits = text[2..].strip_prefix('{')?;
            let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
            Some((code(&digits[..length])?, length + 4))
        }
        _ => None,
    }
}
