//! Fills in parameters: each distinct use of a rule becomes a rule of its own.

use std::fmt::Write;

use felys_diagnostic::Diagnostic;
use indexmap::IndexSet;

use super::arguments::Filler;
use crate::resolve::Names;
use crate::syntax::ast::{Form, Term, Word};
use crate::syntax::{DeclarationId, Document, MAX_NESTING};

/// The most alternatives and the most terms in a grammar, once parameters are filled in.
const MAX_ALTERNATIVES: usize = 15_000;
const MAX_TERMS: usize = 60_000;

/// A rule with its parameters filled in. It has the number of the rule that it is lowered to.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The rule as it is declared.
    pub declaration: DeclarationId,
    /// What stands for its parameters.
    pub arguments: Vec<Term>,
    /// Whether the rule's name alone stands for it: there are no arguments, or they are the defaults.
    pub is_default: bool,
    /// The term of each alternative.
    pub terms: Vec<Term>,
}

/// The key of each instance, in order.
pub(super) type Calls = IndexSet<String>;

/// The same for two uses of a rule whose arguments differ only in layout.
pub(super) fn key(name: &Word, arguments: &[Term]) -> String {
    let mut key = name.text.clone();
    let mut describe = |term: &Term| {
        let detail = match &term.form {
            // By far the most common argument.
            Form::Name(word, own) if own.is_empty() => return key.extend([",", &word.text]),
            Form::Name(word, _) | Form::Field(word, _) => word.text.clone(),
            Form::Literal(literal) => literal.to_string(),
            Form::Repeat(_, min, max) => format!("{min} {max:?}"),
            Form::Separated(_, min, trails) => format!("{min} {trails}"),
            Form::Required(_, message) => format!("{message:?}"),
            _ => String::new(),
        };
        let _ = write!(key, " {:?} {} {detail}", std::mem::discriminant(&term.form), term.children().len());
    };
    arguments.iter().for_each(|argument| argument.each(&mut describe));
    key
}

pub(super) fn expand(document: &Document, names: &Names, errors: &mut Vec<Diagnostic>) -> (Vec<Instance>, Calls) {
    let rule = |name: &Word| names.get(&name.text).and_then(|&id| Some((id, document.declarations[id].as_rule()?)));
    let (mut instances, mut calls, mut filler) = (Vec::new(), Calls::new(), Filler::new(document, names, MAX_TERMS));
    for name in document.declarations.iter().map(|declaration| &declaration.name) {
        let Some((declaration, body)) = rule(name).filter(|(_, rule)| rule.needs_no_arguments()) else { continue };
        let Some(arguments) = filler.filled(&body.defaults, &[], &[]) else {
            errors.push(too_large(name, true));
            break;
        };
        if calls.insert(key(name, &arguments)) {
            instances.push(Instance { declaration, arguments, is_default: true, terms: Vec::new() });
        }
    }

    let (mut next, mut alternatives) = (0, 0);
    while let Some(instance) = instances.get(next) {
        let name = &document.declarations[instance.declaration].name;
        let Some((_, body)) = rule(name) else { break };
        alternatives += body.alternatives.len();
        let written = body.alternatives.iter().map(|alternative| &alternative.term);
        let terms = filler.filled(written, &body.parameters, &instance.arguments);
        let Some(terms) = terms.filter(|_| alternatives <= MAX_ALTERNATIVES) else {
            errors.push(too_large(name, !instance.arguments.is_empty()));
            instances.truncate(next);
            calls.truncate(next);
            break;
        };
        for term in &terms {
            each_use(term, &mut |name, arguments| {
                if let Some((declaration, _)) = rule(name).filter(|(_, rule)| rule.parameters.len() == arguments.len())
                    && calls.insert(key(name, arguments))
                {
                    let arguments = arguments.to_vec();
                    instances.push(Instance { declaration, arguments, is_default: false, terms: Vec::new() });
                }
            });
        }
        instances[next].terms = terms;
        next += 1;
    }
    (instances, calls)
}

/// Visits each name that is not inside another's arguments.
pub(super) fn each_use<'a>(term: &'a Term, visit: &mut impl FnMut(&'a Word, &'a [Term])) {
    match &term.form {
        Form::Name(name, arguments) => visit(name, arguments),
        _ => term.children().iter().for_each(|child| each_use(child, visit)),
    }
}

fn too_large(name: &Word, has_parameters: bool) -> Diagnostic {
    let limits = format!("{MAX_ALTERNATIVES} alternatives, {MAX_TERMS} items and {MAX_NESTING} levels of arguments");
    if has_parameters {
        Diagnostic::error(
            "endless-expansion",
            format!("`{}` keeps expanding, past the limit of {limits}", name.text),
            name.span.clone(),
        )
        .with_help("a rule that passes itself a larger argument each time has no end: pass the parameter on unchanged")
    } else {
        Diagnostic::error(
            "grammar-too-large",
            format!("at `{}` the grammar is over the limit of {limits}", name.text),
            name.span.clone(),
        )
    }
}
