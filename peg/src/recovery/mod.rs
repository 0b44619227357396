//! Error recovery: edits the tokens until the rules accept them.
//!
//! The tree of a text with errors is the ordinary tree of its repaired tokens, so valid input pays nothing, and the
//! grammar needs no annotations. Each error goes the same way:
//!
//! ```text
//! probe ─ scene ─ propose ─ race ─ edits ─ mistake ─ wording
//!                    │        │
//!                  cost     trials
//! ```
//!
//! The [`probe`] runs the machine up to the error, and can go back. The [`scene`] is the tokens around the error.
//! [`propose`] lists repairs, which [`cost`] prices by how unlikely they are, and the [`race`] has the cheapest ones
//! tried. The winner is kept in a [`Mistake`], with its [`edits`] to the text. [`wording`] comes when the parse is over,
//! and then a [`check`] that the fixes do remove their errors.

mod balance;
mod check;
mod completion;
mod cost;
mod edits;
mod expected;
mod faults;
mod indenting;
mod known;
mod mender;
mod mistake;
mod probe;
mod propose;
mod race;
mod repair;
mod scene;
mod search;
mod setback;
mod trials;
mod wording;

use alloc::collections::BTreeSet;
use alloc::sync::Arc;
use alloc::vec::Vec;

pub use expected::Expected;
pub use faults::lexical_diagnostics;
use felys_diagnostic::{Diagnostic, MAX_ERRORS};
use felys_scan::{Cause, Fault};
use mender::Mender;
use probe::Probe;
use wording::Wording;

use crate::language::Language;
use crate::lexical;
use crate::machine::{Settings, Stop};
use crate::readings::Readings;
use crate::tree::Tree;

/// Finds every error of a text that is not valid.
#[cold]
pub(crate) fn recover<'a>(language: &'a Arc<Language>, readings: Readings<'a>, settings: Settings) -> Tree<'a> {
    if readings.text().len() > crate::MAX_INPUT {
        let tokens = readings.into_first_scan();
        let diagnostics = language.lexical_diagnostics(&tokens);
        return Tree::unparsed(language, tokens).with_diagnostics(diagnostics);
    }
    let mut mender = Mender::new(language, readings, settings);
    let stop = mender.run(usize::MAX);
    let Mender { probe: Probe { readings, machine, .. }, mistakes, sightings, gave_up_at, abandoned, .. } = mender;

    let stopped_at = readings.span(machine.state.position);
    let limit = match stop {
        Stop::TooDeep => Some(wording::too_deep(stopped_at)),
        Stop::TooSlow => Some(wording::too_slow(stopped_at, machine.step_limit)),
        _ => gave_up_at.map(wording::gave_up),
    };
    let is_wanted = |fault: &&Fault| {
        // An unclosed token that only re-enters mode 0 is a plain bracket, which the rules place better.
        (fault.cause != Cause::UnclosedMode(0) || mistakes.is_empty() && limit.is_none())
            && !mistakes.iter().any(|mistake| mistake.accounts_for(fault))
    };
    // A repair may cure a fault that comes before its failure, which is still the first error.
    let failure = mistakes.first().map_or(0, |first| first.found.shown.start);
    let early = readings.first_scan().faults().iter().take_while(|fault| fault.span.start < failure);
    let earliest = early.clone().find(is_wanted).filter(|_| !language.has_contextual()).cloned();
    // A repair may also make one there, by having the text read in another way.
    let early: BTreeSet<usize> = early.filter(|_| language.has_contextual()).map(|fault| fault.span.start).collect();

    let (tokens, parsed) = match stop {
        Stop::Accepted => {
            let mut log = machine.log.finish();
            let (tokens, input) = readings.settle(log.live());
            (tokens, Some((input, log)))
        }
        _ => (readings.into_first_scan(), None),
    };
    let earliest = earliest.filter(|earliest| !tokens.faults().contains(earliest));
    // Text that the parser has not been through may belong to a contextual token, whatever the scanner made of it.
    let is_real = |fault: &&Fault| {
        !language.has_contextual()
            || parsed.is_some()
                && fault.span.start < abandoned
                && (fault.span.start >= failure || early.contains(&fault.span.start))
                && !mistakes.iter().any(|mistake| mistake.obscures(fault))
    };
    let faults =
        earliest.iter().chain(faults::distinct(&tokens).filter(is_wanted).filter(is_real)).take(MAX_ERRORS + 1);
    let mut diagnostics: Vec<Diagnostic> = faults.map(|fault| lexical::lexical(&tokens, fault)).collect();
    let wording = Wording { language, tokens: &tokens };
    diagnostics.extend(mistakes.iter().map(|mistake| wording.diagnostic(mistake)).chain(limit));
    let tree = match parsed {
        Some((input, log)) => Tree::repaired(language, tokens, input, log),
        None => Tree::unparsed(language, tokens),
    };
    diagnostics.extend(sightings.iter().filter_map(|sighting| wording::known_mistake(&tree, sighting)));
    let mut diagnostics = faults::finish(diagnostics);
    // The commonest case is also the safest, and is spared a second parse.
    if !matches!(&mistakes[..], [only] if only.is_plain() && diagnostics.len() == 1) {
        check::retract_failed_fix(language, tree.text(), settings, &mut diagnostics);
    }
    tree.with_diagnostics(diagnostics)
}

/// The tokens that can come after a text.
pub(crate) fn expected_after<'a>(language: &'a Language, text: &str, settings: Settings) -> Vec<Expected<'a>> {
    let readings = Readings::new(language, text);
    // The layout's empty tokens at the end only close what the text has yet to finish.
    let last = readings.first_scan().iter().rfind(|token| !token.is_trivia() && !token.span().is_empty());
    let end = last.map_or(0, |token| token.span().end);
    let mut mender = Mender::new(language, readings, settings);
    let terminals = if mender.run(end) == Stop::Paused { mender.probe.continuations() } else { Default::default() };
    terminals.into_iter().filter_map(|terminal| Some(Expected(language.terminal(terminal)?, terminal))).collect()
}
