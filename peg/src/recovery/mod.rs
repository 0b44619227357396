//! Error recovery: edits the tokens until the rules accept them.
//!
//! The tree of a text with errors is the ordinary tree of its repaired tokens, so valid input pays nothing, and the
//! grammar needs no annotations. At each failure [`search`] tries repairs with the [`probe`], and the result is kept
//! as a [`Mistake`]. [`wording`] makes messages of those when the parse is over.

mod completion;
mod expected;
mod faults;
mod mistake;
mod probe;
mod search;
mod wording;

use alloc::vec::Vec;
use core::ops::Range;

use completion::Distances;
pub use expected::Expected;
pub use faults::{MAX_ERRORS, lexical_diagnostics};
use felys_lexer::Tokens;
use felys_lexer::scan::Cause;
use mistake::Mistake;
use probe::Probe;
use search::Search;
use wording::Wording;

use crate::diagnostic::Diagnostic;
use crate::ids::{Position, TerminalId};
use crate::machine::{Settings, Stop};
use crate::packrat::Log;
use crate::readings::{Input, Readings};
use crate::tables::Language;

/// An error within this many tokens of the last repair, and on its line, is taken for part of the same mistake.
const ECHO: usize = 2;
/// The most repairs of one text, those that are not reported included.
const MAX_REPAIRS: usize = 3 * MAX_ERRORS;

pub(crate) struct Recovered<'a> {
    pub tokens: Tokens<'a>,
    /// `None` if no repair was found.
    pub parsed: Option<(Input, Log)>,
    /// Never empty.
    pub diagnostics: Vec<Diagnostic>,
}

/// Finds every error of a text that is not valid.
pub(crate) fn recover<'a>(language: &'a Language, readings: Readings<'a>, settings: Settings) -> Recovered<'a> {
    if readings.text().len() > crate::MAX_INPUT {
        let tokens = readings.into_first_scan();
        return Recovered { diagnostics: language.lexical_diagnostics(&tokens), tokens, parsed: None };
    }
    let mut recovery = Recovery::new(language, readings, settings);
    let stop = recovery.run(usize::MAX);
    let Recovery { probe: Probe { readings, machine, .. }, mistakes, first, explained, .. } = recovery;

    let wording = Wording { language, text: readings.text() };
    let mut syntax: Vec<Diagnostic> = mistakes.iter().map(|mistake| wording.diagnostic(mistake)).collect();
    let stopped_at = readings.span(machine.state.position);
    syntax.extend(match stop {
        Stop::TooDeep => Some(wording::too_deep(stopped_at)),
        Stop::TooSlow => Some(wording::too_slow(stopped_at, machine.step_limit)),
        _ => None,
    });
    // An unclosed token that only re-enters mode 0 is a plain bracket, which the rules place better.
    let describe = |tokens: &Tokens<'_>| {
        faults::describe(tokens, Some(language), |fault| {
            !explained.iter().any(|span| span.contains(&fault.span.start))
                && (fault.cause != Cause::UnclosedMode(0) || syntax.is_empty())
        })
    };
    // A repair may cure a fault that comes before its failure, which is still the first error.
    let failure = first.as_ref().map_or(0, |first| first.found.shown.end);
    let earliest = describe(readings.first_scan()).into_iter().next();
    let earliest = earliest.filter(|earliest| earliest.span.start <= failure && !language.has_contextual());

    let mut log = machine.log;
    let (tokens, parsed) = match stop {
        Stop::Accepted => {
            let (tokens, input) = readings.settle(&mut log);
            (tokens, Some((input, log)))
        }
        _ => (readings.into_first_scan(), None),
    };
    let mut diagnostics = describe(&tokens);
    if language.has_contextual() {
        // Up to the first failure the parser had a reading of its own, whatever later ones make of that text.
        let start = first.as_ref().map_or(usize::MAX, |first| first.found.span.start);
        let is_stray =
            |it: &Diagnostic| matches!(it.code, "unexpected-character" | "unfinished-token" | "windows-line-ends");
        diagnostics.retain(|it| {
            first.is_none() && parsed.is_some() || parsed.is_some() && (it.span.start >= start || !is_stray(it))
        });
    }
    diagnostics.extend(earliest.filter(|earliest| !diagnostics.contains(earliest)));
    diagnostics.extend(syntax);
    let is_reported = |first: &Mistake| diagnostics.iter().any(|it| it.span.start <= first.found.shown.start);
    diagnostics.extend(first.filter(|first| !is_reported(first)).map(|first| wording.diagnostic(&first)));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Recovered { tokens, parsed, diagnostics: faults::cap(diagnostics) }
}

