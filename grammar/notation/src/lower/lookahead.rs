//! The lookahead at the end of a lexeme's alternative. `concat` gives the pattern of a row of terms.

use felys_diagnostic::Diagnostic;
use felys_lexer::compile::Lookahead;
use felys_lexer::pattern::{CharSet, Pattern, Shape};

use crate::syntax::ast::{Form, Lexeme, Term};

/// The first lookahead that is out of place, or is not for one character.
pub(super) fn check(lexeme: &Lexeme, concat: impl Fn(&[Term]) -> Option<Pattern>) -> Option<Diagnostic> {
    let error = |message: &str, help: &str, term: &Term| {
        Some(Diagnostic::error("bad-lookahead", message, term.span.clone()).with_help(help))
    };
    let proper: Vec<&Term> = lexeme.alternatives().filter_map(|(_, lookahead)| lookahead).collect();
    let mut all = Vec::new();
    for term in [&lexeme.pattern].into_iter().chain(&lexeme.closer) {
        term.each(&mut |term| all.extend(matches!(term.form, Form::Ahead(_) | Form::Not(_)).then_some(term)));
    }
    // Both lists are in the order of the text, so the first place where they differ is a misplaced one.
    all.iter().enumerate().find_map(|(index, &term)| {
        if lexeme.closer.is_some() {
            error("a counted delimiter cannot look ahead", "its closer can end with `$`, for the end of a line", term)
        } else if !proper.get(index).is_some_and(|&proper| std::ptr::eq(proper, term)) {
            let help = "to stop before something, use a negated class such as `[^\"]`, or `@(shortest)`";
            error("a lexeme can look ahead only at the end of a top-level alternative", help, term)
        } else if characters(&concat(term.children())?).is_none() {
            error("a lexeme looks ahead at exactly one character", "write a class, as in `![a-z.]`", term)
        } else {
            None
        }
    })
}

/// The alternatives of a lexeme that has passed [`check`], or none if it does not look ahead.
pub(super) fn alternatives(
    lexeme: &Lexeme,
    concat: impl Fn(&[Term]) -> Option<Pattern>,
) -> Vec<(Pattern, Option<Lookahead>)> {
    let lookahead = |term: &Term| {
        let set = characters(&concat(term.children())?)?;
        Some(if matches!(term.form, Form::Not(_)) { Lookahead::is_not(set) } else { Lookahead::is(set) })
    };
    let alternatives = lexeme.alternatives().filter(|_| lexeme.looks_ahead());
    alternatives.filter_map(|(items, last)| Some((concat(items)?, last.and_then(lookahead)))).collect()
}

/// What a pattern matches, if that is always one character.
pub(super) fn characters(pattern: &Pattern) -> Option<CharSet> {
    match pattern.shape() {
        Shape::Class(set) => Some(set.clone()),
        Shape::Union(parts) => parts.iter().try_fold(CharSet::new([]), |all, part| Some(all.union(&characters(part)?))),
        _ => None,
    }
}
