//! Proves that one expression leaves no input for another: wherever the second would match or raise an error,
//! the first does not fail.
//!
//! The question is undecidable, so the search is bounded, and "no" means only that it found no proof.

use std::cell::Cell;

use felys_compile::rules::{Components, Expr, Form, Set};

use super::{Facts, flatten};

/// How many expressions the search may look at, for one question and for one grammar.
const QUESTION_FUEL: usize = 4_000;
const GRAMMAR_FUEL: usize = 1_000_000;
/// The search recurses no deeper.
const DEPTH: usize = 40;

pub(super) struct Cover<'a> {
    facts: &'a Facts<'a>,
    /// For each rule, the next terminals on which it is sure not to fail.
    sure: Vec<Set>,
    fuel: Cell<usize>,
}

/// One question, about expressions in `rule`.
struct Search<'a> {
    cover: &'a Cover<'a>,
    rule: usize,
    /// The search gives up when the fuel is down to this.
    reserve: usize,
}

impl<'a> Cover<'a> {
    pub(super) fn new(facts: &'a Facts<'a>) -> Self {
        let calls: Vec<Vec<usize>> = facts.bodies.iter().map(Expr::calls).collect();
        let sure = Components::solve(&calls, Set::default(), |rule, known: &[Set]| {
            facts.analysis.sure_with(&facts.bodies[rule], &|callee| known[callee].clone())
        });
        Self { facts, sure, fuel: Cell::new(GRAMMAR_FUEL) }
    }

    /// The next terminals on which these items of a rule are sure not to fail. Raising an error is not failing.
    pub(super) fn sure(&self, rule: usize, items: &[&Expr]) -> Set {
        let call = |callee| if self.facts.reenters(rule, callee) { Set::default() } else { self.sure[callee].clone() };
        self.facts.analysis.sure_of_all(items.iter().copied(), &call)
    }

    /// The next terminals on which these items do anything but fail at once.
    pub(super) fn viable(&self, items: &[&Expr]) -> Set {
        self.facts.analysis.start_of_all(items.iter().copied()).viable()
    }

    pub(super) fn has_fuel(&self) -> bool {
        self.fuel.get() > 0
    }

    /// Whether `first` is sure not to fail wherever `second` would get anywhere.
    pub(super) fn covers(&'a self, rule: usize, first: &[&'a Expr], second: &[&'a Expr]) -> bool {
        let search = Search { cover: self, rule, reserve: self.fuel.get().saturating_sub(QUESTION_FUEL) };
        search.covers(first, second, 0)
    }
}

impl<'a> Search<'a> {
    fn covers(&self, first: &[&'a Expr], second: &[&'a Expr], depth: usize) -> bool {
        let cover = self.cover;
        if cover.fuel.get() <= self.reserve || depth > DEPTH {
            return false;
        }
        let cost: usize = first.iter().chain(second).map(|item| item.size()).sum();
        cover.fuel.set(cover.fuel.get().saturating_sub(1 + cost));

        let (first, second) = (flatten(first.iter().copied()), flatten(second.iter().copied()));
        let in_step = |&(one, other): &(&&Expr, &&Expr)| match (&one.form, &other.form) {
            (Form::Token(wide, _), Form::Token(narrow, _)) => narrow.is_subset(wide),
            _ => one == other,
        };
        let shared = first.iter().zip(&second).take_while(in_step).count();
        let (first, second) = (&first[shared..], &second[shared..]);

        let next = cover.viable(second);
        if next.is_subset(&cover.sure(self.rule, first)) {
            return true;
        }
        next.is_subset(&cover.viable(first))
            && (self.ways(second).is_some_and(|ways| ways.iter().all(|way| self.covers(first, way, depth + 1)))
                || self.attempts(first, &next).iter().any(|attempt| self.covers(attempt, second, depth + 1)))
    }

    /// What a choice or a call stands for. A left-recursive rule is not simply its body.
    fn alternatives(&self, expr: &'a Expr) -> Option<&'a [Expr]> {
        match &expr.form {
            Form::Choice(alternatives) => Some(alternatives),
            Form::Call(rule, _) if !self.cover.facts.cycles.cyclic[*rule] => Some(self.cover.facts.alternatives(*rule)),
            _ => None,
        }
    }

    /// Sequences of which one gets somewhere whenever these items do.
    fn ways(&self, items: &[&'a Expr]) -> Option<Vec<Vec<&'a Expr>>> {
        let (head, rest) = items.split_first()?;
        Some(match &head.form {
            Form::Plus(item, _) => vec![vec![item]],
            Form::Star(item) => vec![vec![item], rest.to_vec()],
            Form::Ahead(_) | Form::Not(_) | Form::Touch => vec![rest.to_vec()],
            _ => self.alternatives(head)?.iter().map(|alternative| [&[alternative], rest].concat()).collect(),
        })
    }

    /// Sequences of which any, by not failing before a terminal of `next`, shows that these items do not.
    fn attempts(&self, items: &[&'a Expr], next: &Set) -> Vec<Vec<&'a Expr>> {
        let Some((head, rest)) = items.split_first() else { return Vec::new() };
        let analysis = &self.cover.facts.analysis;
        let rest_is_sure = self.cover.sure(self.rule, rest) == analysis.all;
        let is_tried = |expr: &&Expr| !analysis.rivals_of(&analysis.viable(expr)).and(next).is_empty();
        match &head.form {
            Form::Required(item, _) => vec![[&[&**item], rest].concat()],
            Form::Plus(item, _) if rest_is_sure => vec![vec![item]],
            Form::Star(item) if !is_tried(&&**item) => vec![rest.to_vec()],
            _ => {
                // Where the rest can fail, it matters which alternative is taken.
                let tried = self.alternatives(head).into_iter().flatten().filter(is_tried);
                tried.take(if rest_is_sure { DEPTH } else { 1 }).map(|taken| [&[taken], rest].concat()).collect()
            }
        }
    }
}
