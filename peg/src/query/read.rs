//! Reads the text of a query, as far as its first mistake.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use felys_diagnostic::{Diagnostic, Edit, Fix, nearest, quote};

use super::syntax::{Argument, Form, Head, Pattern, Predicate, Sequence, Span, Term, Word};

/// Every pass over a pattern recurses on its nesting.
const MAX_NESTING: usize = 64;

type Read<T> = Result<T, Box<Diagnostic>>;

pub fn patterns(text: &str) -> Read<Vec<Pattern>> {
    let at = text.len() - text.trim_start_matches('\u{feff}').len();
    let mut reader = Reader { text, at, open: Vec::new(), predicates: Vec::new() };
    let mut patterns: Vec<Pattern> = Vec::new();
    while reader.peek().is_some() {
        if reader.is_at_predicate() {
            let error = bad("this predicate belongs to no pattern", reader.predicate()?.span);
            return Err(Box::new(
                error.with_help("put it and its pattern in parentheses: `((NAME) @a (#eq? @a \"b\"))`"),
            ));
        }
        patterns.push(Pattern { term: reader.term()?, predicates: mem::take(&mut reader.predicates) });
    }
    Ok(patterns)
}

pub fn bad(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error("bad-query", message, span)
}

/// The error for a name that is none of these, with the nearest as its fix.
pub fn unknown<'a>(message: String, word: &Word, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error("unknown-name", message, word.span.clone());
    let Some(near) = nearest(&word.text, known) else { return error };
    let fix = Fix::new(format!("write {}", quote(near)), [Edit::new(word.span.clone(), near)]);
    error.with_help(format!("did you mean {}?", quote(near))).with_fix(fix)
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// Where the brackets stand that are yet to be closed.
    open: Vec<usize>,
    predicates: Vec<Predicate>,
}

