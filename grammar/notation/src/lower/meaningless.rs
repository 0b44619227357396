//! Finds rules that have no meaning: empty loops, rules that never match, and left recursion where it cannot be.

use std::cell::LazyCell;

use felys_compile::rules::{Components, Emptiness, Expr, Form, Rule};
use felys_diagnostic::Diagnostic;

use super::{TokenKind, empty};

/// The most operators in one precedence rule, whose compiled size grows with their square.
const MAX_OPERATORS: usize = 128;

pub(super) fn check(rules: &[Rule], kinds: &[TokenKind], errors: &mut Vec<Diagnostic>) {
    let bodies: Vec<Expr> = rules.iter().map(Rule::body).collect();
    let emptiness = Emptiness::new(&bodies.iter().collect::<Vec<_>>());
    empty::check(&bodies, kinds, errors);
    never_matching(rules, &bodies, errors);
    aligned_recursion(rules, &bodies, &emptiness, errors);
    precedence(rules, bodies, &emptiness, errors);
}

/// A seed of left recursion would be grown inside an item and outside it, which see different tokens.
fn aligned_recursion(rules: &[Rule], bodies: &[Expr], emptiness: &Emptiness, errors: &mut Vec<Diagnostic>) {
    let cycles = LazyCell::new(|| emptiness.left_recursion(&bodies.iter().collect::<Vec<_>>()));
    for (own, body) in bodies.iter().enumerate() {
        body.each(&mut |list| {
            let Some(item) = list.aligned_item().filter(|_| cycles.cyclic[own]) else { return };
            let leading = emptiness.left_calls(body.items());
            for (callee, call) in emptiness.left_calls(item.items()) {
                if cycles.of[callee] == cycles.of[own] && leading.iter().any(|&(_, other)| std::ptr::eq(call, other)) {
                    let message = format!("`{}` is left-recursive through an aligned list", rules[own].name);
                    let error = Diagnostic::error("aligned-recursion", message, call.span.clone());
                    errors.push(error.with_help("put a token before the list, or at the start of its item"));
                }
            }
        });
    }
}

fn can_match(expr: &Expr, rules: &[bool]) -> bool {
    match &expr.form {
        Form::Call(rule, _) => rules[*rule],
        Form::Choice(alternatives) => alternatives.iter().any(|alternative| can_match(alternative, rules)),
        Form::Plus(item, _) => can_match(item, rules),
        Form::Star(_) | Form::Not(_) => true,
        _ => expr.children().all(|child| can_match(child, rules)),
    }
}

/// Reports the rules on the endless cycle, and not all those that merely need one.
fn never_matching(rules: &[Rule], bodies: &[Expr], errors: &mut Vec<Diagnostic>) {
    let mut calls: Vec<Vec<usize>> = bodies.iter().map(Expr::calls).collect();
    let matches = Components::solve(&calls, false, |rule, known| can_match(&bodies[rule], known));
    calls.iter_mut().for_each(|calls| calls.retain(|&callee| !matches[callee]));
    for (rule, _) in rules.iter().zip(Components::new(&calls).cyclic).filter(|&(_, cyclic)| cyclic) {
        let error = Diagnostic::error("never-matches", format!("`{}` can never match", rule.name), rule.span.clone());
        errors.push(
            error
                .with_label("every alternative leads back to it")
                .with_help("add an alternative that ends the recursion"),
        );
    }
}

fn precedence(rules: &[Rule], mut bodies: Vec<Expr>, emptiness: &Emptiness, errors: &mut Vec<Diagnostic>) {
    let precedence_rules = || rules.iter().enumerate().filter(|(_, rule)| rule.precedence);
    // With the opening operands cut off, any left recursion that remains is of the forbidden kind.
    for (own, rule) in precedence_rules() {
        let (mut remains, mut operators) = (Vec::new(), 0);
        for alternative in &rule.alternatives {
            let (items, operator) = (alternative.expr.items(), alternative.operator(own));
            operators += usize::from(operator.opening.is_some() || operator.closing.is_some());
            if operator.opening.is_none() {
                remains.push(alternative.expr.clone());
            } else if items[1..].iter().all(|item| emptiness.is_nullable(item)) {
                errors.push(Diagnostic::error(
                    "empty-loop",
                    "this operator can match no tokens",
                    alternative.expr.span.clone(),
                ));
            } else if emptiness.is_nullable(&items[0]) {
                remains.push(Form::Sequence(items[1..].to_vec()).into());
            }
        }
        if operators > MAX_OPERATORS {
            let message = format!("`{}` is over the limit of {MAX_OPERATORS} operator alternatives", rule.name);
            errors.push(
                Diagnostic::error("grammar-too-large", message, rule.span.clone())
                    .with_help("join those of one level, as in `e ('+' / '-') e`"),
            );
        }
        bodies[own] = Form::Choice(remains).into();
    }
    let cycles = emptiness.left_recursion(&bodies.iter().collect::<Vec<_>>());
    for (own, rule) in precedence_rules() {
        for (_, call) in emptiness
            .left_calls(bodies[own].items())
            .into_iter()
            .filter(|&(callee, _)| cycles.of[callee] == cycles.of[own])
        {
            let message = format!("this reaches the precedence rule `{}` again at the same position", rule.name);
            let help = format!("write the operator as an alternative of `{0}` that begins with `{0}`", rule.name);
            errors.push(Diagnostic::error("precedence-recursion", message, call.span.clone()).with_help(help));
        }
    }
}
