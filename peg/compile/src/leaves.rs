//! Finds the calls whose result the next two tokens decide: one node of one token.
//!
//! About half of all expressions are a lone name or number, and each goes down a whole ladder of rules and back up.
//! Where the token after it is none that any of those rules could go on with, an engine can make the node at once.

use std::collections::HashMap;

use felys_tables::ids::{FieldId, ShapeId};

use crate::Plan;
use crate::rules::{Expr, Form, Set};

/// A ladder of more calls than this is not followed, so that the stack stays small.
const MAX_DEPTH: usize = 24;
/// The most terminals that are tried. Those of a grammar's first alternatives are most often its names and numbers.
const MAX_TERMINALS: usize = 24;
/// The fewest terminals before which a leaf must hold.
const MIN_FOLLOWERS: usize = 4;

/// The leaves of one routine.
#[derive(Clone, Debug, Default)]
pub struct Leaves {
    /// Each terminal that makes one, with the shape of its node.
    pub shapes: Vec<(usize, ShapeId)>,
    /// The terminals after which the routine must be run all the same.
    pub unless_before: Set,
}

/// What an expression does, given the first terminal, and that the second is in no set that it tests for.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    Fails,
    /// It has matched and taken no token.
    Empty,
    /// The first token has been taken, with this result.
    Took(Taken),
}

#[derive(Clone, Copy, PartialEq)]
enum Taken {
    /// It has no field and is in no node yet.
    Bare,
    Leaf(ShapeId),
    /// It has a field, or more than one node.
    Other,
}

pub(super) fn find(plan: &Plan) -> Vec<Leaves> {
    let mut terminals = Vec::new();
    for routine in &plan.routines {
        routine.body.each(&mut |expr| {
            if let [guards @ .., token, Expr { form: Form::Finish { .. }, .. }] = expr.items()
                && let Form::Token(set, FieldId::NONE) = &token.form
                && guards.iter().all(Expr::is_guard)
            {
                // Soft keywords come after their kinds, and are rare.
                let new: Vec<usize> = set.iter().take(2).filter(|terminal| !terminals.contains(terminal)).collect();
                terminals.extend(new.into_iter().take(MAX_TERMINALS.saturating_sub(terminals.len())));
            }
        });
    }
    let mut all = vec![Leaves::default(); plan.routines.len()];
    for terminal in terminals {
        let mut run = Run { plan, terminal, known: HashMap::new(), depth: 0 };
        for (routine, leaves) in all.iter_mut().enumerate().filter(|&(routine, _)| !plan.routines[routine].inline) {
            if let Some((Step::Took(Taken::Leaf(shape)), tested)) = run.routine(routine)
                // One that holds before hardly any token would spoil the others.
                && plan.analysis.all.without(&tested).iter().count() >= MIN_FOLLOWERS
            {
                leaves.shapes.push((terminal, shape));
                leaves.unless_before = leaves.unless_before.or(&tested);
            }
        }
    }
    all
}

/// Runs routines on one first terminal. `None` is a result that cannot be told.
struct Run<'a> {
    plan: &'a Plan,
    terminal: usize,
    /// Each routine's result, with the terminals that it tests the second token for.
    known: HashMap<usize, Option<(Step, Set)>>,
    depth: usize,
}

impl Run<'_> {
    fn routine(&mut self, index: usize) -> Option<(Step, Set)> {
        let routine = &self.plan.routines[index];
        if !self.plan.analysis.can_start(index, self.terminal) {
            return Some((Step::Fails, Set::default()));
        }
        if let Some(known) = self.known.get(&index) {
            return known.clone();
        }
        let mut tested = Set::default();
        self.depth += 1;
        let step =
            (!routine.cyclic && self.depth < MAX_DEPTH).then(|| self.expr(&routine.body, Step::Empty, &mut tested));
        self.depth -= 1;
        let result = step.flatten().map(|step| (step, tested));
        self.known.insert(index, result.clone());
        result
    }

    /// The state after an expression, given that before it.
    fn expr(&mut self, expr: &Expr, before: Step, tested: &mut Set) -> Option<Step> {
        if before != Step::Empty && self.needs_second_token(expr.items(), tested) {
            return Some(Step::Fails);
        }
        match &expr.form {
            Form::Token(set, _) | Form::Contextual { next: set, .. } if !set.contains(self.terminal) => {
                Some(Step::Fails)
            }
            Form::Token(_, FieldId::NONE) => Some(Step::Took(Taken::Bare)),
            Form::Call(callee, field) if before == Step::Empty => {
                let (step, more) = self.routine(*callee)?;
                *tested = tested.or(&more);
                Some(if *field != FieldId::NONE && matches!(step, Step::Took(_)) {
                    Step::Took(Taken::Other)
                } else {
                    step
                })
            }
            Form::Token(..) => Some(Step::Took(Taken::Other)),
            Form::Sequence(items) => items.iter().enumerate().try_fold(before, |step, (index, item)| match step {
                Step::Fails => Some(step),
                Step::Took(_) if self.needs_second_token(&items[index..], tested) => Some(Step::Fails),
                _ => self.expr(item, step, tested),
            }),
            Form::Choice(options) => options
                .iter()
                .map(|it| self.expr(it, before, tested))
                .find(|step| *step != Some(Step::Fails))
                .unwrap_or(Some(Step::Fails)),
            Form::Star(item) | Form::Extend(item) => {
                (self.expr(item, before, tested)? == Step::Fails).then_some(before)
            }
            Form::Ahead(item) | Form::Not(item) => {
                let matches = self.expr(item, before, tested)? != Step::Fails;
                Some(if matches == matches!(expr.form, Form::Ahead(_)) { before } else { Step::Fails })
            }
            Form::Required(item, _) => self.expr(item, before, tested).filter(|&step| step != Step::Fails),
            Form::Finish { shape, .. } => match before {
                Step::Took(Taken::Bare) => Some(Step::Took(Taken::Leaf(*shape))),
                Step::Took(_) => Some(Step::Took(Taken::Other)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the items cannot match without taking the second token. They then fail, unless it is one to test for.
    fn needs_second_token(&self, items: &[Expr], tested: &mut Set) -> bool {
        let analysis = &self.plan.analysis;
        let needs = !items.iter().all(|item| analysis.is_nullable(item));
        if needs {
            *tested = tested.or(&analysis.start_of_all(items).acts);
        }
        needs
    }
}
