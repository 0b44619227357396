//! The names that a grammar can use without declaring them. One that it declares keeps the grammar's meaning.

use std::collections::HashSet;

use super::Names;
use crate::syntax::Document;
use crate::syntax::ast::{Body, Form, Term, Word, unqualified};

/// Each name, with its meaning in Markdown.
pub const PREDECLARED: [(&str, &str); 3] = [
    ("ALIGNED", "`x ++ ALIGNED`: items that start in one column, by the offside rule."),
    ("yes", "Always matches, and takes nothing. As an argument it turns a flag on."),
    ("no", "Never matches. As an argument it turns a flag off."),
];

/// Puts what they stand for in the place of the predeclared names in rules.
pub(super) fn substitute(document: &mut Document, names: &Names) {
    let is_lexeme = |name: &&String| document.declarations[names[*name]].as_lexeme().is_some();
    let lexemes: HashSet<&String> = names.keys().filter(is_lexeme).collect();
    for declaration in &mut document.declarations {
        let Body::Rule(rule) = &mut declaration.body else { continue };
        let scope = |parameters| Scope { names, lexemes: &lexemes, parameters };
        rule.defaults.iter_mut().for_each(|default| scope(&[]).visit(default));
        rule.alternatives.iter_mut().for_each(|alternative| scope(&rule.parameters).visit(&mut alternative.term));
    }
}

struct Scope<'a> {
    names: &'a Names,
    lexemes: &'a HashSet<&'a String>,
    parameters: &'a [Word],
}

impl Scope<'_> {
    fn visit(&self, term: &mut Term) {
        let Form::Name(Word { text: name, .. }, arguments) = &term.form else {
            return term.children_mut().iter_mut().for_each(|child| self.visit(child));
        };
        let is_parameter = self.parameters.iter().any(|parameter| parameter.text == *name);
        let boxed = |form| Box::new(Term { form, span: term.span.clone() });
        let nothing = || Form::Group(boxed(Form::Sequence(Vec::new())));
        term.form = match unqualified(name) {
            // The argument of a lexeme is a field.
            _ if !is_parameter && self.lexemes.contains(name) => return,
            _ if is_parameter || self.names.contains_key(name) || !arguments.is_empty() => {
                return term.children_mut().iter_mut().for_each(|child| self.visit(child));
            }
            "ALIGNED" => Form::Aligned,
            "yes" => nothing(),
            "no" => Form::Not(boxed(nothing())),
            _ => return,
        };
    }
}
