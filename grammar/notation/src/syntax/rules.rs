//! Reads the body of a rule.

use super::ast::{Alternative, Form, Rule, Term, Word};
use super::cursor::{Cursor, Read, error};
use super::habits::{CLASS_IN_A_RULE, looks_like_a_class};

/// The most suffixes on one item. Each makes the tree one level deeper.
const MAX_SUFFIXES: usize = 3;

impl Cursor<'_> {
    /// `parameters` is filled as they are read, so that they outlast a later error.
    pub(super) fn rule(&mut self, parameters: &mut Vec<Word>) -> Read<Rule> {
        let declared = if self.at("<-") { Vec::new() } else { self.angled(Self::parameter)? };
        parameters.extend(declared.iter().map(|(name, _)| name.clone()));
        let mut defaults = Vec::new();
        for (name, default) in declared.into_iter().skip_while(|(_, default)| default.is_none()) {
            let Some(default) = default else {
                let message = format!("`{}` needs a default, since a parameter before it has one", name.text);
                return error("grammar-syntax", message, name.span);
            };
            defaults.push(default);
        }
        let output = if self.eat("->") { Some(self.code()?) } else { None };
        self.is_typed = output.is_some();
        self.colon()?;
        let mut alternatives = Vec::new();
        loop {
            let docs = self.docs.clone();
            if !self.eat("/") && !alternatives.is_empty() {
                return Ok(Rule { parameters: parameters.clone(), defaults, output, alternatives });
            }
            alternatives.push(self.alternative(docs)?);
        }
    }

    /// A parameter and its default.
    fn parameter(&mut self) -> Read<(Word, Option<Term>)> {
        let name = self.expect_word("a parameter")?;
        Ok((name, if self.eat("=") { Some(self.nested(Self::choice)?) } else { None }))
    }

    /// Reads `<a, b>` if it is there.
    fn angled<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let opener = self.here();
        let mut items = Vec::new();
        if self.eat("<") {
            items.push(read(self)?);
            while self.eat(",") && !self.at(">") {
                items.push(read(self)?);
            }
            self.close(">", opener)?;
        }
        Ok(items)
    }

    fn alternative(&mut self, docs: Vec<String>) -> Read<Alternative> {
        let whole = self.here();
        let attributes = self.attributes()?;
        let start = self.here();
        let items = self.items()?;
        let term = self.term(start, Form::Sequence(items));
        let (mut label, mut action) = (None, None);
        loop {
            if label.is_none() && self.eat("#") {
                label = Some(self.expect_word("a label")?);
            } else if action.is_none() && self.at("{") {
                action = Some(self.code()?);
            } else {
                return Ok(Alternative { docs, attributes, term, label, action, span: self.since(whole) });
            }
        }
    }

    fn choice(&mut self) -> Read<Term> {
        let start = self.here();
        let mut alternatives = Vec::new();
        while self.eat("/") || alternatives.is_empty() {
            let start = self.here();
            let items = self.items()?;
            alternatives.push(self.joined(start, items, Form::Sequence));
        }
        Ok(self.joined(start, alternatives, Form::Choice))
    }

    fn items(&mut self) -> Read<Vec<Term>> {
        let mut items = vec![self.prefixed(Self::suffixed)?];
        while self.rest().starts_with(['\'', '"', '[', '.', '(', '&', '!', '^', '$'])
            || self.peek_word().is_some() && !self.at_declaration()
        {
            items.push(self.prefixed(Self::suffixed)?);
        }
        Ok(items)
    }

    fn prefixed(&mut self, operand: fn(&mut Self) -> Read<Term>) -> Read<Term> {
        let start = self.here();
        let inner = |cursor: &mut Self| cursor.nested(|cursor| cursor.prefixed(operand)).map(Box::new);
        let form = match () {
            () if self.eat("&") => Form::Ahead(inner(self)?),
            () if self.eat("!") => Form::Not(inner(self)?),
            () if self.eat("^") => Form::Touching(inner(self)?),
            () if self.at_word_before("=") => {
                let name = self.expect_word("a field")?;
                self.expect("=")?;
                Form::Field(name, inner(self)?)
            }
            () => return self.measured(operand),
        };
        Ok(self.term(start, form))
    }

    fn suffixed(&mut self) -> Read<Term> {
        let start = self.here();
        let mut term = self.atom()?;
        for suffixes in 1.. {
            let form = if let Some(min) = ["**", "++"].into_iter().position(|token| self.eat(token)) {
                let may_trail = self.eat("?");
                Form::Separated(Box::new([term, self.prefixed(Self::atom)?]), min as u32, may_trail)
            } else if let Some((min, max)) = if self.at_count() { Some(self.count()?) } else { self.suffix() } {
                Form::Repeat(Box::new(term), min, max)
            } else {
                break;
            };
            self.check_suffixes(suffixes)?;
            // Each suffix after the first is as good as another pair of parentheses.
            self.reach(self.deepest + usize::from(suffixes > 1))?;
            term = self.term(start, form);
        }
        Ok(term)
    }

    /// Whether the braces here hold a count, and not an action. A count touches its item. Where a rule with a type may
    /// have an action, `{2}` is one.
    fn at_count(&self) -> bool {
        let Some(inside) = self.rest().strip_prefix('{').filter(|_| self.touches()) else { return false };
        let rest = inside.trim_start_matches(|character: char| character.is_ascii_digit() || ", ".contains(character));
        let (count, Some(after)) = (&inside[..inside.len() - rest.len()], rest.strip_prefix('}')) else { return false };
        let (min, max) = count.split_once(',').map_or((count, None), |(min, max)| (min, Some(max)));
        let is_digits = |text: &str| text.trim().bytes().all(|byte| byte.is_ascii_digit());
        let is_count = !min.trim().is_empty() && is_digits(min) && max.is_none_or(is_digits);
        let next = Cursor::new(after, 0);
        let ends_alternative = !self.is_nested() && ["/", ";", "#"].iter().any(|token| next.at(token));
        let is_action = self.is_typed && ends_alternative && max.is_none();
        is_count && !is_action
    }

    pub(super) fn check_suffixes(&self, count: usize) -> Read<()> {
        if count <= MAX_SUFFIXES {
            return Ok(());
        }
        error(
            "grammar-too-deep",
            format!("this is over the limit of {MAX_SUFFIXES} repetitions of one item"),
            self.ahead(0),
        )
    }

    fn atom(&mut self) -> Read<Term> {
        let start = self.here();
        let form = match () {
            () if self.at_string() => return self.literal(),
            () if self.at("[") => self.required()?,
            () if self.eat(".") => Form::Dot,
            () if self.eat("$") => Form::LineEnd,
            () if self.eat("(") => {
                let inner = if self.at(")") {
                    self.term(self.here(), Form::Sequence(Vec::new()))
                } else {
                    self.nested(Self::choice)?
                };
                self.close(")", start)?;
                Form::Group(Box::new(inner))
            }
            () if self.at_declaration() => return self.unexpected("a token or a rule"),
            () => Form::Name(self.used_name("a token or a rule")?, self.nested(|cursor| cursor.angled(Self::choice))?),
        };
        Ok(self.term(start, form))
    }

    fn required(&mut self) -> Read<Form> {
        let (opener, rest) = (self.here(), self.rest());
        let read = self.nested(|cursor| {
            cursor.expect("[")?;
            let inner = cursor.choice()?;
            let message = if cursor.eat(":") { Some(cursor.string("a message in quotes")?.text) } else { None };
            cursor.close("]", opener).map(|()| Form::Required(Box::new(inner), message))
        });
        read.map_err(|error| {
            let is_class = error.code == "grammar-syntax" && looks_like_a_class(rest);
            if is_class { Box::new(error.with_help(CLASS_IN_A_RULE)) } else { error }
        })
    }
}
