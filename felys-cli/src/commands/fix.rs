//! `felys parse --fix`: makes the fixes of a text's errors.

use felys_grammar::{Diagnostic, Parser, apply_fixes};
use felys_peg::MAX_ERRORS;

use super::batch::Examined;

/// The fixed text with the errors that it still has, or only the errors if fixing removes none.
pub fn fix(parser: Parser<'_>, source: &str) -> Examined {
    let errors = |text: &str| parser.parse(text).diagnostics().to_vec();
    let mut examined = Examined::new(None, errors(source));
    // Each round gets past as many errors as one run reports.
    loop {
        let (text, before) = (examined.fixed.as_deref().unwrap_or(source), &examined.diagnostics);
        let fixed = apply_fixes(text, before);
        if fixed == text {
            return examined;
        }
        let after = errors(&fixed);
        let unread_before = unread(text, before);
        if (unread(&fixed, &after), after.len()) >= (unread_before, before.len()) {
            return examined;
        }
        (examined.fixed, examined.diagnostics) = (Some(fixed), after);
        if unread_before == 0 {
            return examined;
        }
    }
}

/// How many bytes lie beyond the limit of errors.
fn unread(text: &str, errors: &[Diagnostic]) -> usize {
    errors.get(MAX_ERRORS).map_or(0, |limit| text.len() - limit.span.start)
}
