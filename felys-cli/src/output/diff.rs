//! What changed in a text.

use std::time::Duration;

use felys_grammar::Color;
use felys_peg::printable;
use similar::{ChangeTag, TextDiff};

use super::Style;

/// Lines shown around a change.
const CONTEXT: usize = 2;
/// After this the search settles for a longer difference.
pub const PATIENCE: Duration = Duration::from_secs(1);

/// A unified diff.
pub fn diff(name: &str, old: &str, new: &str, color: Color) -> String {
    let name = printable(name);
    let mut shown = format!("{}\n", Style::Strong.paint(color, format_args!("--- {name}\n+++ {name}")));
    let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(old, new);
    for hunk in diff.unified_diff().context_radius(CONTEXT).iter_hunks() {
        shown += &format!("{}\n", Style::Kind.paint(color, hunk.header()));
        for change in hunk.iter_changes() {
            shown += &diff_line(change.tag(), change.value().trim_end_matches(['\r', '\n']), color);
            if change.missing_newline()
                && change.tag() != ChangeTag::Equal
                && old.ends_with(['\r', '\n']) != new.ends_with(['\r', '\n'])
            {
                shown += "\\ No newline at end of file\n";
            }
        }
    }
    shown
}

/// One line of a diff, after its sign and in its colour.
pub fn diff_line(tag: ChangeTag, text: &str, color: Color) -> String {
    let style = match tag {
        ChangeTag::Equal => Style::Faint,
        ChangeTag::Delete => Style::Error,
        ChangeTag::Insert => Style::Text,
    };
    format!("{}\n", style.paint(color, format_args!("{tag}{}", printable(text))))
}
