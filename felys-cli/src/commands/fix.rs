//! `felys parse --fix`: makes the fixes of a text's errors.

use felys_grammar::{Diagnostic, Edit, Fix, Parser, apply_fixes};

use super::batch::Examined;

/// Fixes can bring errors to light that have fixes too. This many rounds are enough for any text worth fixing.
const MOST_ROUNDS: usize = 16;

pub struct Fixer<'a> {
    /// Finds the errors to fix.
    pub finder: Parser<'a>,
    /// Finds the errors that are left, as they are reported.
    pub reporter: Parser<'a>,
    pub rounds_are_limited: bool,
    pub includes_unsafe: bool,
}

impl Fixer<'_> {
    /// The fixed text with the errors that it still has, or only the errors if nothing can be fixed.
    pub fn fix(&self, source: &str) -> Examined {
        let (mut fixed, mut errors) = (None, self.errors(source));
        for _ in 0..if self.rounds_are_limited { 1 } else { MOST_ROUNDS } {
            let Some((text, left)) = self.round(fixed.as_deref().unwrap_or(source), &errors) else { break };
            (fixed, errors) = (Some(text), left);
        }
        let others = errors.iter().filter(|error| error.fix.is_some() && self.chosen(error).is_none()).count();
        let note = match others {
            0 => None,
            1 => Some("1 fix is not safe, and was not made; `--unsafe-fixes` makes it".to_owned()),
            _ => Some(format!("{others} fixes are not safe, and were not made; `--unsafe-fixes` makes them")),
        };
        if !errors.is_empty() {
            errors = self.reporter.parse(fixed.as_deref().unwrap_or(source)).diagnostics().to_vec();
        }
        Examined { fixed, note, ..Examined::new(None, errors) }
    }

    fn errors(&self, text: &str) -> Vec<Diagnostic> {
        self.finder.parse(text).diagnostics().to_vec()
    }

    fn chosen<'d>(&self, error: &'d Diagnostic) -> Option<&'d Fix> {
        error.fix.as_ref().filter(|fix| fix.safe || self.includes_unsafe)
    }

    /// Makes the chosen fixes, or those before the first after which a new error comes. Returns the errors then.
    fn round(&self, text: &str, errors: &[Diagnostic]) -> Option<(String, Vec<Diagnostic>)> {
        let mut made = Vec::from_iter(errors.iter().filter(|error| self.chosen(error).is_some()));
        for _ in 0..MOST_ROUNDS {
            let last = made.last()?.span.start;
            let (fixed, shift) = (apply_fixes(text, made.iter().copied()), Shift::of(&made));
            let left = self.errors(&fixed);
            // Beyond the limit of errors, none was known.
            let unread =
                errors.last().filter(|error| error.code == "too-many-errors").map_or(usize::MAX, |it| it.span.start);
            let was_there = |start: usize| {
                let here = errors[errors.partition_point(|error| error.span.start < start)..].first();
                start >= unread
                    || here.is_some_and(|it| it.span.start == start && (start > last || self.chosen(it).is_none()))
            };
            let Some(new) = left.iter().map(|error| shift.undo(error.span.start)).find(|&start| !was_there(start))
            else {
                return Some((fixed, left));
            };
            made.truncate(made.partition_point(|error| error.span.start <= new).saturating_sub(1));
        }
        None
    }
}

/// For each edit, where its new text ends, and where its old text did.
struct Shift(Vec<(usize, usize)>);

impl Shift {
    fn of(made: &[&Diagnostic]) -> Self {
        let mut edits = Vec::from_iter(made.iter().flat_map(|error| &error.fix).flat_map(|fix| &fix.edits));
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let ends = edits.into_iter().scan((0, 0), |(new, old), Edit { span, text, .. }| {
            (*new, *old) = (*new + (span.start - *old) + text.len(), span.end);
            Some((*new, *old))
        });
        Self(ends.collect())
    }

    /// The offset before the edits of one after them.
    fn undo(&self, offset: usize) -> usize {
        let (new, old) =
            self.0[..self.0.partition_point(|&(new, _)| new <= offset)].last().copied().unwrap_or_default();
        old + (offset - new)
    }
}
