//! What rules and lexemes alike need to know of the names that they use.

use std::cell::Cell;
use std::collections::HashSet;

use indexmap::IndexMap;

use super::expr::{Expr, NEVER};
use super::read::Rule;

/// How deep a name is replaced by its body, and how often in all. Past either, that part matches nothing.
pub(super) const DEPTH: usize = 12;
const EXPANSIONS: usize = 20_000;

/// The bodies of the parser rules, or those of the lexer rules.
pub(super) struct Definitions {
    pub bodies: IndexMap<String, Expr>,
    nullable: HashSet<String>,
    expansions: Cell<usize>,
}

impl Definitions {
    pub fn new<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> Self {
        let bodies = rules.into_iter().map(|rule| (rule.name.clone(), rule.body())).collect();
        let all = Self { bodies, nullable: HashSet::new(), expansions: Cell::new(EXPANSIONS) };
        Self { nullable: all.nullable(false), ..all }
    }

    /// The least set of names that has each whose body passes a test, which is given the set.
    pub fn closure(&self, test: impl Fn(&Expr, &HashSet<String>) -> bool) -> HashSet<String> {
        let mut found = HashSet::new();
        loop {
            let count = found.len();
            // Most rules use those that come after them.
            for (name, body) in self.bodies.iter().rev() {
                found.extend((!found.contains(name) && test(body, &found)).then(|| name.clone()));
            }
            if found.len() == count {
                return found;
            }
        }
    }

    /// The names that can match without taking anything, at the end of the input or else anywhere.
    pub fn nullable(&self, at_end: bool) -> HashSet<String> {
        self.closure(|body, known| body.is_nullable(&|leaf| is_among(leaf, known) || at_end && *leaf == Expr::End))
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        expr.is_nullable(&|leaf| is_among(leaf, &self.nullable))
    }

    /// The body of a name, to be written in its place.
    pub fn expand(&self, name: &str, depth: usize) -> Option<&Expr> {
        self.expansions.set(self.expansions.get().checked_sub(1)?);
        self.bodies.get(name).filter(|_| depth < DEPTH)
    }

    /// What an expression matches, but for the empty text.
    pub fn non_empty(&self, expr: &Expr, depth: usize) -> Expr {
        match expr {
            _ if !self.is_nullable(expr) => expr.clone(),
            Expr::Name(name, _) => self.expand(name, depth).map_or(NEVER, |body| self.non_empty(body, depth + 1)),
            Expr::Repeat { item, suffix: '?', .. } => self.non_empty(item, depth),
            Expr::Repeat { item, is_lazy, .. } => self.non_empty(item, depth).repeated('+', *is_lazy),
            Expr::Sequence(items) => Expr::choice((0..items.len()).map(|first| {
                Expr::sequence(
                    [self.non_empty(&items[first], depth)].into_iter().chain(items[first + 1..].iter().cloned()),
                )
            })),
            Expr::Literal { .. } | Expr::Not(_) => NEVER,
            _ => expr.map(|child| self.non_empty(child, depth)),
        }
    }
}

pub(super) fn is_among(expr: &Expr, names: &HashSet<String>) -> bool {
    matches!(expr, Expr::Name(name, _) if names.contains(name))
}
