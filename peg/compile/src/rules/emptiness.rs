//! What can match without taking a token, and so which calls are made before one is taken.

use super::{Components, Expr, Form, Rule};

/// For each rule, whether it may match no tokens.
pub struct Emptiness(Vec<bool>);

impl Emptiness {
    /// Analyses the bodies of all rules.
    pub fn new(bodies: &[&Expr]) -> Self {
        Self::of_choices(&Vec::from_iter(bodies.iter().map(std::slice::from_ref)))
    }

    /// Analyses rules as they are written, and finds their cycles of left recursion.
    pub fn with_cycles(rules: &[Rule]) -> (Self, Components) {
        let choices =
            Vec::from_iter(rules.iter().map(|rule| Vec::from_iter(rule.alternatives.iter().map(|it| &it.expr))));
        let choices = Vec::from_iter(choices.iter().map(Vec::as_slice));
        let emptiness = Self::of_choices(&choices);
        let cycles = emptiness.cycles(&choices);
        (emptiness, cycles)
    }

    fn of_choices(choices: &[&[&Expr]]) -> Self {
        let calls = choices.iter().map(|choice| choice.iter().flat_map(|expr| expr.calls()).collect());
        let is_nullable = |rule: usize, known: &[bool]| choices[rule].iter().any(|expr| nullable(expr, known));
        Self(Components::solve(&calls.collect::<Vec<_>>(), false, is_nullable))
    }

    /// Whether it may match no tokens.
    pub fn is_nullable(&self, expr: &Expr) -> bool {
        nullable(expr, &self.0)
    }

    /// The calls that these items may make before they have taken a token, lookaheads included.
    pub fn left_calls<'a>(&self, items: &'a [Expr]) -> Vec<(usize, &'a Expr)> {
        let mut calls = Vec::new();
        items.iter().all(|item| self.collect_left_calls(item, &mut calls));
        calls
    }

    /// Returns whether the expression may match no tokens.
    fn collect_left_calls<'a>(&self, expr: &'a Expr, calls: &mut Vec<(usize, &'a Expr)>) -> bool {
        match &expr.form {
            Form::Call(rule, _) => calls.push((*rule, expr)),
            Form::Choice(options) => return options.iter().filter(|it| self.collect_left_calls(it, calls)).count() > 0,
            Form::Sequence(items) => return items.iter().all(|item| self.collect_left_calls(item, calls)),
            _ => _ = expr.children().all(|child| self.collect_left_calls(child, calls)),
        }
        self.is_nullable(expr)
    }

    /// The cycles of left recursion among these bodies.
    pub fn left_recursion(&self, bodies: &[&Expr]) -> Components {
        self.cycles(&Vec::from_iter(bodies.iter().map(std::slice::from_ref)))
    }

    fn cycles(&self, choices: &[&[&Expr]]) -> Components {
        let callees = |choice: &&[&Expr]| {
            let mut calls = Vec::new();
            choice.iter().for_each(|expr| _ = self.collect_left_calls(expr, &mut calls));
            calls.into_iter().map(|(rule, _)| rule).collect()
        };
        Components::new(&choices.iter().map(callees).collect::<Vec<_>>())
    }
}

fn nullable(expr: &Expr, rules: &[bool]) -> bool {
    match &expr.form {
        Form::Token(..) | Form::Contextual { .. } => false,
        Form::Call(rule, _) => rules[*rule],
        Form::Sequence(items) => items.iter().all(|item| nullable(item, rules)),
        // An option ends in the empty sequence.
        Form::Choice(items) => items.iter().rev().any(|item| nullable(item, rules)),
        Form::Plus(item, _) | Form::Required(item, _) | Form::Offside(item) => nullable(item, rules),
        _ => true,
    }
}
