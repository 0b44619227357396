//! Changes to a text that remove an error.

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::Diagnostic;

/// A change to the text that removes the error of a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, in the imperative.
    pub message: String,
    /// The edits, in the order of the text. They do not overlap, and are made together or not at all.
    pub edits: Vec<Edit>,
    /// Whether the evidence leaves no real doubt that it is what was meant, so that it can be made unseen.
    pub safe: bool,
}

/// Puts new text in the place of old.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The bytes that go, in the text as it was before any edit. An insertion has an empty span.
    pub span: Range<usize>,
    /// What comes in their place.
    pub text: String,
}

impl Edit {
    /// Replaces the bytes of `span` by `text`.
    pub fn new(span: Range<usize>, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }
}

impl Fix {
    /// A fix of these edits, in any order. Insertions at one offset keep theirs. It is not [`safe`](Self::safe).
    pub fn new(message: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        let mut edits: Vec<Edit> = edits.into_iter().collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        Self { message: message.into(), edits, safe: false }
    }
}

/// The text with the fixes of these diagnostics made.
///
/// A fix is left out if one of its edits overlaps an earlier one, or is not a span of this text.
///
/// ```
/// use felys_peg::{Diagnostic, Edit, Fix, apply_fixes};
///
/// let fix = Fix::new("insert `;`", [Edit::new(5..5, ";")]);
/// let error = Diagnostic::error("unexpected-token", "expected `;`", 6..7).with_fix(fix);
/// assert_eq!(apply_fixes("x = 1 y = 2;", [&error]), "x = 1; y = 2;");
/// ```
pub fn apply_fixes<'a>(text: &str, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> String {
    let fixes = diagnostics.into_iter().filter_map(|diagnostic| diagnostic.fix.as_ref());
    let mut disjoint = Disjoint::default();
    let fits = |fix: &&Fix| fix.edits.iter().all(|edit| text.get(edit.span.clone()).is_some()) && disjoint.admit(fix);
    let mut taken: Vec<&Edit> = fixes.filter(fits).flat_map(|fix| &fix.edits).collect();
    taken.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let (mut fixed, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in taken {
        fixed += &text[copied..edit.span.start];
        fixed += &edit.text;
        copied = edit.span.end;
    }
    fixed + &text[copied..]
}

/// The starts and ends of edits that do not overlap. Two that only meet at an offset do not.
#[derive(Default)]
pub struct Disjoint(BTreeSet<(usize, usize)>);

impl Disjoint {
    /// Adds all the edits of a fix, or none if one of them overlaps another.
    pub fn admit(&mut self, fix: &Fix) -> bool {
        let mut added = Vec::new();
        for &Edit { span: Range { start, end }, .. } in &fix.edits {
            if self.0.range(..(end, 0)).next_back().is_some_and(|&(_, earlier_end)| earlier_end > start) {
                added.iter().for_each(|span| _ = self.0.remove(span));
                return false;
            }
            added.extend(self.0.insert((start, end)).then_some((start, end)));
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixing(edits: &[(usize, usize, &str)]) -> Diagnostic {
        let edits = edits.iter().map(|&(start, end, text)| Edit::new(start..end, text));
        Diagnostic::error("test", "", 0..0).with_fix(Fix::new("", edits))
    }

    #[test]
    fn a_fix_is_made_whole_or_not_at_all() {
        let (first, clashing) = (fixing(&[(3, 3, ")"), (1, 3, "(")]), fixing(&[(0, 1, "x"), (2, 2, "y")]));
        assert_eq!(apply_fixes("abcd", [&first, &clashing, &fixing(&[(3, 3, ";")])]), "a();d");
    }

    #[test]
    fn a_fix_of_another_text_is_left_out() {
        assert_eq!(apply_fixes("é", [&fixing(&[(1, 2, "")]), &fixing(&[(2, 9, "")]), &fixing(&[(2, 0, "")])]), "é");
    }
}
