//! Holds fixes to their word. A repair is tried on tokens, but its edits are made to text, where they can run into
//! a neighbour or into another fix.

use alloc::vec::Vec;

use felys_diagnostic::{Diagnostic, Edit, apply_fixes};
use felys_scan::Tokens;

use super::probe::Recognizing;
use crate::language::Language;
use crate::machine::{Machine, Settings, Stop};
use crate::packrat::Memo;
use crate::readings::Readings;

/// A text is taken to be in another language if it has this many errors with no safe fix,
const FOREIGN_ERRORS: usize = 6;
/// and from the first to the last there is one in this many tokens, with the blanks.
const FOREIGN_DENSITY: usize = 60;

/// Takes away the fixes of a text that is largely not in the language, and one that does not remove its error.
pub(super) fn withhold_doubtful_fixes(
    language: &Language,
    tokens: &Tokens<'_>,
    settings: Settings,
    errors: &mut [Diagnostic],
) {
    let doubtful = errors.iter().filter(|error| error.fix.as_ref().is_none_or(|fix| !fix.safe));
    let places = Vec::from_iter(doubtful.map(|error| tokens.index_at(error.span.start)));
    if places.len() >= FOREIGN_ERRORS && places[places.len() - 1] - places[0] < FOREIGN_DENSITY * places.len() {
        errors.iter_mut().for_each(|error| error.fix = None);
    }
    retract_failed_fix(language, tokens.text(), settings, errors);
}

/// Makes the fixes up to the first error that has none, and takes back the advice that leaves an error behind.
fn retract_failed_fix(language: &Language, text: &str, settings: Settings, errors: &mut [Diagnostic]) {
    let fixable = errors.iter().take_while(|error| error.fix.is_some()).count();
    if fixable == 0 {
        return;
    }
    let Some(left) = first_error(language, &apply_fixes(text, &errors[..fixable]), settings) else { return };
    let left = before_edits(left, &errors[..fixable]);
    let start = |error: &Diagnostic| edits(error).map(|edit| edit.span.start).fold(error.span.start, usize::min);
    if errors.get(fixable).is_none_or(|next| left < next.span.start) {
        let culprit = errors[..fixable].iter().rposition(|error| start(error) <= left).unwrap_or(0);
        (errors[culprit].fix, errors[culprit].help) = (None, None);
    }
}

fn edits(error: &Diagnostic) -> impl Iterator<Item = &Edit> {
    error.fix.iter().flat_map(|fix| &fix.edits)
}

/// Where the rules stop in a text. As in a message, an empty token counts as the next that has text.
fn first_error(language: &Language, text: &str, settings: Settings) -> Option<usize> {
    let mut readings = Readings::new(language, text);
    let mut machine = Machine::new(&language.program, Settings { memo: Memo::Auto, ..settings }, &readings);
    let is_accepted = machine.run(&mut readings, &mut Recognizing) == Stop::Accepted;
    let mut failure = machine.state.farthest;
    while readings.span(failure).is_empty() && !readings.is_end(failure) {
        failure = readings.next(failure);
    }
    let fault = readings.first_scan().faults().first().filter(|_| is_accepted && !language.has_contextual());
    if is_accepted { fault.map(|fault| fault.span.end) } else { Some(readings.span(failure).start) }
}

/// The offset in the original text of one in the fixed text. New text counts as the place where it was put.
fn before_edits(offset: usize, errors: &[Diagnostic]) -> usize {
    let mut all: Vec<&Edit> = errors.iter().flat_map(edits).collect();
    all.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let mut original = offset;
    for edit in all {
        if original < edit.span.start + edit.text.len() {
            return original.min(edit.span.start);
        }
        original = original + edit.span.len() - edit.text.len();
    }
    original
}
