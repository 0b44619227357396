//! Finds a count such as `x{2}` in a rule, which reads as an action and would be ignored in silence.

use felys_diagnostic::Diagnostic;

use crate::syntax::ast::Declaration;

pub(super) fn check(declaration: &Declaration, errors: &mut Vec<Diagnostic>) {
    let untyped = declaration.as_rule().filter(|rule| rule.output.is_none());
    for alternative in untyped.into_iter().flat_map(|rule| &rule.alternatives) {
        let Some(action) = alternative.action.as_ref().filter(|action| action.span.start == alternative.term.span.end)
        else {
            continue;
        };
        if action.text.contains(|c: char| c.is_ascii_digit())
            && action.text.chars().all(|c| c.is_ascii_digit() || c == ',' || c == ' ')
        {
            let error = Diagnostic::error("grammar-syntax", "only a lexeme can have a count", action.span.clone());
            errors.push(error.with_help("in a rule, write the item out that many times, as in `x x x?`"));
        }
    }
}
