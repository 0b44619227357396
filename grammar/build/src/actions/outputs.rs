//! The type of each rule's value.

use felys_compile::rules::Form;
use felys_diagnostic::Diagnostic;
use felys_notation::lower::Model;
use felys_notation::syntax::ast::{self, Code, Term};
use indexmap::IndexMap;

use super::code;

pub(super) struct Outputs {
    /// The types that are written, each once. The alias `OutputN` and the variant `Value::OfN` stand for one.
    pub types: IndexMap<String, Code>,
    /// By rule, the index of its type.
    pub of_rule: Vec<Option<usize>>,
}

impl Outputs {
    pub fn new(model: &Model, errors: &mut Vec<Diagnostic>) -> Self {
        let mut outputs = Self { types: IndexMap::new(), of_rule: vec![None; model.rules.len()] };
        // A type may name those of its rule's arguments, which are smaller terms.
        let size = |&rule: &usize| {
            let mut size = 0;
            model.instances[rule].arguments.iter().for_each(|argument| argument.each(&mut |_| size += 1));
            size
        };
        let mut rules = Vec::from_iter(0..model.instances.len());
        rules.sort_by_cached_key(size);
        for rule in rules {
            let Some(ast::Rule { parameters, output: Some(output), .. }) =
                model.declaration(rule).and_then(|declaration| declaration.as_rule())
            else {
                continue;
            };
            let pieces = code::pieces(&output.text).map(|piece| {
                let Some(index) = parameters.iter().position(|parameter| parameter.text == piece) else {
                    return piece.to_owned();
                };
                let argument = &model.instances[rule].arguments[index];
                outputs.of_argument(model, rule, argument).unwrap_or_else(|| {
                    let error = Diagnostic::error("bad-type", "this argument has no type", argument.span.clone());
                    let error = error.with_note(output.span.clone(), format!("this needs the type of `{piece}`"));
                    errors.push(error.with_help("pass a token, or a rule that has a type"));
                    String::new()
                })
            });
            let filled = Code { text: pieces.collect(), span: output.span.clone() };
            let entry = outputs.types.entry(filled.text.split_whitespace().collect());
            outputs.of_rule[rule] = Some(entry.index());
            entry.or_insert(filled);
        }
        outputs
    }

    /// The type of what the argument has become in the rule.
    fn of_argument(&self, model: &Model, rule: usize, argument: &Term) -> Option<String> {
        let mut found = None;
        model.rules[rule].body().each(&mut |expr| match expr.form {
            Form::Call(callee, _) if expr.span == argument.span => found = self.of_rule[callee].map(alias),
            Form::Token(..) if expr.span == argument.span => found = Some("super::Token<'a>".to_owned()),
            _ => {}
        });
        // A rule may only hand its parameter on.
        let name = argument.as_name().map(|name| &*name.text);
        let is_named = |&rule: &usize| Some(&*model.rules[rule].name) == name;
        let mut plain = (0..model.instances.len()).filter(|&rule| model.instances[rule].is_default);
        found.or_else(|| match plain.find(is_named) {
            Some(callee) => self.of_rule[callee].map(alias),
            None => (argument.as_literal().is_some() || model.kinds.iter().any(|kind| Some(&*kind.name) == name))
                .then(|| "super::Token<'a>".to_owned()),
        })
    }

    /// Whether a rule's value needs no action.
    pub fn is_unit(&self, rule: usize) -> bool {
        self.of_rule[rule].is_none_or(|index| self.types.get_index_of("()") == Some(index))
    }
}

pub(super) fn alias(index: usize) -> String {
    format!("Output{index}<'a>")
}
