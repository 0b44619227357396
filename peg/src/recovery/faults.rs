//! Which of the scanner's faults to report, and the limit on errors.

use alloc::format;
use alloc::vec::Vec;

use felys_lexer::Tokens;
use felys_lexer::scan::{Cause, Fault};

use crate::diagnostic::{self, Diagnostic};
use crate::tables::Language;

/// The most errors reported for one text.
pub const MAX_ERRORS: usize = 100;

/// The lexical errors among these tokens, in order, and at most [`MAX_ERRORS`] of them.
pub fn lexical_diagnostics(tokens: &Tokens<'_>) -> Vec<Diagnostic> {
    cap(describe(tokens, None, |_| true))
}

impl Language {
    /// As [`lexical_diagnostics`], with the hints that need the grammar.
    pub fn lexical_diagnostics(&self, tokens: &Tokens<'_>) -> Vec<Diagnostic> {
        cap(describe(tokens, Some(self), |_| true))
    }
}

/// The faults that are `wanted`, as far as the limit and one more.
pub(super) fn describe(
    tokens: &Tokens<'_>,
    language: Option<&Language>,
    wanted: impl Fn(&Fault) -> bool,
) -> Vec<Diagnostic> {
    let faults = distinct(tokens).filter(|fault| wanted(fault)).take(MAX_ERRORS + 1);
    faults.map(|fault| diagnostic::lexical(tokens, fault, language)).collect()
}

/// The faults, without those that only repeat the one before: the next Windows line end, or the next line with the
/// same bad indentation.
fn distinct<'a>(tokens: &'a Tokens<'a>) -> impl Iterator<Item = &'a Fault> {
    let (text, mut seen_line_end, mut last_indentation) = (tokens.text(), false, None);
    tokens.faults().iter().filter(move |fault| match fault.cause {
        Cause::NoToken(_) if text[fault.span.start..].starts_with("\r\n") => {
            !core::mem::replace(&mut seen_line_end, true)
        }
        Cause::BadDedent => {
            let (indentation, start) = (&text[fault.span.clone()], fault.span.start);
            // A line that is less deep has left the block.
            let left = |since: usize| {
                text[since..start].lines().any(|line| !line.trim().is_empty() && !line.starts_with(indentation))
            };
            last_indentation
                .replace(fault.span.clone())
                .is_none_or(|last| text[last.clone()] != *indentation || left(last.start))
        }
        _ => true,
    })
}

/// Keeps the first [`MAX_ERRORS`], and says so if there were more.
pub(super) fn cap(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if let Some(next) = diagnostics.get(MAX_ERRORS).map(|next| next.span.clone()) {
        diagnostics.truncate(MAX_ERRORS);
        let message = format!("stopped after the limit of {MAX_ERRORS} errors");
        diagnostics.push(Diagnostic::error("too-many-errors", message, next).with_label("the next is here"));
    }
    diagnostics
}
