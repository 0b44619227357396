//! Rewrites precedence, direct left recursion and `+` as plain loops.

use std::collections::BTreeMap;

use felys_tables::ids::{FieldId, RuleId};

use crate::Routine;
use crate::rules::{Alternative, Associativity, Components, Emptiness, Expr, Form, Rule};

/// An expression that must appear twice is copied up to this size, and called from a helper beyond it.
const COPY_SIZE: usize = 16;

pub(super) fn desugar(rules: &[Rule], first_fields: &mut [FieldId]) -> Vec<Routine> {
    let (emptiness, cycles) = Emptiness::with_cycles(rules);
    let routines = rules.iter().enumerate().map(|(index, rule)| Routine {
        memo: rule.memo,
        described: rule.description.is_some(),
        ..routine(index, rule.inline)
    });
    let mut pass = Desugar { rules, routines: routines.collect(), first_fields, rule: 0 };
    for (index, rule) in rules.iter().enumerate() {
        pass.rule = index;
        pass.routines[index].body = if rule.precedence {
            pass.precedence()
        } else {
            let alternatives = in_order(rule, index);
            let (tails, bases) = alternatives.split_at(loop_tails(rule, &alternatives, index, &emptiness, &cycles));
            let base = Expr::choice(bases.iter().map(|base| pass.whole(base)).collect::<Vec<_>>());
            let tails = tails.iter().map(|tail| pass.tail(tail, tail.expr.items()[1..].to_vec())).collect();
            extend(base, tails)
        };
    }
    pass.routines
}

fn routine(rule: usize, inline: bool) -> Routine {
    let rule = RuleId::new(rule);
    Routine { rule, body: Expr::sequence([]), inline, described: false, memo: false, cyclic: false, grows: false }
}

fn call(routine: usize) -> Expr {
    Form::Call(routine, FieldId::NONE).into()
}

fn extend(base: Expr, tails: Vec<Expr>) -> Expr {
    if tails.is_empty() { base } else { Expr::sequence([base, Form::Extend(Box::new(Expr::choice(tails))).into()]) }
}

/// The alternatives, with those that name mistakes put where they neither are hidden nor keep the others from a loop.
fn in_order(rule: &Rule, own: usize) -> Vec<&Alternative> {
    let is_tail = |alternative: &&Alternative| alternative.operator(own).opening.is_some();
    let (mistakes, others): (Vec<_>, Vec<_>) = rule.alternatives.iter().partition(|it| it.is_mistake);
    let (mistaken_tails, mistaken_bases): (Vec<_>, Vec<_>) = mistakes.into_iter().partition(is_tail);
    let (tails, rest) = others.split_at(others.iter().copied().take_while(is_tail).count());
    [&mistaken_tails, tails, &mistaken_bases, rest].concat()
}

/// How many leading alternatives may become the loop of `base tail*`. That is what bounded left recursion
/// comes to when each tail takes a token, and the rule is re-entered nowhere else: every round but the
/// last matches a tail, and the last matches the base again and gets no further.
fn loop_tails(
    rule: &Rule,
    alternatives: &[&Alternative],
    own: usize,
    emptiness: &Emptiness,
    cycles: &Components,
) -> usize {
    let reenters =
        |items: &[Expr]| emptiness.left_calls(items).iter().any(|&(callee, _)| cycles.of[callee] == cycles.of[own]);
    let is_tail = |alternative: &&&Alternative| {
        let rest = alternative.expr.items().get(1..).unwrap_or_default();
        alternative.operator(own).opening.is_some_and(|field| field == FieldId::NONE || !rule.inline)
            && !rest.iter().all(|item| emptiness.is_nullable(item))
            && !(emptiness.is_nullable(&call(own)) && reenters(rest))
    };
    let count = alternatives.iter().take_while(is_tail).count();
    if alternatives[count..].iter().any(|base| reenters(base.expr.items())) { 0 } else { count }
}

struct Desugar<'a> {
    rules: &'a [Rule],
    routines: Vec<Routine>,
    first_fields: &'a mut [FieldId],
    rule: usize,
}

