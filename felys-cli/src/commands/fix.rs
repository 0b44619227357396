//! `felys parse --fix`: makes the fixes of a text's errors, and shows what changed.

use std::time::Duration;

use felys_grammar::{Color, Diagnostic, Parser, apply_fixes};
use felys_peg::{MAX_ERRORS, printable};
use similar::{ChangeTag, TextDiff};

use super::batch::Examined;
use crate::output::Style;

/// Lines shown around a change.
const CONTEXT: usize = 2;
/// After this the search settles for a longer difference.
const PATIENCE: Duration = Duration::from_secs(1);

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

/// A unified diff.
pub fn diff(name: &str, old: &str, new: &str, color: Color) -> String {
    let name = printable(name);
    let mut shown = format!("{}\n", Style::Strong.paint(color, format_args!("--- {name}\n+++ {name}")));
    let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(old, new);
    for hunk in diff.unified_diff().context_radius(CONTEXT).iter_hunks() {
        shown += &format!("{}\n", Style::Kind.paint(color, hunk.header()));
        for change in hunk.iter_changes() {
            let style = match change.tag() {
                ChangeTag::Equal => Style::Faint,
                ChangeTag::Delete => Style::Error,
                ChangeTag::Insert => Style::Text,
            };
            let line = printable(change.value().trim_end_matches(['\r', '\n']));
            shown += &format!("{}\n", style.paint(color, format_args!("{}{line}", change.tag())));
        }
    }
    shown
}
