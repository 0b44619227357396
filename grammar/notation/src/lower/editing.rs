//! The table from which editors guess colours, folds and keywords.

use std::collections::{BTreeSet, HashSet};

use felys_lexer::scan::Text;
use felys_tables::ids::{RuleId, TerminalId};
use felys_tables::{Editing, LexemeDetails};
use indexmap::IndexSet;

use super::kinds::MAIN;
use super::{Model, TokenKind};
use crate::syntax::AttributeKind;
use crate::syntax::ast::{Declaration, Form, Term, unqualified};

/// `node_kinds` are the names of the kinds of node, by number.
pub(super) fn table(model: &Model, node_kinds: &IndexSet<&str>) -> Editing {
    let terminals = || (0..).zip(&model.kinds);
    let soft = terminals().filter(|(_, kind)| kind.refines.is_some());
    let soft = Vec::from_iter(soft.filter_map(|(terminal, kind)| Some((terminal, &kind.literal.as_ref()?.text))));
    let (mut lists, mut soft_keywords) = (BTreeSet::new(), BTreeSet::new());
    for declaration in model.document.declarations.iter() {
        for alternative in declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives) {
            let Some(kind) = node_kinds.get_index_of(&*declaration.node_kind(alternative).text) else { continue };
            lists.extend((!has_heading(model, &alternative.term)).then_some(kind as u16));
            for literal in if soft.is_empty() { Vec::new() } else { own_literals(model, &alternative.term) } {
                let same = soft.iter().filter(|(_, text)| text.eq_ignore_ascii_case(literal));
                soft_keywords.extend(same.map(|&(terminal, _)| [kind as u16, terminal]));
            }
        }
    }
    let any_case = terminals().filter(|(_, kind)| kind.literal.as_ref().is_some_and(|literal| literal.any_case));
    Editing {
        start: Some(RuleId::new(model.start)),
        lexemes: terminals().filter_map(|(terminal, kind)| details(model, TerminalId(terminal), kind)).collect(),
        any_case: any_case.map(|(terminal, _)| terminal).collect(),
        lists: lists.into_iter().collect(),
        soft_keywords: soft_keywords.into_iter().flatten().collect(),
    }
}

fn details(model: &Model, terminal: TerminalId, kind: &TokenKind) -> Option<LexemeDetails> {
    let declaration = &model.document.declarations[kind.declaration?];
    let lexeme = declaration.as_lexeme()?;
    let is_choice = lexeme.closer.is_none() && matches!(lexeme.pattern.form, Form::Choice(_));
    let options = if is_choice { lexeme.pattern.children() } else { &[] };
    let choices = options.iter().map(|option| Some(Text::from(option.as_literal()?.text.clone())));
    let choices = choices.collect::<Option<Vec<_>>>().unwrap_or_default();
    let modes = declaration.attribute(AttributeKind::Mode).into_iter().flat_map(|modes| modes.names());
    let mut modes = Vec::from_iter(modes.map(|mode| Text::from(unqualified(&mode.text).to_owned())));
    if modes.iter().any(|mode| mode == MAIN) {
        modes.clear();
    }
    let is_plain = choices.is_empty() && modes.is_empty();
    (!is_plain).then(|| LexemeDetails { terminal, choices: choices.into(), modes: modes.into() })
}

fn declaration<'a>(model: &'a Model, name: &str) -> Option<&'a Declaration> {
    model.names.get(name).map(|&index| &model.document.declarations[index])
}

/// The literals that the node of an alternative can hold as its own tokens.
fn own_literals<'a>(model: &'a Model, alternative: &'a Term) -> Vec<&'a str> {
    let (mut literals, mut pending, mut seen) = (Vec::new(), vec![alternative], HashSet::new());
    while let Some(term) = pending.pop() {
        match &term.form {
            Form::Ahead(_) | Form::Not(_) => continue,
            Form::Literal(literal) => literals.push(&*literal.text),
            Form::Name(name, _) if seen.insert(&name.text) => {
                let inline = declaration(model, &name.text).filter(|rule| rule.has(AttributeKind::Inline));
                pending.extend(inline.into_iter().flat_map(Declaration::terms));
            }
            _ => {}
        }
        pending.extend(term.children());
    }
    literals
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
