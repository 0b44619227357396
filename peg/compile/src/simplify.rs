//! Rewrites that leave less to do at run time: conditions and lookaheads of one token become sets of terminals.
//!
//! A grammar passes conditions down as small inline rules, as in `!Reserved NAME` or `In 'in'`. Once those are written
//! in place, most come down to one token of a smaller set, or to an alternative that can never match.

use felys_tables::ids::FieldId;

use crate::Routine;
use crate::rules::{Components, Expr, Form, Set};

/// An inline rule up to this size may be a condition.
const CONDITION_SIZE: usize = 24;

pub(super) fn simplify(routines: &mut [Routine], all: &Set) {
    let inline_calls = |routine: &Routine| routine.body.calls().into_iter().filter(|&it| routines[it].inline).collect();
    let components = Components::new(&routines.iter().map(inline_calls).collect::<Vec<_>>());
    let mut is_condition = vec![false; routines.len()];
    for index in components.order {
        let mut body = std::mem::replace(&mut routines[index].body, Form::End.into());
        write_in_place(&mut body, routines, &is_condition);
        tidy(&mut body, true, all);
        let Routine { inline, described, memo, .. } = routines[index];
        // What begins with a token is on no cycle of left recursion, which only a call could run.
        let has_left_call = !body.calls().is_empty() && !matches!(body.items()[0].form, Form::Token(..));
        is_condition[index] = inline
            && !(described || memo || components.cyclic[index] || has_left_call || body.has_notes())
            && body.size() <= CONDITION_SIZE;
        routines[index].body = body;
    }
}

fn write_in_place(expr: &mut Expr, routines: &[Routine], is_condition: &[bool]) {
    match expr.form {
        Form::Call(callee, field) if is_condition[callee] => {
            *expr = routines[callee].body.clone();
            expr.name(field);
        }
        _ => expr.children_mut().for_each(|child| write_in_place(child, routines, is_condition)),
    }
}

/// Flattens and folds, and drops what has no effect: the end of an alternative that makes no node, and unless the
/// routine is `inline` the marks that keep a caller's field off separators. `all` has every terminal.
pub(super) fn tidy(expr: &mut Expr, inline: bool, all: &Set) {
    expr.children_mut().for_each(|child| tidy(child, inline, all));
    *expr = match std::mem::replace(&mut expr.form, Form::End) {
        Form::Finish { node: false, .. } => Expr::sequence([]),
        Form::Token(set, FieldId::SEPARATOR) if !inline => Form::Token(set, FieldId::NONE).into(),
        Form::Call(callee, FieldId::SEPARATOR) if !inline => Form::Call(callee, FieldId::NONE).into(),
        Form::Sequence(items) => fold_lookaheads(Expr::sequence(items)),
        Form::Choice(alternatives) => merge_tokens(Expr::choice(alternatives)),
        Form::Not(inner) => not(*inner),
        Form::Ahead(inner) => ahead(*inner, all),
        other => other.into(),
    };
}

fn never() -> Expr {
    Expr::choice([])
}

fn not_token(set: Set) -> Expr {
    Form::Not(Box::new(Form::Token(set, FieldId::NONE).into())).into()
}

/// `!(a / b)` is `!a !b` where `a` is a token, which raises no error.
fn not(inner: Expr) -> Expr {
    match inner.form {
        Form::Sequence(items) if items.is_empty() => never(),
        Form::Choice(options) if options.is_empty() => Expr::sequence([]),
        Form::Choice(mut options) if matches!(options[0].form, Form::Token(..)) => {
            let token = Form::Not(Box::new(options.remove(0))).into();
            Expr::sequence([token, not(Expr::choice(options))])
        }
        _ => Form::Not(Box::new(inner)).into(),
    }
}

/// `&(!a / b)` needs no closer look unless the next token is an `a`.
fn ahead(inner: Expr, all: &Set) -> Expr {
    match &inner.form {
        Form::Sequence(items) if items.is_empty() => inner,
        Form::Choice(options) if options.is_empty() => inner,
        Form::Choice(options)
            if let Form::Not(first) = &options[0].form
                && let Form::Token(set, _) = &first.form =>
        {
            let rest = Form::Ahead(Box::new(Expr::choice(options[1..].to_vec()))).into();
            if set == all { rest } else { Expr::choice([not_token(set.clone()), rest]) }
        }
        _ => Form::Ahead(Box::new(inner)).into(),
    }
}

/// `!a b` and `&a b` are one token where `a` and `b` are, and what begins by failing fails.
fn fold_lookaheads(sequence: Expr) -> Expr {
    let mut items = sequence.into_items();
    for index in (1..items.len()).rev() {
        let [
            Expr { form: look @ (Form::Ahead(inner) | Form::Not(inner)), .. },
            Expr { form: Form::Token(own, field), .. },
        ] = &items[index - 1..=index]
        else {
            continue;
        };
        let Form::Token(other, _) = &inner.form else { continue };
        let set = if matches!(look, Form::Not(_)) { own.without(other) } else { own.and(other) };
        let folded = if set.is_empty() { never() } else { Form::Token(set, *field).into() };
        items.splice(index - 1..=index, [folded]);
    }
    if items.first() == Some(&never()) { never() } else { Expr::sequence(items) }
}

/// A choice among single tokens is one test of a set.
fn merge_tokens(choice: Expr) -> Expr {
    let Form::Choice(mut alternatives) = choice.form else { return choice };
    alternatives.dedup_by(|later, earlier| match (&later.form, &mut earlier.form) {
        (Form::Token(more, later_field), Form::Token(set, field)) if later_field == field => {
            *set = set.or(more);
            true
        }
        _ => false,
    });
    Expr::choice(alternatives)
}
