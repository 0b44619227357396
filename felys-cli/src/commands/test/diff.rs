//! The difference between two trees, row by row.

use std::time::{Duration, Instant};

use felys_grammar::Color;
use felys_grammar::cases::Row;
use felys_peg::printable;
use similar::{Algorithm, ChangeTag, capture_diff_slices_deadline, group_diff_ops};

use crate::output::{Style, text::indent};

/// Rows shown around a change.
const CONTEXT: usize = 4;
/// After this the search settles for a longer difference.
const PATIENCE: Duration = Duration::from_secs(1);

pub fn diff(expected: &[Row], actual: &[Row], color: Color) -> String {
    let changes = capture_diff_slices_deadline(Algorithm::Myers, expected, actual, Some(Instant::now() + PATIENCE));
    let groups = group_diff_ops(changes, CONTEXT).into_iter().map(|group| {
        let rows = group.iter().flat_map(|change| change.iter_slices(expected, actual));
        let rows = rows
            .flat_map(|(tag, rows)| rows.iter().map(move |row| (tag, format!("{}{}", indent(row.depth), row.text))));
        let line = |(tag, row): (ChangeTag, String)| {
            let style = match tag {
                ChangeTag::Equal => Style::Faint,
                ChangeTag::Delete => Style::Error,
                ChangeTag::Insert => Style::Text,
            };
            format!("  {}\n", style.paint(color, format_args!("{tag} {}", printable(&row))))
        };
        rows.map(line).collect::<String>()
    });
    groups.collect::<Vec<_>>().join("    ⋮\n")
}
