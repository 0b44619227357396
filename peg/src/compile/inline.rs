//! Replaces calls by the bodies they call.
//!
//! A node takes everything since its routine began, so a body that makes nodes may move only to the very
//! start of another. That is where a ladder of rules calls its next rung, and it turns the ladder into
//! one operand and a run of loops, as with `@(precedence)`.

use super::{Plan, Routine};
use crate::ids::FieldId;
use crate::rules::{Components, Expr, Form, Rule};

/// A body up to this size is inlined wherever it may be.
const SMALL: usize = 24;
/// A routine takes in what it passes through until it has grown by this much.
const GROWTH: usize = 320;

pub(super) fn inline(plan: &mut Plan, rules: &[Rule]) {
    plan.routines.iter_mut().for_each(|routine| tidy(&mut routine.body, true));
    let edges = plan.routines.iter().map(|routine| {
        let inline_calls = routine.body.calls().into_iter().filter(|&callee| plan.routines[callee].inline);
        plan.analysis
            .left_calls(routine.body.items())
            .into_iter()
            .map(|(callee, _)| callee)
            .chain(inline_calls)
            .collect()
    });
    for index in Components::new(&edges.collect::<Vec<_>>()).order {
        let mut body = plan.routines[index].body.clone();
        let host = &plan.routines[index];
        let passing = rules[host.rule].alternatives.iter().filter(|alternative| !alternative.makes_node);
        let passes = passing.flat_map(|alternative| alternative.expr.calls()).collect();
        Inliner { routines: &plan.routines, rules: plan.rules, host, passes, room: GROWTH }.visit(&mut body, true);
        tidy(&mut body, host.inline);
        plan.routines[index].body = body;
    }
}

struct Inliner<'a> {
    routines: &'a [Routine],
    rules: usize,
    host: &'a Routine,
    /// The rules that the host passes through.
    passes: Vec<usize>,
    room: usize,
}

impl Inliner<'_> {
    fn visit(&mut self, expr: &mut Expr, leading: bool) {
        if let Form::Call(callee, field) = expr.form {
            if let Some(body) = self.body_for(callee, field, leading) {
                *expr = body;
            }
            return;
        }
        let (choice, sequence) = (matches!(expr.form, Form::Choice(_)), matches!(expr.form, Form::Sequence(_)));
        for (index, child) in expr.children_mut().enumerate() {
            self.visit(child, leading && (choice || sequence && index == 0));
        }
    }

    fn body_for(&mut self, index: usize, field: FieldId, leading: bool) -> Option<Expr> {
        let callee = &self.routines[index];
        // A message finds a description on the stack, where the outermost at a position hides the others.
        if callee.memo
            || callee.cyclic
            || callee.body.has_notes()
            || callee.described && !(leading && self.host.described)
        {
            return None;
        }
        let mut makes_nodes = false;
        callee.body.each(&mut |expr| makes_nodes |= matches!(expr.form, Form::Finish { .. }));
        let movable =
            callee.inline && !makes_nodes || !callee.inline && leading && field == FieldId::NONE && !self.host.inline;
        let size = callee.body.size();
        let rung = !callee.inline && (self.passes.contains(&index) || index >= self.rules);
        if !movable || size > SMALL && !rung {
            return None;
        }
        self.room = self.room.checked_sub(size)?;
        let mut body = callee.body.clone();
        body.name(field);
        Some(body)
    }
}

/// Flattens, and drops what has no effect: the end of an alternative that makes no node, and the
/// marks that keep a caller's field off separators, where no caller's field can reach.
fn tidy(expr: &mut Expr, inline: bool) {
    expr.children_mut().for_each(|child| tidy(child, inline));
    *expr = match std::mem::replace(&mut expr.form, Form::End) {
        Form::Finish { node: false, .. } => Expr::sequence([]),
        Form::Token(set, FieldId::SEPARATOR) if !inline => Form::Token(set, FieldId::NONE).into(),
        Form::Call(callee, FieldId::SEPARATOR) if !inline => Form::Call(callee, FieldId::NONE).into(),
        Form::Sequence(items) => Expr::sequence(items),
        Form::Choice(alternatives) => merge_tokens(Expr::choice(alternatives)),
        other => other.into(),
    };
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
