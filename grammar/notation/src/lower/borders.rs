//! Lets each grammar that is imported with `as` keep its own scanner.
//!
//! Where a rule names something of another module, it first crosses a *border* into that module's mode, and afterwards
//! crosses back. To the parser a border is a contextual token with no text, so backing up undoes it. It is not in the
//! tree, and so not in the rules that the schema and the lints see.

use std::borrow::Cow;

use felys_compile::rules::{Emptiness, Expr, FieldId, Form, Rule, Set};
use felys_diagnostic::Diagnostic;

use super::{Border, Model};
use crate::syntax::Document;

impl Model {
    /// The rules with their borders, as the parser runs them.
    pub fn rules_to_run(&self) -> Cow<'_, [Rule]> {
        let mut rules = Cow::Borrowed(&*self.rules);
        // The border that leads back comes first, and then the one into each module.
        if let Some(back) = self.kinds.iter().position(|kind| kind.border == Some(Border::Back)) {
            for rule in rules.to_mut() {
                let own = self.document.module_at(rule.span.start);
                rule.alternatives.iter_mut().for_each(|alternative| self.cross(&mut alternative.expr, own, back));
            }
        }
        rules
    }

    fn cross(&self, expr: &mut Expr, own: usize, back: usize) {
        match self.home(expr) {
            None => expr.children_mut().for_each(|child| self.cross(child, own, back)),
            Some(home) if home == own => {}
            Some(home) => {
                let border =
                    |terminal| Expr { form: Form::Token(Set::single(terminal), FieldId::NONE), ..expr.clone() };
                expr.form = Form::Sequence(vec![border(back + 1 + home), expr.clone(), border(back)]);
            }
        }
    }

    /// The module whose scanner makes the tokens of a call or a token, or of one with the marks of `NAME<field>`.
    fn home(&self, expr: &Expr) -> Option<usize> {
        let place = match &expr.form {
            Form::Call(rule, _) => &self.rules[*rule].span,
            // Modules share the kinds of their literals.
            Form::Token(terminals, _) => {
                let lexeme = self.kinds[terminals.iter().next()?].declaration;
                lexeme.map_or(&expr.span, |lexeme| &self.document.declarations[lexeme].span)
            }
            Form::Sequence(items) if matches!(items.first()?.form, Form::Note(_) | Form::Same(_)) => {
                return self.home(items.get(1)?);
            }
            _ => return None,
        };
        Some(self.document.module_at(place.start))
    }
}

/// Left recursion is found by position, and a border leads to another position.
pub(super) fn check(document: &Document, rules: &[Rule], errors: &mut Vec<Diagnostic>) {
    if document.modules.len() == 1 {
        return;
    }
    let (emptiness, cycles) = Emptiness::with_cycles(rules);
    let module = |rule: usize| document.module_at(rules[rule].span.start);
    for (own, rule) in rules.iter().enumerate().filter(|&(own, _)| cycles.cyclic[own]) {
        for (callee, call) in rule.alternatives.iter().flat_map(|one| emptiness.left_calls(one.expr.items())) {
            if cycles.of[callee] == cycles.of[own] && module(callee) > module(own) {
                let message = format!("`{}` is left-recursive by way of another grammar", rule.name);
                let error = Diagnostic::error("foreign-recursion", message, call.span.clone());
                errors.push(error.with_help("put a token before this, or write the recursion in one grammar"));
            }
        }
    }
}
