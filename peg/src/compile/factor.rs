//! Left factoring: `a b / a c` becomes `a (b / c)`.
//!
//! It is always valid, because `a` matches the same way each time it is tried at one position.

use crate::rules::{Expr, Form};

/// Factoring nests choices, and the later passes recurse over them.
const MAX_NESTING: usize = 16;

pub(super) fn factor(expr: &mut Expr) {
    expr.children_mut().for_each(factor);
    match std::mem::replace(&mut expr.form, Form::End) {
        Form::Choice(alternatives) => {
            *expr = choice(alternatives.into_iter().map(Expr::into_items).collect(), MAX_NESTING)
        }
        Form::Sequence(items) => *expr = Expr::sequence(items),
        other => expr.form = other,
    }
}

fn choice(alternatives: Vec<Vec<Expr>>, nesting: usize) -> Expr {
    let groups = alternatives.chunk_by(|left, right| nesting > 0 && !left.is_empty() && left.first() == right.first());
    Expr::choice(groups.map(|group| {
        let first = &group[0];
        let shared = (0..first.len())
            .take_while(|&index| group.iter().all(|other| other.get(index) == first.get(index)))
            .count();
        let rests = (group.len() > 1)
            .then(|| choice(group.iter().map(|items| items[shared..].to_vec()).collect(), nesting - 1));
        Expr::sequence(first[..shared].iter().cloned().chain(rests))
    }))
}
