//! The markers that version control leaves where it could not merge two changes.

use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::Diagnostic;

const MARKERS: [&str; 3] = ["<<<<<<<", "=======", ">>>>>>>"];

/// The three marker lines of each conflict.
fn conflicts(text: &str) -> Vec<[Range<usize>; 3]> {
    let (mut all, mut lines, mut offset) = (Vec::new(), Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        lines.extend(line.starts_with(MARKERS[lines.len()]).then(|| offset..offset + line.trim_end().len()));
        if let [start, middle, end] = &lines[..] {
            all.push([start.clone(), middle.clone(), end.clone()]);
            lines.clear();
        }
        offset += line.len();
    }
    all
}

/// If errors lie in a conflict, the text is two programs in one. Then each conflict is one error, and nothing after
/// the first is worth reporting or fixing.
pub(super) fn named(text: &str, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if !text.contains(MARKERS[0]) {
        return errors;
    }
    let mut conflicts = conflicts(text);
    let mut starts = Vec::from_iter(errors.iter().map(|error| error.span.start));
    starts.sort_unstable();
    let has_error = |[start, _, end]: &[Range<usize>; 3]| {
        starts.get(starts.partition_point(|&it| it < start.start)).is_some_and(|&it| it <= end.end)
    };
    let Some(first) = conflicts.iter().position(has_error) else { return errors };
    errors.retain(|error| error.span.start < conflicts[first][0].start);
    errors.iter_mut().for_each(|error| error.fix = None);
    errors.extend(conflicts.drain(first..).map(|[start, middle, end]| {
        Diagnostic::error("merge-conflict", "this file has a merge conflict that is not resolved", start)
            .with_label("one version starts here")
            .with_note(middle, "the other starts here")
            .with_note(end, "and ends here")
            .with_help("keep what you want of the two, and remove the three marker lines")
    }));
    errors
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a\n<<<<<<< ours\nb\n=======\nc\n>>>>>>> theirs\nd\n";

    fn codes(errors_at: &[usize]) -> Vec<&'static str> {
        let errors = errors_at.iter().map(|&at| Diagnostic::error("other", "", at..at)).collect();
        named(TEXT, errors).iter().map(|error| error.code).collect()
    }

    #[test]
    fn a_conflict_stands_for_the_errors_from_its_start_on() {
        assert_eq!(codes(&[0, 4, 17, 42]), ["other", "merge-conflict"]);
    }

    #[test]
    fn a_conflict_with_no_error_in_it_is_a_part_of_a_string_or_comment() {
        assert_eq!(codes(&[0, 42]), ["other", "other"]);
    }
}
