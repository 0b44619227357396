//! Replaces calls by the bodies they call.
//!
//! A node takes everything since its routine began, so a body that makes nodes may move only to the very
//! start of another. That is where a ladder of rules calls its next rung, and it turns the ladder into
//! one operand and a run of loops, as with `@(precedence)`.

use felys_tables::ids::FieldId;

use crate::rules::{Components, Expr, Form, Rule, Set};
use crate::simplify::tidy;
use crate::{Plan, Routine};

/// A body up to this size is inlined wherever it may be.
const SMALL: usize = 24;
/// A routine takes in what it passes through until it has grown by this much.
const GROWTH: usize = 320;
/// A larger body than this moves only if it is passed through in one place, as copies would swell the program.
const COPIED: usize = 80;

pub(super) fn inline(plan: &mut Plan, rules: &[Rule]) {
    let edges = plan.routines.iter().map(|routine| {
        let inline_calls = routine.body.calls().into_iter().filter(|&callee| plan.routines[callee].inline);
        plan.analysis
            .left_calls(routine.body.items())
            .into_iter()
            .map(|(callee, _)| callee)
            .chain(inline_calls)
            .collect()
    });
    let mut passed = vec![0usize; plan.routines.len()];
    let passing =
        |rule: usize| rules[rule].alternatives.iter().filter(|it| !it.makes_node).flat_map(|it| it.expr.calls());
    (0..rules.len()).flat_map(passing).for_each(|callee| passed[callee] += 1);
    let mut outlines: Vec<Outline> = plan.routines.iter().map(|routine| Outline::of(&routine.body)).collect();
    for index in Components::new(&edges.collect::<Vec<_>>()).order {
        let mut body = std::mem::replace(&mut plan.routines[index].body, Form::End.into());
        // Its body has been taken out, so it cannot be copied into itself.
        outlines[index].stays = true;
        let host = &plan.routines[index];
        let passes = passing(host.rule.index()).collect();
        Inliner {
            routines: &plan.routines,
            outlines: &outlines,
            rules: plan.rules,
            host,
            passes,
            passed: &passed,
            room: GROWTH,
        }
        .visit(&mut body, true);
        tidy(&mut body, host.inline, &plan.analysis.all);
        outlines[index] = Outline::of(&body);
        plan.routines[index].body = body;
    }
}

/// What decides whether a body may move.
#[derive(Clone, Copy, Default)]
struct Outline {
    size: usize,
    makes_nodes: bool,
    /// Whether it has a meaning only in a call of its own, as one with notes has.
    stays: bool,
}

impl Outline {
    fn of(body: &Expr) -> Self {
        let mut outline = Self::default();
        body.each(&mut |expr| {
            outline.size += 1;
            outline.makes_nodes |= matches!(expr.form, Form::Finish { .. });
            outline.stays |= matches!(expr.form, Form::Note(_) | Form::Same(_));
        });
        outline
    }
}

struct Inliner<'a> {
    routines: &'a [Routine],
    outlines: &'a [Outline],
    rules: usize,
    host: &'a Routine,
    /// The rules that the host passes through.
    passes: Set,
    /// How many alternatives pass through each rule.
    passed: &'a [usize],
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
        let (callee, Outline { size, makes_nodes, stays }) = (&self.routines[index], self.outlines[index]);
        // A message finds a description on the stack, where the outermost at a position hides the others.
        if callee.memo || callee.cyclic || stays || callee.described && !(leading && self.host.described) {
            return None;
        }
        let movable =
            callee.inline && !makes_nodes || !callee.inline && leading && field == FieldId::NONE && !self.host.inline;
        let rung = !callee.inline && (self.passes.contains(index) || index >= self.rules);
        if !movable || size > SMALL && !rung || size > COPIED && self.passed[index] > 1 {
            return None;
        }
        self.room = self.room.checked_sub(size)?;
        let mut body = callee.body.clone();
        body.name(field);
        Some(body)
    }
}
