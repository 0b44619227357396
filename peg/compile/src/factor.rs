//! Left factoring: `a b / a c` becomes `a (b / c)`.
//!
//! It is always valid, because `a` matches the same way each time it is tried at one position.

use std::mem::{replace, take};

use crate::rules::{Expr, Form};

/// Factoring nests choices, and the later passes recurse over them.
const MAX_NESTING: usize = 16;

pub(super) fn factor(expr: &mut Expr) {
    expr.children_mut().for_each(factor);
    match replace(&mut expr.form, Form::End) {
        Form::Choice(alternatives) => {
            *expr = choice(alternatives.into_iter().map(Expr::into_items).collect(), MAX_NESTING)
        }
        Form::Sequence(items) => *expr = Expr::sequence(items),
        other => expr.form = other,
    }
}

fn choice(mut alternatives: Vec<Vec<Expr>>, nesting: usize) -> Expr {
    let groups =
        alternatives.chunk_by_mut(|left, right| nesting > 0 && !left.is_empty() && left.first() == right.first());
    Expr::choice(groups.map(|group| {
        if let [only] = group {
            return Expr::sequence(take(only));
        }
        let is_shared = |&index: &usize| group[1..].iter().all(|other| other.get(index) == group[0].get(index));
        let shared = (0..group[0].len()).take_while(is_shared).count();
        let rests = choice(group.iter_mut().map(|items| items.split_off(shared)).collect(), nesting - 1);
        Expr::sequence(group[0].drain(..).chain([rests]))
    }))
}
