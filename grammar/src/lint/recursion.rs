//! The traps of left recursion: an alternative that comes too late to grow, and one that groups to the right.

use std::collections::HashSet;

use felys_compile::rules::{Expr, Form, RuleId};
use felys_diagnostic::quote;
use felys_peg::Diagnostic;
use felys_peg::internal::Settings;

use super::examples::Sentence;
use super::{Facts, edits, flatten};

/// How many expressions deep the way back to a rule is followed.
const DEPTH: usize = 100;
/// The most pairs of a base case and a recursive alternative that are examined in one grammar.
const TRIALS: usize = 500;

/// Each round of growth tries the alternatives in order, so a base case that comes first ends the growth.
pub(super) fn late(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let Facts { model, examples, .. } = facts;
    let language = facts.grammar.language();
    let mut trials = 0..TRIALS;
    let mut warnings = Vec::new();
    for (own, rule) in
        model.rules.iter().enumerate().filter(|&(own, rule)| facts.cycles.cyclic[own] && !rule.precedence)
    {
        let accepts = |sentence: &Sentence| {
            let text = examples.spell(sentence).filter(|_| !sentence.is_guess && !rule.inline)?;
            Some(language.parse(&text, Settings { max_errors: 1, ..Settings::new(RuleId::new(own)) }).is_ok())
        };
        let alternatives = facts.alternatives(own);
        let is_direct = |expr: &Expr| matches!(flatten([expr])[..], [Expr { form: Form::Call(callee, _), .. }, ..] if *callee == own);
        let last_seed = alternatives.iter().rposition(|alternative| !is_direct(alternative));
        let (mut bases, mut found) = (Vec::new(), Vec::new());
        for (index, alternative) in alternatives.iter().enumerate() {
            let calls = facts.analysis.left_calls(alternative.items());
            if !calls.iter().any(|&(callee, _)| facts.reenters(own, callee)) {
                bases.push(alternative);
                continue;
            }
            // With no seed after it, it is dead whatever the input. Otherwise it takes a refused input to tell.
            let is_dead = last_seed < Some(index);
            let mut pairs = bases.iter().zip(&mut trials).map(|(&base, _)| {
                let tail = tail(facts, alternative, own, &mut HashSet::new(), 0);
                (base, Sentence::join([examples.of([base]), tail]))
            });
            let refused = pairs.find(|(base, input)| {
                input.as_ref().and_then(accepts) == Some(false)
                    && examples.of([*base]).as_ref().and_then(accepts) == Some(true)
                    || is_dead && input.is_some()
            });
            let Some((base, input)) = refused.or(bases.first().filter(|_| is_dead).map(|&base| (base, None))) else {
                continue;
            };
            let mut message = "this left-recursive alternative comes after its base case".to_owned();
            message.extend(input.map(|input| format!(", so `{}` stops short on {}", rule.name, examples.show(&input))));
            let warning = Diagnostic::warning("late-recursion", message, alternative.span.clone())
                .with_label("never tried once the base case matches")
                .with_note(base.span.clone(), "this matches first every time, so the result never grows")
                .with_help("put the left-recursive alternatives first");
            found.push(warning);
        }
        // One fix cures the whole rule.
        let late = Vec::from_iter(found.iter().map(|warning| warning.span.clone()));
        let fix = bases.first().and_then(|base| edits::move_before(model, &late, &base.span));
        for mut warning in found {
            warning.fix = fix.clone();
            warnings.push(warning);
        }
    }
    warnings
}

/// What follows the rule `own` in a sentence of `expr` that begins with it.
fn tail(facts: &Facts<'_>, expr: &Expr, own: usize, seen: &mut HashSet<usize>, depth: usize) -> Option<Sentence> {
    match &expr.form {
        Form::Call(rule, _) if *rule == own => Some(Sentence::default()),
        _ if depth > DEPTH => None,
        Form::Call(rule, _) if facts.reenters(own, *rule) && seen.insert(*rule) => {
            tail(facts, &facts.bodies[*rule], own, seen, depth + 1)
        }
        Form::Choice(alternatives) => alternatives.iter().find_map(|one| tail(facts, one, own, seen, depth + 1)),
        Form::Star(item) | Form::Plus(item, _) | Form::Required(item, _) => tail(facts, item, own, seen, depth + 1),
        Form::Sequence(items) => {
            let reach = items.iter().take_while(|item| facts.analysis.is_nullable(item)).count();
            items.iter().enumerate().take(reach + 1).find_map(|(index, item)| {
                let inside = tail(facts, item, own, seen, depth + 1)?;
                let before = facts.examples.of(&items[..index]).filter(Sentence::is_empty);
                Sentence::join([before, Some(inside), facts.examples.of(&items[index + 1..])])
            })
        }
        _ => None,
    }
}

/// The closing operand is entered afresh, so it takes all the operators that follow.
pub(super) fn right_grouping(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let rules = 0..facts.model.rules.len();
    let alternatives = rules.flat_map(|own| facts.alternatives(own).iter().map(move |expr| (own, expr)));
    let warnings = alternatives.filter_map(|(own, alternative)| {
        let items = flatten([alternative]);
        let (opening, rest) = items.split_first()?;
        let Form::Call(operand, _) = opening.form else { return None };
        // What may be left out after the operand does not hold it back. In a precedence rule it also takes away its level.
        let needed = rest.iter().rposition(|item| item == opening || !facts.analysis.is_nullable(item)).map_or(0, |last| last + 1);
        let has_level = facts.model.rules[own].precedence;
        if has_level && (needed == rest.len() || operand != own) {
            return None;
        }
        let operator = before_closing(&rest[..needed], opening).filter(|_| facts.reenters(own, operand))?;

        let examples = &facts.examples;
        let (one, operator) = (examples.of([*opening]), examples.of(operator));
        let chain = Sentence::join([&one, &operator, &one, &operator, &one].map(Clone::clone));
        let grouped = || {
            let pair = examples.spell(&Sentence::join([&one, &operator, &one].map(Clone::clone))?)?;
            let chain = examples.spell(&chain?)?;
            let grouped = format!("{}({pair})", chain.strip_suffix(&pair)?);
            Some(format!(": {} is read as {}", quote(&chain), quote(&grouped)))
        };
        let message = format!("this operator groups to the right{}", grouped().unwrap_or_default());
        let help = format!(
            "write the operators as alternatives of `{}`, loosest first, and mark it `@(precedence)`; \
             there `@(right)` marks one that should group to the right",
            facts.model.rules[operand].name
        );
        let split = "only an operand that ends its alternative has a level: write one alternative with what follows it, and one without";
        let help = if has_level { split.to_owned() } else { help };
        let warning = Diagnostic::warning("right-grouping", message, alternative.span.clone());
        Some(warning.with_label("the last operand takes every operator after it").with_help(help))
    });
    warnings.collect()
}

/// The items before the last, if in some alternative of these that is `operand`.
fn before_closing<'a>(items: &[&'a Expr], operand: &Expr) -> Option<Vec<&'a Expr>> {
    let (last, before) = items.split_last()?;
    let inside = match &last.form {
        _ if *last == operand => Vec::new(),
        Form::Choice(_) | Form::Required(..) => {
            last.children().find_map(|inner| before_closing(&flatten([inner]), operand))?
        }
        _ => return None,
    };
    Some([before, &inside].concat())
}
