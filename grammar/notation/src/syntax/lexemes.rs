//! Reads the body of a lexeme.

use std::collections::hash_map::Entry;

use felys_diagnostic::Diagnostic;
use felys_lexer::pattern::Pattern;

use super::ast::{Form, Lexeme, Term};
use super::cursor::{Cursor, Read, error};
use super::habits::SLASH_IN_A_LEXEME;

const SHORTEST: [&str; 4] = ["@", "(", "shortest", ")"];

impl Cursor<'_> {
    pub(super) fn lexeme(&mut self) -> Read<Lexeme> {
        self.colon()?;
        let pattern = self.union()?;
        Ok(Lexeme { pattern, closer: if self.eat("->") { Some(self.union()?) } else { None } })
    }

    fn union(&mut self) -> Read<Term> {
        let start = self.here();
        self.eat("|");
        let mut parts = vec![self.concatenation()?];
        while self.eat("|") {
            parts.push(self.concatenation()?);
        }
        Ok(self.joined(start, parts, Form::Choice))
    }

    /// One term as itself, or several in a list.
    pub(super) fn joined(&self, start: usize, mut terms: Vec<Term>, list: fn(Vec<Term>) -> Form) -> Term {
        if terms.len() == 1 { terms.remove(0) } else { self.term(start, list(terms)) }
    }

    fn concatenation(&mut self) -> Read<Term> {
        let start = self.here();
        let mut parts = vec![self.part()?];
        while self.rest().starts_with(['\'', '"', '[', '\\', '.', '/', '(', '$', '!', '&'])
            || self.peek_word().is_some() && !self.at_declaration()
            || self.at_shortest_group()
        {
            parts.push(self.part()?);
        }
        Ok(self.joined(start, parts, Form::Sequence))
    }

    fn part(&mut self) -> Read<Term> {
        let start = self.here();
        let is_negative = self.at("!");
        if self.eat("!") || self.eat("&") {
            let inner = Box::new(self.repeated()?);
            return Ok(self.term(start, if is_negative { Form::Not(inner) } else { Form::Ahead(inner) }));
        }
        if !self.at_word_before("=") {
            return self.repeated();
        }
        let name = self.expect_word("a name")?;
        self.expect("=")?;
        let inner = self.repeated()?;
        Ok(self.term(start, Form::Field(name, Box::new(inner))))
    }

    fn repeated(&mut self) -> Read<Term> {
        let start = self.here();
        let mut term = self.pattern_atom()?;
        let mut suffixes = 0;
        while let Some((min, max)) = if self.at("{") { Some(self.count()?) } else { self.suffix() } {
            suffixes += 1;
            self.check_suffixes(suffixes)?;
            term = self.term(start, Form::Repeat(Box::new(term), min, max));
        }
        Ok(term)
    }

    /// `*`, `+` or `?`, as the fewest and the most times.
    pub(super) fn suffix(&mut self) -> Option<(u32, Option<u32>)> {
        [("*", 0, None), ("+", 1, None), ("?", 0, Some(1))]
            .into_iter()
            .find(|(token, ..)| self.eat(token))
            .map(|(_, min, max)| (min, max))
    }

    pub(super) fn count(&mut self) -> Read<(u32, Option<u32>)> {
        let start = self.here();
        self.expect("{")?;
        let min = self.number()?;
        let max = match self.eat(",") {
            true if self.at("}") => None,
            true => Some(self.number()?),
            false => Some(min),
        };
        self.close("}", start)?;
        if max.is_some_and(|max| max < min) {
            return error("bad-pattern", "this count's upper bound is below its lower bound", self.since(start));
        }
        Ok((min, max))
    }

    /// One that is too large to hold is also far over the limit on a pattern's size.
    fn number(&mut self) -> Read<u32> {
        let digits = self.rest().split(|character: char| !character.is_ascii_digit()).next().unwrap_or_default();
        if digits.is_empty() {
            return self.unexpected("a number");
        }
        self.take(digits.len());
        Ok(digits.parse().unwrap_or(u32::MAX))
    }

    fn pattern_atom(&mut self) -> Read<Term> {
        let (start, rest) = (self.here(), self.rest());
        let form = match rest.chars().next() {
            Some('\'' | '"') => return self.literal(),
            Some('[') => self.regex(0, class_length(rest), "this class is not closed on its line")?,
            Some('\\') => self.regex(0, escape_length(rest), "this escape is not finished")?,
            Some('/') => self
                .regex(1, slashes_length(rest), "this `/` starts a pattern that is not closed on its line")
                .map_err(|error| {
                    if error.span.start == start || rest.starts_with("/ ") {
                        Box::new(error.with_help(SLASH_IN_A_LEXEME))
                    } else {
                        error
                    }
                })?,
            _ if self.eat(".") => Form::Dot,
            _ if self.eat("$") => Form::LineEnd,
            _ if self.eat("(") => {
                let inner = self.nested(Self::union)?;
                self.close(")", start)?;
                Form::Group(Box::new(inner))
            }
            _ if self.at_shortest_group() => {
                SHORTEST.iter().try_for_each(|token| self.expect(token))?;
                Form::Shortest(Box::new(self.pattern_atom()?))
            }
            _ if self.at_declaration() => return self.unexpected("a pattern"),
            _ => Form::Name(self.used_name("a pattern")?, Vec::new()),
        };
        Ok(self.term(start, form))
    }

    /// Without a group after it, `@(shortest)` starts a declaration.
    fn at_shortest_group(&self) -> bool {
        self.at("@") && {
            let mut ahead = Cursor::new(self.rest(), 0);
            SHORTEST.iter().all(|token| ahead.eat(token)) && ahead.at("(")
        }
    }

    /// Hands the next `length` bytes, less a `margin` on each side, to the reader of `regex` syntax.
    fn regex(&mut self, margin: usize, length: Option<usize>, unclosed: &str) -> Read<Form> {
        let Some(length) = length else { return error("grammar-syntax", unclosed, self.ahead(1)) };
        let (base, source) = (self.here() + margin, &self.rest()[margin..length - margin]);
        self.take(length);
        let fault = |fault: felys_lexer::pattern::PatternError| {
            Box::new(Diagnostic::error("bad-pattern", fault.message, base + fault.span.start..base + fault.span.end))
        };
        Ok(Form::Pattern(match self.patterns.entry(source) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(Pattern::regex(source).map_err(fault)?).clone(),
        }))
    }
}

