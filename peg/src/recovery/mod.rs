//! Error recovery: edits the tokens until the rules accept them.
//!
//! The tree of a text with errors is the ordinary tree of its repaired tokens, so valid input pays nothing, and the
//! grammar needs no annotations. The [`probe`] runs the machine up to an error, and can go back to try other tokens.
//! There the [`driver`] takes the first of these that works:
//!
//! 1. a [`known`] mistake that the grammar names;
//! 2. a repair from [`crate::advice`], which gets a [`window`] of tokens and asks for [`trials`], or a move
//!    of the line if the [`alignment`] of a list explains the error as well;
//! 3. a [`skip`] of some tokens, with the [`completion`] of what is open;
//! 4. skipping the rest of the text.
//!
//! Each error gets a [`message`] from what was [`expected`]. When the parse is over, the scanner's [`faults`] join
//! them, and the fixes get a last [`check`].

mod alignment;
mod check;
mod completion;
mod conflicts;
mod driver;
mod expected;
mod faults;
mod known;
mod message;
mod probe;
mod skip;
#[cfg(feature = "compile")]
mod training;
mod trials;
mod window;

use alloc::sync::Arc;
use alloc::vec::Vec;

use driver::Driver;
pub use expected::Expected;
pub use faults::lexical_diagnostics;
use probe::Probe;

use crate::language::Language;
use crate::machine::{Settings, Stop};
use crate::readings::Readings;
use crate::tree::Tree;

/// Finds every error of a text that is not valid.
#[cold]
pub(crate) fn recover<'a>(language: &'a Arc<Language>, readings: Readings<'a>, settings: Settings) -> Tree<'a> {
    if readings.text().len() > crate::MAX_INPUT {
        let tokens = readings.into_first_scan();
        let diagnostics = language.lexical_diagnostics(&tokens, settings.max_errors);
        return Tree::unparsed(language, tokens).with_diagnostics(diagnostics);
    }
    let mut driver = Driver::new(language, readings, settings);
    let stop = driver.run(usize::MAX);
    let Driver { probe: Probe { readings, machine, .. }, errors, sightings, mut faults, gave_up_at, .. } = driver;

    let stopped_at = readings.span(machine.state.position);
    let limit = match stop {
        Stop::TooDeep => Some(message::too_deep(stopped_at)),
        Stop::TooSlow => Some(message::too_slow(stopped_at, machine.step_limit)),
        _ => gave_up_at.map(message::gave_up),
    };
    faults.finish(readings.first_scan(), errors.first().map(|it| it.diagnostic.span.start), limit.is_some());
    let tree = if stop == Stop::Accepted {
        let mut log = machine.log.finish();
        let (tokens, input) = readings.settle(log.live());
        Tree::repaired(language, tokens, input, log)
    } else {
        faults.abandoned = 0;
        Tree::unparsed(language, readings.into_first_scan())
    };
    let mut diagnostics = faults.diagnostics(language, tree.tokens(), settings.max_errors);
    diagnostics.extend(errors.into_iter().map(message::SyntaxError::into_diagnostic).chain(limit));
    diagnostics.extend(sightings.iter().filter_map(|sighting| sighting.diagnostic(&tree)));
    let mut diagnostics = faults::in_order(conflicts::named(tree.text(), diagnostics), settings.max_errors);
    check::withhold_doubtful_fixes(language, tree.tokens(), settings, &mut diagnostics);
    tree.with_start(settings.start).with_diagnostics(diagnostics)
}

/// The tokens that can come after a text.
pub(crate) fn expected_after<'a>(language: &'a Language, text: &str, settings: Settings) -> Vec<Expected<'a>> {
    let readings = Readings::new(language, text);
    // The layout's empty tokens at the end only close what the text has yet to finish.
    let last = readings.first_scan().iter().rfind(|token| !token.is_trivia() && !token.span().is_empty());
    let end = last.map_or(0, |token| token.span().end);
    let mut driver = Driver::new(language, readings, Settings::new(settings.start));
    let terminals = if driver.run(end) == Stop::Paused { driver.probe.continuations() } else { Vec::new() };
    terminals.into_iter().filter_map(|terminal| Some(Expected(language.terminal(terminal)?, terminal))).collect()
}
