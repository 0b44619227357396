//! Chooses the routines that are always memoised: those that backtracking is likely to enter twice at one position.
//!
//! That happens where two things are tried one after the other and begin alike. In `target '=' expr / expr`, if both
//! `target` and `expr` begin by calling `primary`, then `primary` is chosen. A miss costs only time, as the machine
//! memoises everything once it has done too much work.

use std::collections::BTreeMap;

use crate::Plan;
use crate::rules::{Components, Expr, Form, Set};

/// How many plain tokens the search looks past, as in `'(' expr ',' … / '(' expr ')'`.
const LOOK_PAST: u8 = 2;
/// How many later alternatives or items each is compared with.
const NEARBY: usize = 8;
/// The search gives up after this many calls, so that a huge grammar still loads quickly.
const MAX_VISITS: usize = 200_000;

pub(super) fn choose(plan: &mut Plan) {
    let calls: Vec<Vec<usize>> = plan.routines.iter().map(|routine| routine.body.calls()).collect();
    let recursive = Components::new(&calls).cyclic;
    // Only a routine that can nest makes repeated work multiply.
    let costly = Components::solve(&calls, false, |routine, known| {
        recursive[routine] || calls[routine].iter().any(|&callee| known[callee])
    });

    let mut search = Search { plan, costly: &costly, chosen: Vec::new(), visits: 0 };
    for (routine, calls) in plan.routines.iter().zip(&calls) {
        routine.body.each(&mut |expr| search.compare_retries(expr));
        // Each round of a left recursion makes its calls again.
        if routine.cyclic {
            search.chosen.extend(calls.iter().filter(|&&callee| costly[callee] && !plan.routines[callee].cyclic));
        }
    }
    for routine in search.chosen {
        plan.routines[routine].memo = true;
    }
}

/// The tokens between the start of an expression and a call in it. Two calls with equal leads are likely to be made at
/// the same position.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    tokens: u8,
    /// A terminal of the second token. The first needs none, as both expressions are known to take it.
    second: Option<usize>,
}

/// The routines that are called near the start of an expression, however many rules down, by their lead.
type EarlyCalls = BTreeMap<Lead, Set>;

struct Search<'a> {
    plan: &'a Plan,
    costly: &'a [bool],
    chosen: Vec<usize>,
    visits: usize,
}

impl<'a> Search<'a> {
    /// Looks at the places in an expression where one thing is tried and another may follow at the same position.
    fn compare_retries(&mut self, expr: &'a Expr) {
        let analysis = &self.plan.analysis;
        match &expr.form {
            Form::Choice(alternatives) => {
                let branches = analysis.branches(alternatives, &analysis.all);
                for (index, branch) in branches.iter().enumerate().filter(|(_, branch)| branch.backtracks) {
                    let later = branches[index + 1..].iter().filter(|later| !later.on.and(&branch.on).is_empty());
                    later.take(NEARBY).for_each(|later| self.choose_shared(branch.expr, later.expr.items()));
                }
            }
            Form::Sequence(items) => {
                for (index, item) in items.iter().enumerate().filter(|(_, item)| analysis.is_nullable(item)) {
                    self.choose_shared(item, &items[index + 1..]);
                }
            }
            _ => {}
        }
    }

    /// Chooses the outermost routines that both `first` and `second` begin with.
    fn choose_shared(&mut self, first: &'a Expr, second: &'a [Expr]) {
        let analysis = &self.plan.analysis;
        let tried_on = |expr: &Expr| match &expr.form {
            Form::Ahead(inner) | Form::Not(inner) => analysis.start(inner).acts,
            _ => analysis.start(expr).acts,
        };
        let second = &second[..second.len().min(NEARBY)];
        let reach = second.iter().position(|item| !analysis.is_nullable(item)).map_or(second.len(), |index| index + 1);
        let is_costly = |items: &[Expr]| items.iter().any(|item| self.has_costly_call(item));
        if !is_costly(first.items()) || !is_costly(second) {
            return;
        }
        let overlap =
            second[..reach].iter().fold(Set::default(), |all, item| all.or(&tried_on(item))).and(&tried_on(first));
        if !overlap.is_empty() {
            let earlier = self.early_calls(first.items(), &overlap, &EarlyCalls::new());
            let later = self.early_calls(if earlier.is_empty() { &[] } else { second }, &overlap, &earlier);
            for (lead, routines) in &later {
                earlier.get(lead).into_iter().for_each(|others| self.chosen.extend(routines.and(others).iter()));
            }
        }
    }

    fn has_costly_call(&self, expr: &Expr) -> bool {
        matches!(expr.form, Form::Call(routine, _) if self.costly[routine])
            || expr.children().any(|child| self.has_costly_call(child))
    }

    /// The costly calls near the start of `items` on a terminal in `on`, without looking inside those in `stop`.
    fn early_calls(&mut self, items: &'a [Expr], on: &Set, stop: &EarlyCalls) -> EarlyCalls {
        let analysis = &self.plan.analysis;
        let (mut found, mut pending) = (EarlyCalls::new(), vec![(items, Lead::default())]);
        while let Some((items, mut lead)) = pending.pop().filter(|_| self.visits < MAX_VISITS) {
            self.visits += 1;
            for item in items {
                let can_come = || lead.tokens > 0 || !analysis.viable(item).and(on).is_empty();
                match item.form {
                    Form::Token(ref terminals, _) | Form::Contextual { ref terminals, .. } => {
                        if lead.tokens < LOOK_PAST && can_come() {
                            lead = Lead {
                                tokens: lead.tokens + 1,
                                second: terminals.iter().next().filter(|_| lead.tokens > 0),
                            };
                            continue;
                        }
                    }
                    Form::Call(routine, _) => {
                        let has = |calls: &EarlyCalls| calls.get(&lead).is_some_and(|known| known.contains(routine));
                        if self.costly[routine] && !has(&found) && can_come() {
                            found.entry(lead).or_default().insert(routine);
                            pending.extend((!has(stop)).then(|| (self.plan.routines[routine].body.items(), lead)));
                        }
                    }
                    _ => pending.extend(item.children().map(|child| (child.items(), lead))),
                }
                if !analysis.is_nullable(item) {
                    break;
                }
            }
        }
        found
    }
}
