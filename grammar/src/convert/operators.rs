//! Gives a left-recursive rule the levels that ANTLR gives it.

use super::definitions::Definitions;
use super::expr::{EMPTY, Expr, NEVER};
use super::lexemes::Lexer;
use super::read::Alternative;
use super::write::Declaration;

/// The most tokens that one rule's operands are stopped at. Each makes a copy of the rule.
const STOPS: usize = 4;

/// Left-recursive alternatives go first. ANTLR lists operators from the tightest, and felys from the loosest.
pub(super) fn arrange(declaration: &mut Declaration, all: &Definitions, lexer: &Lexer) {
    let Declaration { rule, attributes, .. } = declaration;
    let opens = |one: &Alternative| one.expr.items().first().is_some_and(|first| is_operand(first, &rule.name));
    let closes = |one: &Alternative| one.expr.items().last().is_some_and(|last| is_operand(last, &rule.name));
    let has_levels = rule.alternatives.iter().any(opens) && rule.alternatives.iter().any(closes);
    rule.alternatives.iter_mut().for_each(|one| one.is_right &= has_levels && opens(one) && closes(one));
    let is_operator = |one: &Alternative| opens(one) || has_levels && closes(one);
    let (mut operators, mut operands): (Vec<_>, Vec<_>) = rule.alternatives.iter().cloned().partition(is_operator);
    if has_levels {
        operators.reverse();
        attributes.push("precedence".to_owned());
    }
    operands.sort_by_key(|operand| (all.is_nullable(&operand.expr), operand.expr == EMPTY));
    rule.alternatives = [operators, operands].concat();
    if has_levels {
        stop_inner_operands(declaration, all, lexer);
    }
}

fn is_operand(item: &Expr, own: &str) -> bool {
    matches!(item.unnamed(), Expr::Name(name, _) if name == own)
}

/// In `e 'between' e 'and' e`, the inner operand would take the `and` as its own operator. So the rule gets a
/// parameter, which is the token that it must leave alone.
fn stop_inner_operands(Declaration { rule, parameter, .. }: &mut Declaration, all: &Definitions, lexer: &Lexer) {
    let own = &*rule.name;
    let kind = |token: &Expr| match token.unnamed() {
        Expr::Name(name, _) => Some(name.clone()),
        Expr::Literal { text, .. } => Some(lexer.literals.get(text).map_or(text, |(kind, _)| kind).clone()),
        _ => None,
    };
    let begins_with = |alternative: &Alternative, token: &Expr| match alternative.expr.items() {
        [opening, sign, ..] if is_operand(opening, own) => {
            sign.unnamed().clone().into_alternatives().iter().any(|one| kind(one).is_some() && kind(one) == kind(token))
        }
        _ => false,
    };
    let mut stops: Vec<Expr> = Vec::new();
    for alternative in &rule.alternatives {
        for (operand, token) in pairs(&alternative.expr, usize::from(alternative.expr.items().len() > 1)) {
            let is_new = is_operand(operand, own) && stops.iter().all(|stop| kind(stop) != kind(token));
            if is_new && stops.len() < STOPS && rule.alternatives.iter().any(|other| begins_with(other, token)) {
                stops.push(token.unnamed().clone());
            }
        }
    }
    if stops.is_empty() {
        return;
    }

    let no = if all.bodies.contains_key("no") { NEVER } else { Expr::Name("no".to_owned(), 0..0) };
    let name = if lexer.makers.contains_key("Stop") { "Stop_" } else { "Stop" };
    let stop_before = |next: Option<&Expr>| {
        stops.iter().find(|stop| next.is_some_and(|next| kind(stop) == kind(next))).unwrap_or(&no)
    };
    let rewritten = Vec::from_iter(rule.alternatives.iter().map(|alternative| {
        let mut items = with_arguments(&alternative.expr, own, None, &stop_before).into_items();
        // The operands at the ends have the rule's own argument.
        for end in [0, items.len().saturating_sub(1)] {
            let old = alternative.expr.items().get(end).filter(|old| is_operand(old, own));
            old.into_iter().for_each(|old| items[end] = old.clone());
        }
        if stops.iter().any(|stop| begins_with(alternative, stop)) {
            items.insert(1, Expr::Name(name.to_owned(), 0..0).not());
        }
        Alternative { expr: Expr::sequence(items), ..alternative.clone() }
    }));
    *parameter = format!("<{name} = {}>", if no == NEVER { "!()" } else { "no" });
    rule.alternatives = rewritten;
    rule.remark(format!("// `{name}` is an operator that the caller needs for itself, and that this leaves alone."));
}

/// The items that stand side by side anywhere in it, but for the first `skipped` of its own.
fn pairs(expr: &Expr, skipped: usize) -> Vec<(&Expr, &Expr)> {
    let own = expr.items().windows(2).skip(skipped).map(|pair| (&pair[0], &pair[1]));
    own.chain(expr.children().iter().flat_map(|child| pairs(child, 0))).collect()
}

/// Gives each use of the rule `own` the argument for the item after it.
fn with_arguments<'a>(
    expr: &Expr,
    own: &str,
    next: Option<&Expr>,
    argument: &impl Fn(Option<&Expr>) -> &'a Expr,
) -> Expr {
    match expr {
        Expr::Name(name, _) if name == own => Expr::Call(name.clone(), Box::new(argument(next).clone())),
        Expr::Sequence(items) => Expr::sequence(
            items.iter().enumerate().map(|(index, item)| with_arguments(item, own, items.get(index + 1), argument)),
        ),
        Expr::Field(..) => expr.map(|item| with_arguments(item, own, next, argument)),
        _ => expr.map(|child| with_arguments(child, own, None, argument)),
    }
}