/// The bytes of the first line that no backslash escapes, with their offsets.
fn unescaped(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut escaped = false;
    let line = text.bytes().enumerate().take_while(|&(_, byte)| byte != b'\n');
    line.filter(move |&(_, byte)| {
        let was_escaped = escaped;
        escaped = byte == b'\\' && !was_escaped;
        !was_escaped
    })
}

fn slashes_length(text: &str) -> Option<usize> {
    unescaped(text).skip(1).find(|&(_, byte)| byte == b'/').map(|(offset, _)| offset + 1)
}

/// Classes nest, and a `]` that comes first in one is a member of it.
fn class_length(text: &str) -> Option<usize> {
    let (mut depth, mut first_member) = (0, 0);
    let end = unescaped(text).find(|&(offset, byte)| {
        if byte == b'[' {
            (depth, first_member) = (depth + 1, offset + 1 + usize::from(text[offset + 1..].starts_with('^')));
        }
        depth -= usize::from(byte == b']' && offset != first_member);
        depth == 0
    });
    end.map(|(offset, _)| offset + 1)
}

fn escape_length(text: &str) -> Option<usize> {
    let letter = text[1..].chars().next().filter(|letter| !matches!(letter, '\n' | '\r'))?;
    let fixed = match letter {
        'p' | 'P' => 1,
        'x' => 2,
        'u' => 4,
        'U' => 8,
        _ => return Some(1 + letter.len_utf8()),
    };
    if text[2..].starts_with('{') {
        return unescaped(text).find(|&(_, byte)| byte == b'}').map(|(offset, _)| offset + 1);
    }
    text.get(2..2 + fixed).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_alphanumeric())).map(|_| 2 + fixed)
}