impl Reader<'_> {
    /// The next character that is neither white space nor in a comment.
    fn peek(&mut self) -> Option<char> {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with(';') {
            rest = rest.trim_start_matches(|character| character != '\n' && character != '\r').trim_start();
        }
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn takes(&mut self, mark: char) -> bool {
        let is_there = self.peek() == Some(mark);
        self.at += usize::from(is_there);
        is_there
    }

    fn expected<T>(&mut self, what: &str) -> Read<T> {
        Err(Box::new(match (self.peek(), self.open.last()) {
            (Some(found), _) => {
                let span = self.at..self.at + found.len_utf8();
                let error = bad(format!("expected {what}, found {}", quote(&self.text[span.clone()])), span);
                if found == '\'' { error.with_help("a literal is written in double quotes") } else { error }
            }
            (None, Some(&open)) => bad(format!("this `{}` is never closed", &self.text[open..=open]), open..open + 1),
            (None, None) => bad(format!("expected {what}, found the end of the query"), self.at..self.at),
        }))
    }

    fn enter(&mut self) -> Read<()> {
        if self.open.len() == MAX_NESTING {
            return Err(Box::new(bad(format!("this is over the limit of {MAX_NESTING} levels"), self.at..self.at + 1)));
        }
        self.open.push(self.at);
        self.at += 1;
        Ok(())
    }

    fn leaves(&mut self, closer: char) -> bool {
        self.takes(closer) && self.open.pop().is_some()
    }

    fn word(&mut self) -> Option<Word> {
        self.peek().filter(|&first| first.is_alphanumeric() || first == '_')?;
        Some(self.word_from_here())
    }

    fn word_from_here(&mut self) -> Word {
        let rest = &self.text[self.at..];
        let length = rest.find(|part: char| !part.is_alphanumeric() && !"_-.".contains(part)).unwrap_or(rest.len());
        self.at += length;
        Word { text: rest[..length].to_owned(), span: self.at - length..self.at }
    }

    fn name(&mut self, what: &str) -> Read<Word> {
        self.word().map_or_else(|| self.expected(what), Ok)
    }

    /// An escape that means nothing here keeps its `\`, for a regular expression to read.
    fn string(&mut self) -> Read<Word> {
        let (start, mut text) = (self.at, String::new());
        let mut characters = self.text[start + 1..].chars();
        loop {
            match characters.next() {
                None | Some('\n' | '\r') => return Err(Box::new(bad("this string is never closed", start..start + 1))),
                Some('"') => break,
                Some('\\') => match characters.next() {
                    Some('n') => text.push('\n'),
                    Some('r') => text.push('\r'),
                    Some('t') => text.push('\t'),
                    Some('0') => text.push('\0'),
                    Some(itself @ ('\\' | '"')) => text.push(itself),
                    other => text.extend(['\\'].into_iter().chain(other)),
                },
                Some(character) => text.push(character),
            }
        }
        self.at = self.text.len() - characters.as_str().len();
        Ok(Word { text, span: start..self.at })
    }

    fn term(&mut self) -> Read<Term> {
        let before = self.at;
        let field = self.word().filter(|_| self.takes(':'));
        if field.is_none() {
            self.at = before;
        }
        self.peek();
        let (start, form) = (self.at, self.form()?);
        let mut term =
            Term { field, form, is_optional: false, repeats: false, captures: Vec::new(), span: start..self.at };
        while let Some(suffix @ ('?' | '*' | '+' | '@')) = self.peek() {
            self.at += 1;
            term.is_optional |= matches!(suffix, '?' | '*');
            term.repeats |= matches!(suffix, '+' | '*');
            if suffix == '@' {
                term.captures.push(self.name("the name of a capture")?);
            }
        }
        Ok(term)
    }

    fn form(&mut self) -> Read<Form> {
        let start = self.at;
        let leaf = |head| Ok(Form::Element(head, Sequence::default(), Vec::new()));
        let form = match self.peek() {
            Some('"') => return leaf(Head::Literal(self.string()?)),
            Some('(') => self.enter().and_then(|()| self.parenthesized())?,
            Some('[') => {
                self.enter()?;
                let mut terms = Vec::new();
                while !self.leaves(']') {
                    terms.push(self.term()?);
                }
                Form::Choice(terms)
            }
            _ => {
                let Word { text, span } = self.name("a pattern")?;
                let error = bad(format!("`{text}` needs parentheses"), span);
                let help = format!("write `({text})` for a kind, or `{text}:` for a field");
                return if text == "_" { leaf(Head::Any) } else { Err(Box::new(error.with_help(help))) };
            }
        };
        let mistake = match &form {
            Form::Element(..) => return Ok(form),
            _ if form.terms().next().is_none() => "there is no pattern in this",
            Form::Group(group) if group.terms[0].0 || group.ends_anchored => {
                "in a group, an anchor must stand between two patterns"
            }
            _ => return Ok(form),
        };
        Err(Box::new(bad(mistake, start..self.at)))
    }

    fn parenthesized(&mut self) -> Read<Form> {
        let inside = self.at;
        let head = match self.word() {
            // That is the field of a group's first term.
            Some(_) if self.peek() == Some(':') => None,
            Some(word) if word.text == "MISSING" => Some(Head::Missing(Box::new(match self.peek() {
                Some('"') => Head::Literal(self.string()?),
                _ => self.word().map_or(Head::Any, Head::Name),
            }))),
            // In `(_ @a …)` and `(_* …)` the `_` is a group's first term.
            Some(word) if word.text == "_" => {
                (!matches!(self.peek(), Some('@' | '?' | '*' | '+'))).then_some(Head::Named)
            }
            word => word.map(Head::Name),
        };
        if head.is_none() {
            self.at = inside;
        }
        let (mut sequence, mut absent) = (Sequence::default(), Vec::new());
        while !self.leaves(')') {
            if self.takes('.') {
                sequence.ends_anchored = true;
            } else if head.is_some() && self.takes('!') {
                absent.push(self.name("a field")?);
            } else if self.is_at_predicate() {
                let predicate = self.predicate()?;
                self.predicates.push(predicate);
            } else {
                sequence.terms.push((mem::take(&mut sequence.ends_anchored), self.term()?));
            }
        }
        Ok(match head {
            Some(head) => Form::Element(head, sequence, absent),
            None => Form::Group(sequence),
        })
    }

    fn is_at_predicate(&mut self) -> bool {
        self.peek() == Some('(') && self.text[self.at + 1..].trim_start().starts_with('#')
    }

    fn predicate(&mut self) -> Read<Predicate> {
        let start = self.at;
        self.enter()?;
        self.takes('#');
        let mut name = self.name("the name of a predicate")?;
        if let Some(mark) = ['?', '!'].into_iter().find(|&mark| self.takes(mark)) {
            name.text.push(mark);
            name.span.end = self.at;
        }
        let mut arguments = Vec::new();
        while !self.leaves(')') {
            arguments.push(match self.peek() {
                Some('"') => Argument::Text(self.string()?),
                _ if self.takes('@') => Argument::Capture(self.name("the name of a capture")?),
                Some('-') => Argument::Text(self.word_from_here()),
                _ => Argument::Text(self.name("a capture, a string or `)`")?),
            });
        }
        Ok(Predicate { name, arguments, span: start..self.at })
    }
}
