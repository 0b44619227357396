//! The difference between two trees, row by row.

use std::time::Instant;

use felys_grammar::Color;
use felys_grammar::cases::Row;
use similar::{Algorithm, capture_diff_slices_deadline, group_diff_ops};

use crate::output::diff::{PATIENCE, diff_line};
use crate::output::text::indent;

/// Rows shown around a change.
const CONTEXT: usize = 4;

pub fn diff(expected: &[Row], actual: &[Row], color: Color) -> String {
    let changes = capture_diff_slices_deadline(Algorithm::Myers, expected, actual, Some(Instant::now() + PATIENCE));
    let groups = group_diff_ops(changes, CONTEXT).into_iter().map(|group| {
        let rows = group.iter().flat_map(|change| change.iter_slices(expected, actual));
        let line = |tag, row: &Row| diff_line(tag, &format!(" {}{}", indent(row.depth), row.text), color);
        rows.flat_map(|(tag, rows)| rows.iter().map(move |row| format!("  {}", line(tag, row)))).collect::<String>()
    });
    groups.collect::<Vec<_>>().join("    ⋮\n")
}
