//! Finds what a precedence rule cannot give a level: a prefix operator in a rule of its own, an operand in a loop, and a
//! prefix that is marked `none`.

use felys_compile::rules::{Expr, Form};
use felys_diagnostic::quote;
use felys_notation::syntax::AttributeKind;
use felys_notation::syntax::ast::Span;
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
        for (place, (written, alternative)) in rule.alternatives.iter().zip(facts.alternatives(own)).enumerate() {
            let operator = written.operator(own);
            warnings.extend(repeated_operand(facts, own, alternative));
            warnings.extend(unused_grouping(facts, own, place));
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

/// In `e ('+' e)+`, the inner operand starts again at the loosest level, and takes the operators that are looser.
fn repeated_operand(facts: &Facts<'_>, own: usize, alternative: &Expr) -> Option<Diagnostic> {
    let is_operand = |item: &Expr| matches!(item.form, Form::Call(callee, _) if callee == own);
    let [opening, Expr { form: Form::Plus(body, None), .. }] = flatten([alternative])[..] else { return None };
    let [ref sign @ .., operand] = flatten([&**body])[..] else { return None };
    (is_operand(opening) && is_operand(operand) && !sign.is_empty()).then_some(())?;
    let (rule, examples) = (&facts.model.rules[own], &facts.examples);
    let earlier = rule.alternatives.iter().take_while(|one| one.expr.span != alternative.span);
    let looser = earlier.map(|one| one.operator(own)).find(|one| one.opening.is_some() && one.closing.is_some())?;
    let one = examples.of([operand]);
    let pair = Sentence::join([one.clone(), examples.of(looser.middle), one.clone()]);
    let whole = examples.spell(&Sentence::join([one, examples.of(sign.iter().copied()), pair.clone()])?)?;
    let pair = examples.spell(&pair?)?;
    let grouped = format!("{}({pair})", whole.strip_suffix(&pair)?);
    let message = format!("this operand has no level: {} is read as {}", quote(&whole), quote(&grouped));

    let text = |span: Span| facts.model.document.text(&span);
    let once = text(sign[0].span.start..operand.span.end);
    let repeat = flatten([alternative])[1].span.clone();
    let warning = Diagnostic::warning("lost-level", message, operand.span.clone())
        .with_label("this starts again at the loosest level")
        .with_help("only the operand that ends its alternative has a level, and the operator repeats without a loop");
    // A field on the first item lies outside that item's span.
    let is_plain = text(repeat.start + 1..sign[0].span.start).trim().is_empty();
    let fix = is_plain.then(|| Fix::new(format!("write `{once}` without the loop"), [Edit::new(repeat, once)]));
    Some(fix.into_iter().fold(warning, Diagnostic::with_fix))
}

/// `none` forbids an operator of its level after an operand, so it needs one that can stand there.
fn unused_grouping(facts: &Facts<'_>, own: usize, place: usize) -> Option<Diagnostic> {
    let attribute = facts.model.alternative(own, place)?.attribute(AttributeKind::None)?;
    let alternatives = &facts.model.rules[own].alternatives;
    let mut level = alternatives.iter().filter(|one| one.level == alternatives[place].level);
    level.all(|one| one.operator(own).opening.is_none()).then(|| {
        Diagnostic::warning("unused-grouping", "`none` does nothing on a prefix or an operand", attribute.span.clone())
            .with_label("it forbids a chain only of operators that follow an operand")
            .with_help("to refuse a second prefix, write a lookahead after the first, as in `'-' !'-' e`")
    })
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

/// Whether it is a sign, a word like `not` or a cast in brackets, and then the rule.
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
            [open, _, .., close] => [("(", ")"), ("[", "]"), ("<", ">")]
                .iter()
                .any(|pair| is_always(open, &|text| text == pair.0) && is_always(close, &|text| text == pair.1)),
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
