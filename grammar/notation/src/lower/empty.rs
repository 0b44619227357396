//! Finds loops that could go round without taking a token.

use felys_compile::rules::{Components, Expr, Form, Set};
use felys_diagnostic::Diagnostic;

use super::TokenKind;

pub(super) fn check(bodies: &[Expr], kinds: &[TokenKind], errors: &mut Vec<Diagnostic>) {
    let empty = Empty { kinds, all: (0..=kinds.len()).collect() };
    let calls: Vec<Vec<usize>> = bodies.iter().map(Expr::calls).collect();
    let rules = Components::solve(&calls, Set::default(), |rule, known: &[Set]| empty.before(&bodies[rule], known));
    for body in bodies {
        body.each(&mut |expr| {
            if matches!(expr.form, Form::Star(_) | Form::Plus(..)) && !empty.before_all(expr, &rules).is_empty() {
                let message = "this repeats something that can match no tokens";
                errors.push(
                    Diagnostic::error("empty-loop", message, expr.span.clone())
                        .with_label("this would loop for ever")
                        .with_help("make what is repeated take at least one token"),
                );
            }
        });
    }
}

struct Empty<'a> {
    kinds: &'a [TokenKind],
    /// Every terminal, and last the end of the input.
    all: Set,
}

impl Empty<'_> {
    /// The terminals before which an expression may match nothing. So `!EOF row` never does, if `row` does so only at
    /// the end of the input.
    fn before(&self, expr: &Expr, rules: &[Set]) -> Set {
        match &expr.form {
            Form::Token(..) => Set::default(),
            Form::End => Set::single(self.kinds.len()),
            Form::Call(rule, _) => rules[*rule].clone(),
            Form::Sequence(_) => self.before_all(expr, rules),
            Form::Choice(options) => options.iter().fold(Set::default(), |all, one| all.or(&self.before(one, rules))),
            Form::Plus(item, _) | Form::Required(item, _) => self.before(item, rules),
            Form::Ahead(item) => self.deciding(item).unwrap_or_else(|| self.all.clone()),
            Form::Not(item) => self.all.without(&self.deciding(item).unwrap_or_default()),
            _ => self.all.clone(),
        }
    }

    /// Those before which all its children may.
    fn before_all(&self, expr: &Expr, rules: &[Set]) -> Set {
        expr.children().fold(self.all.clone(), |all, child| all.and(&self.before(child, rules)))
    }

    /// The terminals before which an expression matches, if the next scanned token alone decides that.
    fn deciding(&self, expr: &Expr) -> Option<Set> {
        match &expr.form {
            Form::Token(set, _) if set.iter().all(|terminal| !self.kinds[terminal].contextual) => Some(set.clone()),
            Form::End => Some(Set::single(self.kinds.len())),
            Form::Sequence(items) if items.is_empty() => Some(self.all.clone()),
            Form::Sequence(items) if items.len() == 1 => self.deciding(&items[0]),
            Form::Choice(options) => {
                options.iter().try_fold(Set::default(), |all, one| Some(all.or(&self.deciding(one)?)))
            }
            _ => None,
        }
    }
}
