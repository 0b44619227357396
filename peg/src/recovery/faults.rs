//! Which of the scanner's faults to report, and the limit on errors.

use alloc::format;
use alloc::vec::Vec;

use felys_diagnostic::{Diagnostic, Disjoint, MAX_ERRORS};
use felys_scan::{Cause, Fault, Tokens};

use crate::language::Language;
use crate::lexical;

/// The lexical errors among these tokens, in order, and at most [`MAX_ERRORS`] of them.
pub fn lexical_diagnostics(tokens: &Tokens<'_>) -> Vec<Diagnostic> {
    finish(distinct(tokens).take(MAX_ERRORS + 1).map(|fault| lexical::lexical(tokens, fault)).collect())
}

impl Language {
    /// As [`lexical_diagnostics`], with a hint for the author of a grammar who is looking at its tokens.
    pub fn lexical_diagnostics(&self, tokens: &Tokens<'_>) -> Vec<Diagnostic> {
        let describe = |fault: &Fault| {
            let mut diagnostic = lexical::lexical(tokens, fault);
            let is_plain = matches!(fault.cause, Cause::NoToken(_)) && lexical::other_split(tokens, fault).is_none();
            let is_plain = is_plain && diagnostic.code != "windows-line-ends";
            let hint = is_plain.then(|| lexical::fragment_hint(self, &tokens.text()[fault.span.start..])).flatten();
            diagnostic.help = hint.or(diagnostic.help);
            diagnostic
        };
        finish(distinct(tokens).take(MAX_ERRORS + 1).map(describe).collect())
    }
}

/// The faults, without those that only repeat the one before: the next Windows line end, or the next line with the
/// same bad indentation.
pub(super) fn distinct<'a>(tokens: &'a Tokens<'a>) -> impl Iterator<Item = &'a Fault> {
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

/// Puts errors in order, keeps the first [`MAX_ERRORS`], and says so if there were more. Of two fixes that overlap,
/// only the first stays.
pub(super) fn finish(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let mut taken = Disjoint::default();
    for diagnostic in &mut diagnostics {
        diagnostic.fix.take_if(|fix| !taken.admit(fix));
    }
    if let Some(next) = diagnostics.get(MAX_ERRORS).map(|next| next.span.clone()) {
        diagnostics.truncate(MAX_ERRORS);
        let message = format!("stopped after the limit of {MAX_ERRORS} errors");
        diagnostics.push(Diagnostic::error("too-many-errors", message, next).with_label("the next is here"));
    }
    diagnostics
}
