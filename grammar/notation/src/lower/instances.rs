//! Fills in parameters: each distinct use of a rule becomes a rule of its own.

use std::fmt::Write;

use felys_diagnostic::Diagnostic;
use indexmap::IndexSet;

use crate::resolve::Names;
use crate::syntax::ast::{Form, Rule, Term, Word};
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
            Form::Separated(_, min) => min.to_string(),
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
    let (mut instances, mut calls) = (Vec::new(), Calls::new());
    for declaration in &document.declarations {
        if let Some((id, _)) = rule(&declaration.name).filter(|(_, rule)| rule.parameters.is_empty())
            && calls.insert(key(&declaration.name, &[]))
        {
            instances.push(Instance { declaration: id, arguments: Vec::new(), terms: Vec::new() });
        }
    }

    let (mut next, mut alternatives, mut room) = (0, 0, MAX_TERMS);
    while let Some(instance) = instances.get(next) {
        let name = &document.declarations[instance.declaration].name;
        let Some((_, body)) = rule(name) else { break };
        alternatives += body.alternatives.len();
        let mut terms: Vec<Term> = body.alternatives.iter().map(|alternative| alternative.term.clone()).collect();
        let mut filler = Filler {
            rule: &|name| Some(rule(name)?.1),
            parameters: &body.parameters,
            arguments: &instance.arguments,
            room: &mut room,
        };
        if alternatives > MAX_ALTERNATIVES || !terms.iter_mut().all(|term| filler.fill(term, 0)) {
            errors.push(too_large(name, !instance.arguments.is_empty()));
            instances.truncate(next);
            calls.truncate(next);
            break;
        }
        for term in &terms {
            each_use(term, &mut |name, arguments| {
                if let Some((declaration, _)) = rule(name).filter(|(_, rule)| rule.parameters.len() == arguments.len())
                    && calls.insert(key(name, arguments))
                {
                    instances.push(Instance { declaration, arguments: arguments.to_vec(), terms: Vec::new() });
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

struct Filler<'a, 'd> {
    /// Finds the rule with a name.
    rule: &'a dyn Fn(&Word) -> Option<&'d Rule>,
    parameters: &'a [Word],
    arguments: &'a [Term],
    /// How many more terms the grammar may have.
    room: &'a mut usize,
}

impl<'a> Filler<'a, '_> {
    /// Replaces parameters by their arguments. `false` if that passes a limit.
    fn fill(&mut self, term: &mut Term, depth: usize) -> bool {
        if let Form::Name(name, own_arguments) = &mut term.form
            && let Some(argument) = self.argument(name)
        {
            if own_arguments.is_empty() {
                *term = argument.clone();
                return self.fits(term, depth);
            }
            // A parameter that stands for a name may be given arguments in turn.
            name.text = match &argument.form {
                // Arguments that were only handed on to it give way to the written ones.
                Form::Name(actual, _) if actual.span == argument.span => actual.text.clone(),
                _ => String::new(),
            };
        } else if let Form::Name(name, own_arguments) = &mut term.form
            && own_arguments.is_empty()
            && let Some(handed_on) = self.handed_on(name)
        {
            *own_arguments = handed_on;
            return self.fits(term, depth);
        }
        self.take_room() && term.children_mut().iter_mut().all(|child| self.fill(child, depth + 1))
    }

    fn argument(&self, name: &Word) -> Option<&'a Term> {
        Some(&self.arguments[self.parameters.iter().position(|parameter| parameter.text == name.text)?])
    }

    /// The arguments that have the names of this rule's parameters, if it has some and there is one for each.
    fn handed_on(&self, name: &Word) -> Option<Vec<Term>> {
        let wanted = &(self.rule)(name).filter(|rule| !rule.parameters.is_empty())?.parameters;
        wanted.iter().map(|parameter| self.argument(parameter).cloned()).collect()
    }

    fn fits(&mut self, term: &Term, depth: usize) -> bool {
        depth <= 2 * MAX_NESTING && self.take_room() && term.children().iter().all(|child| self.fits(child, depth + 1))
    }

    fn take_room(&mut self) -> bool {
        self.room.checked_sub(1).map(|room| *self.room = room).is_some()
    }
}
