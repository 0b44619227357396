//! Reads declarations, imports and attributes, and finds the next one after an error.

use felys_diagnostic::{Diagnostic, Edit, Fix};

use super::AttributeKind;
use super::ast::{Alternative, Attribute, Body, Declaration, Form, Item, Lexeme, Rule, Term, Word};
use super::cursor::{Cursor, Read};
use super::habits::Context;

impl Cursor<'_> {
    /// Reads one item, or reports an error and moves on.
    pub(super) fn item(&mut self, prelude_allowed: bool) -> Option<Item> {
        let start = self.here();
        self.try_item(prelude_allowed).map_err(|error| self.recover(*error, Context::Top, start)).ok()
    }

    fn try_item(&mut self, prelude_allowed: bool) -> Read<Item> {
        if prelude_allowed && self.at("{") {
            return self.code().map(Item::Prelude);
        }
        if self.eat_word("import") {
            let path = self.string("a path in quotes")?;
            let alias = match self.eat_word("as") {
                true if self.at_declaration() => return self.unexpected("a name"),
                true => Some(self.expect_word("a name")?),
                false => None,
            };
            self.aliases.extend(alias.iter().map(|alias| alias.text.clone()));
            return self.end_of_declaration().map(|()| Item::Import(path, alias));
        }
        let (start, mut docs) = (self.here(), std::mem::take(&mut self.docs));
        let attributes = self.attributes()?;
        docs.append(&mut self.docs);
        let context = match () {
            () if self.eat_word("rex") => Context::Lexeme,
            () if self.eat_word("peg") => Context::Rule,
            () => return self.unexpected("`rex` or `peg`"),
        };
        let name = self.expect_word("a name")?;
        let mut parameters = Vec::new();
        let body = if context == Context::Lexeme {
            self.lexeme().map(Body::Lexeme)
        } else {
            self.rule(&mut parameters).map(Body::Rule)
        };
        let body = body.and_then(|body| self.end_of_declaration().map(|()| body));
        let broken = body.is_err();
        let body = body.unwrap_or_else(|error| {
            self.recover(*error, context, start);
            stand_in(context, &name, parameters)
        });
        Ok(Item::Declaration(Box::new(Declaration { docs, attributes, name, body, broken, span: self.since(start) })))
    }

    /// A `;` that is missing before the next declaration spoils nothing else.
    fn end_of_declaration(&mut self) -> Read<()> {
        if !self.rest().is_empty() && !self.at_declaration() {
            return self.expect(";");
        }
        let end = self.since(0).end;
        let error = Diagnostic::error("missing-semicolon", "expected `;` at the end of this declaration", end..end);
        let fix = Fix::new("insert `;`", [Edit::new(end..end, ";")]);
        self.errors.push(error.with_fix(fix).with_help("every declaration ends with `;`"));
        Ok(())
    }

    /// The `:` after a name. What other tools write there is reported, and read as if it were one.
    pub(super) fn colon(&mut self) -> Read<()> {
        let Some(habit) = ["::=", ":=", "<-", "=", "←"].into_iter().find(|habit| self.at(habit)) else {
            return self.expect(":");
        };
        let edit = Edit::new(self.ahead(habit.len()), ":");
        let error = Diagnostic::error("grammar-syntax", format!("expected `:`, found `{habit}`"), edit.span.clone());
        self.errors.push(error.with_fix(Fix::new(format!("write `:` in place of `{habit}`"), [edit])));
        self.take(habit.len());
        Ok(())
    }

    /// Reads `@(a, b(c, d))` if it is there.
    pub(super) fn attributes(&mut self) -> Read<Vec<Attribute>> {
        if !self.eat("@") {
            return Ok(Vec::new());
        }
        self.parenthesised(|cursor| {
            let start = cursor.here();
            let name = cursor.expect_word("an attribute")?;
            let arguments = if cursor.at("(") { cursor.parenthesised(Self::argument)? } else { Vec::new() };
            Ok(Attribute { kind: AttributeKind::named(&name.text), name, arguments, span: cursor.since(start) })
        })
    }

    fn parenthesised<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let opener = self.here();
        self.expect("(")?;
        let mut items = vec![read(self)?];
        while self.eat(",") && !self.at(")") {
            items.push(read(self)?);
        }
        self.close(")", opener).map(|()| items)
    }

    /// One or more literals and names. A name here may have hyphens, as the codes of warnings do.
    fn argument(&mut self) -> Read<Vec<Term>> {
        let mut terms = Vec::new();
        loop {
            if self.at_string() {
                terms.push(self.literal()?);
            } else if self.peek_word().is_some() {
                let text = self
                    .rest()
                    .split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '-')
                    .next()
                    .unwrap_or_default();
                let span = self.ahead(text.len());
                self.take(text.len());
                terms.push(Term {
                    form: Form::Name(Word { text: text.to_owned(), span: span.clone() }, Vec::new()),
                    span,
                });
            } else {
                return if terms.is_empty() { self.unexpected("a name or a literal") } else { Ok(terms) };
            }
        }
    }

    /// Reports an error, and skips to a declaration that starts a line or follows a `;`.
    fn recover(&mut self, error: Diagnostic, context: Context, item_start: usize) {
        let error = self.with_habit(error, context);
        self.errors.push(error);
        let mut after_semicolon = false;
        while let Some(next) = self.rest().chars().next() {
            if self.here() > item_start && (after_semicolon || self.starts_line()) && self.at_declaration() {
                return;
            }
            after_semicolon = next == ';';
            self.take(self.peek_word().map_or(next.len_utf8(), str::len));
        }
    }
}

/// A body that matches something and names nothing.
fn stand_in(context: Context, name: &Word, parameters: Vec<Word>) -> Body {
    let dot = Term { form: Form::Dot, span: name.span.clone() };
    if context == Context::Lexeme {
        return Body::Lexeme(Lexeme { pattern: dot, closer: None });
    }
    let term = Term { form: Form::Sequence(vec![dot]), span: name.span.clone() };
    let span = name.span.clone();
    let alternatives =
        vec![Alternative { docs: Vec::new(), attributes: Vec::new(), term, label: None, action: None, span }];
    Body::Rule(Rule { parameters, defaults: Vec::new(), output: None, alternatives })
}
