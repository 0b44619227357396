//! What a message says was expected where an expression failed to start.
//!
//! Dispatch skips alternatives without running them, so each test carries this list. Its members are
//! the numbers of [`Expectation`]s.

use felys_tables::Expectation;

use crate::Plan;
use crate::rules::{Components, Expr, Form, Set};

pub(super) struct Expectations<'a> {
    plan: &'a Plan,
    routines: Vec<Set>,
}

impl<'a> Expectations<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let calls = plan.routines.iter().map(|routine| {
            plan.analysis.left_calls(routine.body.items()).into_iter().map(|(callee, _)| callee).collect()
        });
        let routines = Components::solve(&calls.collect::<Vec<_>>(), Set::default(), |index, known| {
            let routine = &plan.routines[index];
            if routine.described {
                Set::single(Expectation::Rule(routine.rule).number(plan.analysis.end + 1))
            } else {
                expected(plan, &routine.body, known)
            }
        });
        Self { plan, routines }
    }

    pub(super) fn of(&self, expr: &Expr) -> Set {
        expected(self.plan, expr, &self.routines)
    }
}

fn expected(plan: &Plan, expr: &Expr, routines: &[Set]) -> Set {
    let (analysis, width) = (&plan.analysis, plan.analysis.end + 1);
    let through = |items: &[Expr], goes_on: &dyn Fn(&Expr) -> bool| {
        let reach = items.iter().position(|item| !goes_on(item)).map_or(items.len(), |index| index + 1);
        items[..reach].iter().fold(Set::default(), |all, item| all.or(&expected(plan, item, routines)))
    };
    match &expr.form {
        Form::Token(terminals, _) | Form::Contextual { terminals, .. } => terminals.clone(),
        Form::LineBreak(true) => Set::single(Expectation::LineBreak.number(width)),
        Form::End => Set::single(analysis.end),
        Form::Call(routine, _) => routines[*routine].clone(),
        Form::Sequence(items) => match items.first().map(|first| &first.form) {
            // What a lookahead lets through is all that could have come.
            Some(Form::Ahead(inner)) if matches!(inner.form, Form::Token(..)) => expected(plan, inner, routines),
            _ => through(items, &|item| {
                analysis.is_nullable(item) && !matches!(item.form, Form::End | Form::LineBreak(true))
            }),
        },
        Form::Choice(alternatives) => through(alternatives, &|_| true),
        Form::Star(item) | Form::Plus(item, _) | Form::Required(item, _) | Form::Offside(item) => {
            expected(plan, item, routines)
        }
        Form::Extend(item) => {
            let as_operator = |number| match Expectation::numbered(number, width) {
                Expectation::Terminal(terminal) => Expectation::Operator(terminal).number(width),
                _ => number,
            };
            expected(plan, item, routines).iter().map(as_operator).collect()
        }
        Form::Touch | Form::LineBreak(false) | Form::InColumn | Form::Note(_) | Form::Same(_) => Set::default(),
        Form::Ahead(_) | Form::Not(_) | Form::Forbid(_) | Form::Finish { .. } => Set::default(),
    }
}
