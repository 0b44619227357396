//! Finds a prefix operator that stands in a rule of its own, where a precedence rule cannot give it a level.

use felys_compile::rules::{Expr, Form};
use felys_diagnostic::quote;
use felys_peg::{Diagnostic, Edit, Fix};
use indexmap::IndexSet;

use super::examples::Sentence;
use super::{Facts, flatten};

/// The words that bind as tightly as a sign does. After `return`, `yield` or `...` a whole expression is meant.
const OPERATOR_WORDS: [&str; 8] = ["not", "typeof", "sizeof", "await", "delete", "void", "neg", "ref"];
/// The most rules that are searched for one operand.
const MAX_RULES: usize = 50;

pub(super) fn find(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (own, rule) in facts.model.rules.iter().enumerate().filter(|(_, rule)| rule.precedence) {
        // The loosest infix operator so far.
        let mut infix = None;
        for (written, alternative) in rule.alternatives.iter().zip(facts.alternatives(own)) {
            let operator = written.operator(own);
            if operator.opening.is_some() && operator.closing.is_some() && !operator.middle.is_empty() {
                infix = infix.or(Some((written.level, operator.middle)));
            }
            if let [Expr { form: Form::Call(callee, _), .. }] = flatten([alternative])[..]
                && let Some((_, middle)) = infix.filter(|&(level, _)| level < written.level)
                && let Some((holder, prefix)) = prefix_in(facts, *callee, own)
            {
                warnings.extend(warning(facts, alternative, holder, prefix, middle));
            }
        }
    }
    warnings
}

/// A prefix operator on the rule `own`, with its rule: `callee`, or one that this stands for by an alternative.
fn prefix_in<'a>(facts: &Facts<'a>, callee: usize, own: usize) -> Option<(usize, &'a Expr)> {
    let mut rules = IndexSet::from([own, callee]);
    (1..MAX_RULES).find_map(|index| {
        let rule = *rules.get_index(index)?;
        facts.alternatives(rule).iter().find_map(|alternative| match flatten([alternative])[..] {
            [Expr { form: Form::Call(next, _), .. }] => {
                rules.insert(*next);
                None
            }
            ref items => is_prefix(facts, items, own).then_some((rule, alternative)),
        })
    })
}

/// Whether it is a sign, a word like `not` or a cast in parentheses, and then the rule.
fn is_prefix(facts: &Facts<'_>, items: &[&Expr], own: usize) -> bool {
    let is_always = |item: &Expr, holds: &dyn Fn(&str) -> bool| {
        let text = |terminal: usize| facts.scanner.terminals.get(terminal).map_or("", |terminal| &terminal.literal);
        facts.examples.of([item]).is_some_and(|one| one.len() == 1)
            && facts.analysis.viable(item).iter().map(text).all(holds)
    };
    let binds_tightly = |text: &str| {
        OPERATOR_WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
            || matches!(text.len(), 1 | 2) && text.chars().all(|one| "-+!~*&#".contains(one))
    };
    let Some((operand, operator)) = items.split_last() else { return false };
    let operand = if let Form::Required(inner, _) = &operand.form { inner } else { *operand };
    matches!(operand.form, Form::Call(callee, _) if callee == own)
        && match operator {
            [sign] => is_always(sign, &binds_tightly),
            [open, _, .., close] => is_always(open, &|text| text == "(") && is_always(close, &|text| text == ")"),
            _ => false,
        }
}

fn warning(facts: &Facts<'_>, call: &Expr, callee: usize, prefix: &Expr, infix: &[Expr]) -> Option<Diagnostic> {
    let (examples, document) = (&facts.examples, &facts.model.document);
    let [ref sign @ .., operand] = flatten([prefix])[..] else { return None };
    let pair = Sentence::join([examples.of([operand]), examples.of(infix), examples.of([operand])]);
    let whole = examples.spell(&Sentence::join([examples.of(sign.iter().copied()), pair.clone()])?)?;
    let pair = examples.spell(&pair?)?;
    let grouped = format!("{}({pair})", whole.strip_suffix(&pair)?);
    let message = format!("this operator has no level: {} is read as {}", quote(&whole), quote(&grouped));
    let help = "write the operator here, as an alternative of the precedence rule";
    let mut warning = Diagnostic::warning("lost-level", message, call.span.clone())
        .with_label("to the precedence rule, this is an operand")
        .with_note(operand.span.clone(), "this starts again at the loosest level")
        .with_help(help);
    let declaration = facts.model.declaration(callee)?;
    if let Some(rule) = declaration.as_rule().filter(|rule| rule.parameters.is_empty() && rule.output.is_none())
        && let [only] = &rule.alternatives[..]
        && declaration.attributes.is_empty()
        && document.text(&call.span) == declaration.name.text
        && !facts
            .model
            .rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .any(|one| one.expr.span == call.span && one.makes_node)
    {
        let moved = format!("{}  #{}", document.text(&only.term.span), declaration.node_kind(only).text);
        let is_only_use = facts.bodies.iter().flat_map(Expr::calls).filter(|&rule| rule == callee).count() == 1;
        let removal = is_only_use.then(|| Edit::new(declaration.span.clone(), ""));
        warning.fix = Some(Fix::new(help, [Edit::new(call.span.clone(), moved)].into_iter().chain(removal)));
    }
    Some(warning)
}
