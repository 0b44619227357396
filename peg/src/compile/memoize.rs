//! Chooses the routines that are always memoised: those that backtracking is likely to enter twice
//! at one position. A miss costs only time, as the machine memoises everything once it has done too much work.

use std::collections::HashSet;

use super::Plan;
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
        routine.body.each(&mut |expr| search.site(expr));
        if routine.cyclic {
            search.chosen.extend(calls.iter().filter(|&&callee| costly[callee] && !plan.routines[callee].cyclic));
        }
    }
    for routine in search.chosen {
        plan.routines[routine].memo = true;
    }
}

/// The tokens before a call: how many, and the second one's first terminal.
type Past = (u8, Option<usize>);
/// A routine, and what comes before its call.
type Corner = (usize, Past);

struct Search<'a> {
    plan: &'a Plan,
    costly: &'a [bool],
    chosen: Vec<usize>,
    visits: usize,
}

impl<'a> Search<'a> {
    /// Looks at the places in an expression where one thing is tried and another may follow at the same position.
    fn site(&mut self, expr: &'a Expr) {
        let analysis = &self.plan.analysis;
        match &expr.form {
            Form::Choice(alternatives) => {
                let branches = analysis.branches(alternatives, &analysis.all);
                for (index, branch) in branches.iter().enumerate().filter(|(_, branch)| branch.backtracks) {
                    let later = branches[index + 1..].iter().filter(|later| !later.on.and(&branch.on).is_empty());
                    later.take(NEARBY).for_each(|later| self.share(branch.expr, later.expr.items()));
                }
            }
            Form::Sequence(items) => {
                for (index, item) in items.iter().enumerate().filter(|(_, item)| analysis.is_nullable(item)) {
                    self.share(item, &items[index + 1..]);
                }
            }
            _ => {}
        }
    }

    /// Chooses the outermost routines that both `first` and `second` begin with.
    fn share(&mut self, first: &'a Expr, second: &'a [Expr]) {
        let analysis = &self.plan.analysis;
        let tried = |expr: &Expr| match &expr.form {
            Form::Ahead(inner) | Form::Not(inner) => analysis.start(inner).acts,
            _ => analysis.start(expr).acts,
        };
        let second = &second[..second.len().min(NEARBY)];
        let reach = second.iter().position(|item| !analysis.is_nullable(item)).map_or(second.len(), |index| index + 1);
        let overlap = second[..reach].iter().fold(Set::default(), |all, item| all.or(&tried(item))).and(&tried(first));
        if !overlap.is_empty() {
            let earlier = self.corners(first.items(), &overlap, &HashSet::new());
            let shared = self.corners(second, &overlap, &earlier);
            self.chosen.extend(shared.intersection(&earlier).map(|&(routine, _)| routine));
        }
    }

    /// The costly calls near the start of `items` on a terminal in `on`, without looking inside those in `stop`.
    fn corners(&mut self, items: &'a [Expr], on: &Set, stop: &HashSet<Corner>) -> HashSet<Corner> {
        let mut found = HashSet::new();
        let mut pending = vec![(items, (0, None))];
        while let Some((items, mut past)) = pending.pop().filter(|_| self.visits < MAX_VISITS) {
            self.visits += 1;
            for item in items {
                match &item.form {
                    Form::Token(set, _) if past.0 < LOOK_PAST && (past.0 > 0 || !set.and(on).is_empty()) => {
                        past = (past.0 + 1, set.iter().next().filter(|_| past.0 > 0));
                        continue;
                    }
                    Form::Call(routine, _) => {
                        let viable = past.0 > 0 || !self.plan.analysis.viable(item).and(on).is_empty();
                        if self.costly[*routine]
                            && viable
                            && found.insert((*routine, past))
                            && !stop.contains(&(*routine, past))
                        {
                            pending.push((self.plan.routines[*routine].body.items(), past));
                        }
                    }
                    _ => pending.extend(item.children().map(|child| (child.items(), past))),
                }
                if !self.plan.analysis.is_nullable(item) {
                    break;
                }
            }
        }
        found
    }
}