/// The tokens that can come after a text.
pub(crate) fn expected_after<'a>(language: &'a Language, text: &str, settings: Settings) -> Vec<Expected<'a>> {
    let readings = Readings::new(language, text);
    // The layout's empty tokens at the end only close what the text has yet to finish.
    let last = readings.first_scan().iter().rfind(|token| !token.is_trivia() && !token.span().is_empty());
    let end = last.map_or(0, |token| token.span().end);
    let mut recovery = Recovery::new(language, readings, settings);
    let terminals = if recovery.run(end) == Stop::Paused { recovery.probe.continuations() } else { Default::default() };
    terminals.into_iter().filter_map(|terminal| Some(Expected(language.terminal(terminal)?, terminal))).collect()
}

struct Recovery<'a> {
    probe: Probe<'a>,
    /// Those to report.
    mistakes: Vec<Mistake>,
    /// The first, even if a lexical error accounts for it.
    first: Option<Mistake>,
    /// The text that was taken for one broken token, in which other lexical errors mean nothing.
    explained: Vec<Range<usize>>,
}

impl<'a> Recovery<'a> {
    fn new(language: &'a Language, readings: Readings<'a>, settings: Settings) -> Self {
        Self {
            probe: Probe::new(language, readings, settings),
            mistakes: Vec::new(),
            first: None,
            explained: Vec::new(),
        }
    }

    /// Takes the text up to the offset `end`, repairing it on the way.
    fn run(&mut self, end: usize) -> Stop {
        let mut distances = None;
        for repairs in 0.. {
            let stop = self.probe.run_to(end);
            let Stop::Rejected(reason) = stop else { return stop };
            let distances = distances.get_or_insert_with(|| Distances::new(&self.probe.language.program));
            let (farthest, floor) = (self.probe.machine.state.farthest, self.probe.floor());
            let failure = if self.probe.readings.fails_farther(floor, farthest) { floor } else { farthest };

            let goes_on = self.mistakes.len() <= MAX_ERRORS && repairs < MAX_REPAIRS;
            let best = goes_on.then(|| Search { probe: &mut self.probe, distances, failure }.best()).flatten();
            let mistake = self.probe.mistake(failure, reason, best.as_ref(), distances);
            let found = mistake.found.clone();
            if !(repairs > 0 && self.is_echo(failure)) && !self.is_lexical(&mistake) {
                self.mistakes.push(mistake.clone());
            }
            self.first.get_or_insert(mistake);
            if let Some(best) = best.as_ref().filter(|best| best.replaced > 1 && !best.supplied.is_empty()) {
                self.explained.extend((found.terminal == TerminalId::ERROR).then_some(found.span.end..best.resumes));
            }
            let repair = best.map(|best| best.repair);
            let repair = repair.or_else(|| Search { probe: &mut self.probe, distances, failure }.give_up());
            if repairs > MAX_REPAIRS || !repair.is_some_and(|repair| self.probe.apply(&repair)) {
                return stop;
            }
        }
        unreachable!("the repairs are counted")
    }

    /// Whether a failure comes so soon after the last repair that it is part of the same mistake.
    fn is_echo(&self, failure: Position) -> bool {
        let (readings, floor) = (&self.probe.readings, self.probe.floor());
        let (resumed, start) = (readings.gap(floor).start, readings.span(failure).start);
        failure == floor
            || start < self.probe.offset_after(floor, ECHO)
                && !readings.text()[resumed.min(start)..start].contains('\n')
    }

    /// Whether a lexical error already accounts for a mistake.
    fn is_lexical(&self, mistake: &Mistake) -> bool {
        let (tokens, start) = (self.probe.readings.first_scan(), mistake.found.shown.start);
        let unclosed = |cause: &Cause| matches!(cause, Cause::UnclosedDelimiter | Cause::UnclosedMode(1..));
        let faults = tokens.faults();
        let on_bad_line =
            faults[..faults.partition_point(|fault| fault.span.start <= start)].last().is_some_and(|fault| {
                matches!(fault.cause, Cause::BadDedent | Cause::MixedIndentation)
                    && !tokens.text()[fault.span.start..start].contains('\n')
            });
        mistake.found.terminal == TerminalId::ERROR
            || on_bad_line
            || mistake.found.span.start == tokens.text().len() && faults.iter().any(|fault| unclosed(&fault.cause))
    }
}
