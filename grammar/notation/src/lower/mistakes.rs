//! Alternatives with `@(error(…))`: their marker, and the table of their messages and fixes.

use felys_compile::rules::{Expr, FieldId, Form, Rule, Set, TerminalId};
use felys_diagnostic::{Diagnostic, nearest};
use felys_tables::{FixPiece, KnownMistake, KnownMistakes};

use super::Model;
use crate::syntax::AttributeKind;
use crate::syntax::ast::{self, Term};

/// Puts the marker at the start of an alternative of the rule `own`, or after its opening operand.
pub(super) fn mark(expr: Expr, own: usize, marker: usize) -> Expr {
    let span = expr.span.clone();
    let mut items = expr.into_items();
    let place =
        usize::from(items.first().is_some_and(|first| matches!(first.form, Form::Call(rule, _) if rule == own)));
    items.insert(place, Expr { form: Form::Token(Set::single(marker), FieldId::NONE), span: span.clone() });
    Expr { form: Form::Sequence(items), span }
}

/// The table, from the alternatives of every use of each rule.
pub(super) fn table(model: &Model, marker: Option<usize>, errors: &mut Vec<Diagnostic>) -> KnownMistakes {
    let mut mistakes = Vec::new();
    for (index, rule) in model.rules.iter().enumerate() {
        for (place, alternative) in rule.alternatives.iter().enumerate().filter(|(_, it)| it.is_mistake) {
            let arguments = |kind| {
                let attribute = model.alternative(index, place).and_then(|written| written.attribute(kind));
                attribute.into_iter().flat_map(|attribute| attribute.arguments.iter().flatten())
            };
            let message: String =
                arguments(AttributeKind::Error).filter_map(Term::as_literal).map(|it| &*it.text).collect();
            let fields = fields_of(&alternative.expr, &model.rules);
            let fix = arguments(AttributeKind::Fix)
                .filter_map(|term| piece(term, &fields, model).map_err(|it| errors.push(*it)).ok());
            mistakes.push(KnownMistake { shape: alternative.shape, message: message.into(), fix: fix.collect() });
        }
    }
    let terminals = (0..).zip(&model.kinds).filter(|(_, kind)| kind.is_mistaken).map(|(terminal, _)| terminal);
    KnownMistakes { marker: marker.map(TerminalId::new), terminals: terminals.collect(), mistakes: mistakes.into() }
}

/// The fields that the node of an alternative can have: its own, and those of the inline rules that it calls.
fn fields_of(expr: &Expr, rules: &[Rule]) -> Set {
    let (mut fields, mut seen, mut pending) = (Vec::new(), std::collections::HashSet::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match expr.form {
            Form::Token(_, field) => fields.push(field.index()),
            Form::Call(rule, field) => {
                fields.push(field.index());
                if rules[rule].inline && seen.insert(rule) {
                    pending.extend(rules[rule].alternatives.iter().map(|alternative| &alternative.expr));
                }
            }
            Form::Ahead(_) | Form::Not(_) => {}
            _ => pending.extend(expr.children()),
        }
    }
    fields.into_iter().filter(|&field| field >= FieldId::FIRST_NAMED.index()).collect()
}

fn piece(term: &Term, fields: &Set, model: &Model) -> Result<FixPiece, Box<Diagnostic>> {
    let ast::Form::Name(name, _) = &term.form else {
        let text = term.as_literal().map(|literal| literal.text.clone()).unwrap_or_default();
        return Ok(FixPiece { text: text.into(), field: FieldId::NONE });
    };
    match fields.iter().find(|&field| model.fields[field] == name.text) {
        Some(field) => Ok(FixPiece { text: "".into(), field: FieldId::new(field) }),
        None => {
            let message = format!("this alternative has no field `{}`", name.text);
            let help = match nearest(&name.text, fields.iter().map(|field| &*model.fields[field])) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("name an item with `{}=…`, or put the text in quotes", name.text),
            };
            Err(Box::new(Diagnostic::error("bad-attribute", message, name.span.clone()).with_help(help)))
        }
    }
}
