//! Gives each name of a module the spelling that it has in the whole document, so that later passes see one namespace.

use std::collections::{HashMap, HashSet};

use super::ast::{Body, Declaration, Form, Term, Word};
use super::{AttributeKind, RESERVED};

/// The attributes whose arguments are lexemes or modes.
const NAMING: [AttributeKind; 5] =
    [AttributeKind::Mode, AttributeKind::Push, AttributeKind::Switch, AttributeKind::Indent, AttributeKind::Brackets];

pub(super) struct Scope<'a> {
    prefix: &'a str,
    /// The prefix that each name after `as` stands for.
    imports: HashMap<&'a str, &'a str>,
    /// The parameters of the rule at hand, or the counted part of the lexeme.
    locals: HashSet<String>,
    /// The fields of the alternative at hand, and the module's rules.
    fields: HashSet<String>,
    rules: HashSet<String>,
}

impl<'a> Scope<'a> {
    pub(super) fn qualify(prefix: &'a str, imports: HashMap<&'a str, &'a str>, declarations: &mut [Declaration]) {
        let rules = declarations.iter().filter(|one| one.as_rule().is_some()).map(|rule| rule.name.text.clone());
        let mut scope =
            Self { prefix, imports, locals: HashSet::new(), fields: HashSet::new(), rules: rules.collect() };
        declarations.iter_mut().for_each(|declaration| scope.declaration(declaration));
    }

    fn declaration(&mut self, declaration: &mut Declaration) {
        self.locals.clear();
        self.name(&mut declaration.name);
        let naming = declaration.attributes.iter_mut().filter(|it| it.kind.is_some_and(|kind| NAMING.contains(&kind)));
        naming.flat_map(|attribute| attribute.arguments.iter_mut().flatten()).for_each(|term| self.term(term));
        match &mut declaration.body {
            Body::Lexeme(lexeme) => {
                self.locals = fields(&lexeme.pattern);
                [&mut lexeme.pattern].into_iter().chain(&mut lexeme.closer).for_each(|term| self.term(term));
            }
            Body::Rule(rule) => {
                self.fields.clear();
                rule.defaults.iter_mut().for_each(|default| self.term(default));
                self.locals = rule.parameters.iter().map(|parameter| parameter.text.clone()).collect();
                for alternative in &mut rule.alternatives {
                    self.fields = fields(&alternative.term);
                    self.term(&mut alternative.term);
                    alternative.label.iter_mut().for_each(|label| label.text.insert_str(0, self.prefix));
                }
            }
        }
    }

    fn term(&self, term: &mut Term) {
        if let Form::Name(name, arguments) = &mut term.form {
            // In `NAME<open>` the argument is a field, and fields have no prefix.
            let is_field = |only: &Term| only.as_name().is_some_and(|only| self.fields.contains(&only.text));
            let repeats = matches!(&arguments[..], [only] if is_field(only)) && !self.rules.contains(&name.text);
            self.name(name);
            if repeats {
                return;
            }
        }
        term.children_mut().iter_mut().for_each(|child| self.term(child));
    }

    fn name(&self, name: &mut Word) {
        let imported = name.text.split_once('.').and_then(|(alias, own)| Some((*self.imports.get(alias)?, own)));
        let (prefix, own) = imported.unwrap_or((self.prefix, &name.text));
        if !self.locals.contains(&name.text) && !RESERVED.contains(&own) {
            name.text = format!("{prefix}{own}");
        }
    }
}

fn fields(term: &Term) -> HashSet<String> {
    let mut names = HashSet::new();
    term.each(&mut |term| {
        names.extend(if let Form::Field(name, _) = &term.form { Some(name.text.clone()) } else { None })
    });
    names
}
