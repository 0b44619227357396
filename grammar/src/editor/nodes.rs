//! What a grammar says of each kind of node.

use std::collections::{HashMap, HashSet};

use felys_notation::lower::Model;
use felys_notation::syntax::AttributeKind;
use felys_notation::syntax::ast::{Declaration, Form, Term};

/// Each alternative, with the kind of node that it makes.
fn alternatives(model: &Model) -> impl Iterator<Item = (&str, &Term)> {
    model.document.declarations.iter().flat_map(|declaration| {
        let alternatives = declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives);
        alternatives.map(|alternative| (&*declaration.node_kind(alternative).text, &alternative.term))
    })
}

fn declaration<'a>(model: &'a Model, name: &str) -> Option<&'a Declaration> {
    model.names.get(name).map(|&index| &model.document.declarations[index])
}

/// The literals that each kind of node can hold as its own tokens, in lower case.
pub fn literals(model: &Model) -> HashMap<&str, HashSet<String>> {
    let mut all = HashMap::<_, HashSet<_>>::new();
    for (kind, term) in alternatives(model) {
        let (literals, mut pending, mut seen) = (all.entry(kind).or_default(), vec![term], HashSet::new());
        while let Some(term) = pending.pop() {
            match &term.form {
                Form::Ahead(_) | Form::Not(_) => continue,
                Form::Literal(literal) => _ = literals.insert(literal.text.to_lowercase()),
                Form::Name(name, _) if seen.insert(&name.text) => {
                    let inline = declaration(model, &name.text).filter(|rule| rule.has(AttributeKind::Inline));
                    pending.extend(inline.into_iter().flat_map(Declaration::terms));
                }
                _ => {}
            }
            pending.extend(term.children());
        }
    }
    all
}

/// The kinds of node that are only a run of items, with no heading, as in `peg block: statement* ;`.
pub fn lists(model: &Model) -> HashSet<&str> {
    alternatives(model).filter(|(_, term)| !has_heading(model, term)).map(|(kind, _)| kind).collect()
}

fn has_heading(model: &Model, term: &Term) -> bool {
    match &term.form {
        Form::Repeat(..) | Form::Separated(..) | Form::Ahead(_) | Form::Not(_) => false,
        Form::Name(name, _) => {
            name.text != "EOF"
                && !declaration(model, &name.text).is_some_and(|layout| layout.has(AttributeKind::Newline))
        }
        Form::Literal(_) | Form::Dot => true,
        _ => term.children().iter().any(|child| has_heading(model, child)),
    }
}
