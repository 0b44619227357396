//! Finds rules, lexemes and modes that play no part. An imported file may serve other grammars too, so what it
//! declares is left alone.

use std::collections::HashSet;

use felys_compile::rules::{Expr, Form, Set};
use felys_diagnostic::quote;
use felys_lexer::scan::{ERROR, Effect};
use felys_notation::lower::accepted;
use felys_notation::syntax::ast::{self, Attribute, Declaration};
use felys_notation::syntax::{AttributeKind, DeclarationId};
use felys_peg::Diagnostic;

use super::{Facts, allows};

fn is_own(facts: &Facts<'_>, declaration: &Declaration) -> bool {
    facts.model.document.file_at(declaration.span.start) == 0
}

/// The declarations that a rule names.
fn named(facts: &Facts<'_>, declaration: &Declaration) -> Vec<DeclarationId> {
    let Some(rule) = declaration.as_rule() else { return Vec::new() };
    let parameters: HashSet<&str> = rule.parameters.iter().map(|parameter| &*parameter.text).collect();
    let mut named = Vec::new();
    for term in declaration.terms() {
        term.each(&mut |term| match &term.form {
            ast::Form::Name(name, _) if !parameters.contains(&*name.text) => {
                named.extend(facts.model.names.get(&name.text));
            }
            _ => {}
        });
    }
    named
}

/// For each declaration, whether the start rule or one of these leads to it.
fn reached(facts: &Facts<'_>, others: impl IntoIterator<Item = DeclarationId>) -> Vec<bool> {
    let model = facts.model;
    let start = model.instances.get(model.start).map(|instance| instance.declaration);
    let mut open = Vec::from_iter(others.into_iter().chain(start));
    let mut reached = vec![false; model.document.declarations.len()];
    while let Some(id) = open.pop() {
        if !std::mem::replace(&mut reached[id], true) {
            open.extend(named(facts, &model.document.declarations[id]));
        }
    }
    reached
}

/// The spans of the rules that the start rule does not lead to, allowed or not.
pub(super) fn unreached_rules(facts: &Facts<'_>) -> Vec<ast::Span> {
    let declarations = facts.model.document.declarations.iter().zip(reached(facts, []));
    let unreached = declarations.filter(|&(declaration, reached)| !reached && declaration.as_rule().is_some());
    unreached.map(|(declaration, _)| declaration.span.clone()).collect()
}

/// A rule that is allowed to be unused is another place to start from.
pub(super) fn rules(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let model = facts.model;
    let declarations = &model.document.declarations;
    let start = model.instances.get(model.start).map(|instance| instance.declaration);
    let allowed = model.document.numbered().filter(|(_, rule)| allows(&rule.attributes, "unused-rule"));
    let reached = reached(facts, allowed.map(|(id, _)| id));
    let label = match start {
        Some(start) => format!("the start rule, `{}`, does not lead here", declarations[start].name.text),
        None => "no rule leads here".to_owned(),
    };
    let unused = declarations
        .iter()
        .zip(reached)
        .filter(|&(declaration, reached)| !reached && declaration.as_rule().is_some() && is_own(facts, declaration));
    let warning = |(Declaration { name, .. }, _): (&Declaration, bool)| {
        Diagnostic::warning("unused-rule", format!("the rule `{}` is never used", name.text), name.span.clone())
            .with_label(&label)
            .with_help(
                "use it or remove it; mark it `@(start)` to start from it, or `@(allow(unused-rule))` to keep it",
            )
    };
    unused.map(warning).collect()
}

/// The terminals that an expression mentions. `!.` only looks for the end.
fn mentioned(expr: &Expr) -> Set {
    match &expr.form {
        Form::Token(set, _) => set.clone(),
        Form::Not(inner) if matches!(&inner.form, Form::Token(set, _) if set.contains(ERROR as usize)) => {
            Set::default()
        }
        _ => expr.children().fold(Set::default(), |all, child| all.or(&mentioned(child))),
    }
}

pub(super) fn lexemes(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let model = facts.model;
    let declarations = &model.document.declarations;
    let terminals = facts.bodies.iter().fold(Set::default(), |all, body| all.or(&mentioned(body)));
    let mut used: HashSet<DeclarationId> =
        terminals.iter().filter_map(|terminal| model.kinds[terminal].declaration).collect();
    used.extend(declarations.iter().flat_map(|declaration| named(facts, declaration)));
    let warnings = model.kinds.iter().enumerate().filter_map(|(terminal, kind)| {
        let declaration = &declarations[kind.declaration.filter(|index| !used.contains(index))?];
        if kind.trivia || kind.pattern.is_none() || declaration.has(AttributeKind::Token) || !is_own(facts, declaration)
        {
            return None;
        }
        let mut message = format!("no rule uses the lexeme `{}`", kind.name);
        message.extend(facts.examples.token(terminal).map(|text| format!(", so {} is always an error", quote(text))));
        let warning = Diagnostic::warning("unused-lexeme", message, kind.span.clone()).with_label("never used");
        Some(warning.with_help("use it or remove it; mark it `@(skip)` if rules should pass over it"))
    });
    warnings.collect()
}

pub(super) fn modes(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let Facts { model, scanner, .. } = facts;
    let mut entered = HashSet::from([0]);
    let mut open: Vec<_> = scanner.modes.iter().take(1).chain(&scanner.opening).collect();
    while let Some(table) = open.pop() {
        for terminal in accepted(table) {
            if let Effect::Push(mode) | Effect::Switch(mode) = scanner.terminal(terminal).effect
                && entered.insert(mode as usize)
            {
                open.push(&scanner.modes[mode as usize]);
            }
        }
    }
    let own = model.document.declarations.iter().filter(|declaration| is_own(facts, declaration));
    let mentions = own.filter_map(|declaration| declaration.attribute(AttributeKind::Mode)).flat_map(Attribute::names);
    // Each mode is reported where it is first mentioned.
    let unused = mentions.filter(|mode| model.modes.get_index_of(&mode.text).is_some_and(|mode| entered.insert(mode)));
    let warning = |mode: &ast::Word| {
        Diagnostic::warning("unused-mode", format!("the mode `{}` is never entered", mode.text), mode.span.clone())
            .with_label("no token leads here from `main`")
            .with_help(format!("put `@(push({}))` on the lexeme that opens it", mode.text))
    };
    unused.map(warning).collect()
}