impl Desugar<'_> {
    fn helper(&mut self, inline: bool, body: Expr) -> usize {
        self.routines.push(Routine { body, ..routine(self.rule, inline) });
        self.routines.len() - 1
    }

    fn whole(&mut self, alternative: &Alternative) -> Expr {
        self.headed(alternative, alternative.expr.items().to_vec())
    }

    /// The field of a leading node moves to the shape. Alternatives that differ only in that field can
    /// then share the call.
    fn headed(&mut self, alternative: &Alternative, mut items: Vec<Expr>) -> Expr {
        if let Some(Form::Call(callee, field)) = items.first_mut().map(|item| &mut item.form)
            && alternative.makes_node
            && self.rules.get(*callee).is_some_and(|callee| !callee.inline)
        {
            self.first_fields[alternative.shape] = std::mem::replace(field, FieldId::NONE);
        }
        self.finish(alternative, items)
    }

    /// What follows the opening operand, whose field the shape carries.
    fn tail(&mut self, alternative: &Alternative, items: Vec<Expr>) -> Expr {
        self.first_fields[alternative.shape] = alternative.operator(self.rule).opening.unwrap_or(FieldId::NONE);
        self.finish(alternative, items)
    }

    fn finish(&mut self, alternative: &Alternative, items: Vec<Expr>) -> Expr {
        let finish = Form::Finish { shape: alternative.shape, node: alternative.makes_node };
        let items: Vec<Expr> = items.into_iter().map(|item| self.expand(item)).collect();
        Expr::sequence(items.into_iter().chain([finish.into()]))
    }

    /// Writes `x ++ s` as `x (s x)*`.
    fn expand(&mut self, mut expr: Expr) -> Expr {
        for child in expr.children_mut() {
            *child = self.expand(std::mem::replace(child, Form::End.into()));
        }
        let is_aligned = expr.aligned_item().is_some();
        match expr.form {
            Form::Plus(item, separator) => {
                let mut item = self.shareable(*item);
                if is_aligned {
                    item = Expr { span: item.span.clone(), form: Form::Offside(Box::new(item)) };
                }
                let again = Expr::sequence(separator.map(|separator| *separator).into_iter().chain([item.clone()]));
                Expr::sequence([item, Expr { form: Form::Star(Box::new(again)), span: expr.span }])
            }
            Form::Sequence(items) => Expr::sequence(items),
            Form::Choice(alternatives) => Expr { span: expr.span, ..Expr::choice(alternatives) },
            _ => expr,
        }
    }

    fn shareable(&mut self, expr: Expr) -> Expr {
        if expr.size() <= COPY_SIZE || expr.has_notes() { expr } else { call(self.helper(true, expr)) }
    }

    /// A routine for each level that is asked for: an operand, and a loop over the operators of that
    /// level or tighter. No level is left to check at run time.
    fn precedence(&mut self) -> Expr {
        let (own, rule) = (self.rule, &self.rules[self.rule]);
        let extends = |alternative: &&Alternative| alternative.operator(own).opening.is_some();
        // Levels with the same operators are one routine.
        let tail_levels: Vec<u16> = rule.alternatives.iter().filter(extends).map(|tail| tail.level).collect();
        let first_tail = |level: u16| tail_levels.partition_point(|&tail| tail < level);
        let mut levels = BTreeMap::from([(0, own)]);

        let (mut operands, mut tails) = (Vec::new(), Vec::new());
        for alternative in &rule.alternatives {
            let operator = alternative.operator(own);
            let mut items = operator.middle.to_vec();
            if let Some(mut closing) = operator.closing.cloned() {
                let tighter = operator.opening.is_some() && alternative.associativity != Associativity::Right;
                let level = *levels.entry(first_tail(alternative.level + u16::from(tighter))).or_insert_with(|| {
                    let helper = self.helper(false, Expr::sequence([]));
                    self.routines[helper] = self.routines[own].clone();
                    helper
                });
                retarget(&mut closing, level);
                items.push(closing);
            }
            if operator.opening.is_some() {
                let items = Expr::sequence(items.into_iter().map(|item| self.expand(item)).collect::<Vec<_>>());
                tails.push((alternative, self.shareable(items)));
            } else {
                operands.push(self.headed(alternative, items));
            }
        }
        let operand = self.helper(false, Expr::choice(operands));

        for (&from, &level) in &levels {
            let reachable = &tails[from..];
            let finished = reachable.iter().map(|(alternative, items)| {
                let tail = self.tail(alternative, items.items().to_vec());
                Expr::sequence([tail].into_iter().chain(no_chain(alternative, reachable)))
            });
            let finished = finished.collect();
            self.routines[level].body = extend(call(operand), finished);
        }
        self.routines[own].body.clone()
    }
}

fn retarget(operand: &mut Expr, level: usize) {
    match &mut operand.form {
        Form::Call(callee, _) => *callee = level,
        _ => operand.children_mut().for_each(|inner| retarget(inner, level)),
    }
}

/// After a `none` operator: an error if the next operator to match is of the same level.
fn no_chain(alternative: &Alternative, tails: &[(&Alternative, Expr)]) -> Option<Expr> {
    let choice = |order| {
        let tails = tails.iter().filter(|(other, _)| other.level.cmp(&alternative.level) == order);
        Box::new(Expr::choice(tails.map(|(_, items)| items.clone())))
    };
    (alternative.associativity == Associativity::None).then(|| {
        let (same, looser) = (choice(std::cmp::Ordering::Equal), choice(std::cmp::Ordering::Less));
        Form::Forbid(Box::new(Expr::sequence([Form::Ahead(same).into(), Form::Not(looser).into()]))).into()
    })
}
