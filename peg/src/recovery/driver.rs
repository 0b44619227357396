//! Takes a text from one error to the next, and keeps what it finds.

use alloc::vec::Vec;
use core::ops::Range;

use super::alignment::Realignment;
use super::faults::Faults;
use super::known::Sighting;
use super::message::SyntaxError;
use super::probe::Probe;
use super::skip;
use super::trials::Trials;
use super::window::{Extent, Window};
use crate::advice::{Advice, Adviser, Diagnosis, Reach, Repair};
use crate::ids::{Position, TerminalId};
use crate::language::Language;
use crate::machine::{Reason, Settings, Stop};
use crate::readings::Readings;

/// An error within this many tokens of the last repair, and on its line, is an echo: a part of the same mistake.
const ECHO: usize = 2;
/// The same, where that repair was only a guess.
const ECHO_OF_A_GUESS: usize = 12;
/// The same, where the two are repaired in the same way.
const ECHO_OF_ITS_LIKE: usize = 32;
/// After this many repairs in a row that only skip, the text is taken not to be in the language at all.
const LONGEST_STANDSTILL: usize = 200;

/// The terminals that a repair of one change takes away and puts in.
type Pattern = Option<(Vec<TerminalId>, Option<TerminalId>)>;

fn pattern(window: &Window<'_>, repair: &Repair) -> Pattern {
    let [change] = &repair.changes[..] else { return None };
    let removed = window.tokens[change.tokens.clone()].iter().map(|token| token.terminal);
    change.rescan.is_none().then(|| (removed.collect(), change.put))
}

struct LastRepair {
    pattern: Pattern,
    is_guess: bool,
    /// The index of the error that it belongs to.
    error: usize,
    /// No failure up to this offset is a new error.
    covers: usize,
}

pub(super) struct Driver<'a> {
    pub probe: Probe<'a>,
    pub errors: Vec<SyntaxError>,
    /// The mistakes that the grammar names.
    pub sightings: Vec<Sighting>,
    pub faults: Faults,
    /// The token from which the rest of the text was skipped, for want of effort or of a repair.
    pub gave_up_at: Option<Range<usize>>,
    max_errors: usize,
    last: Option<LastRepair>,
    /// How many repairs in a row have only skipped more text at one position.
    standstill: usize,
    /// Whether a repair that is not safe has opened or closed something. The errors after it may be its doing.
    is_astray: bool,
}

impl<'a> Driver<'a> {
    pub(super) fn new(language: &'a Language, readings: Readings<'a>, settings: Settings) -> Self {
        Self {
            probe: Probe::new(language, readings, settings),
            errors: Vec::new(),
            sightings: Vec::new(),
            faults: Faults::new(),
            gave_up_at: None,
            max_errors: settings.max_errors,
            last: None,
            standstill: 0,
            is_astray: false,
        }
    }

    /// Takes the text up to the offset `end`, repairing it on the way.
    pub(super) fn run(&mut self, end: usize) -> Stop {
        let (mut adviser, mut has_given_up) = (None, false);
        self.probe.open_end = end;
        loop {
            let stop = self.probe.run_to(end);
            let (Stop::Rejected(reason), false) = (stop, has_given_up) else { return stop };
            let (failure, Probe { language, readings, .. }) = (self.probe.failure(), &self.probe);
            let adviser = adviser.get_or_insert_with(|| Adviser::new(language, readings.first_scan()));
            if !self.recognize(failure, adviser) && !self.repair(failure, reason, adviser) {
                has_given_up = true;
                if !self.give_up(failure, adviser) {
                    return stop;
                }
            }
        }
    }

    /// Whether it is worth going on. One error beyond the limit shows that there are more, unless only one is wanted.
    fn has_room(&self) -> bool {
        self.max_errors > 1 && self.errors.len() + self.sightings.len() <= self.max_errors
    }

    /// Notes a failure as one of the mistakes that the grammar names, if it is one.
    fn recognize(&mut self, failure: Position, adviser: &Adviser<'_>) -> bool {
        if self.probe.language.known.marker.is_none() || !self.has_room() && !self.sightings.is_empty() {
            return false;
        }
        let window = self.probe.window(failure, Extent::SMALL, &adviser.vocabulary);
        let Some((shape, start)) = self.probe.admit_known_mistake(failure) else { return false };
        let error = window.shown(window.failure, &adviser.vocabulary);
        self.sightings.push(Sighting { shape, start, error, is_safe: !self.is_astray });
        self.last = None;
        true
    }

    /// Notes the error at a failure, and repairs it if it can.
    fn repair(&mut self, failure: Position, reason: Reason, adviser: &mut Adviser<'_>) -> bool {
        if self.standstill > LONGEST_STANDSTILL {
            self.probe.spend(usize::MAX);
        }
        self.probe.restore();
        adviser.study(self.probe.readings.first_scan(), self.probe.readings.span(failure).start);
        let (window, mut repair) = self.search(failure, adviser);
        let realignment = Realignment::find(&mut self.probe, &window);
        let chosen = realignment.as_ref().filter(|it| it.outdoes(repair.as_ref(), &window));
        if let Some(chosen) = chosen {
            repair = self.has_room().then(|| chosen.repair.clone());
        }
        let earlier_errors = self.errors.len();
        let advice = repair.as_ref().and_then(|repair| adviser.advice(&window, repair));
        let error = self.note(&window, adviser, reason, repair.as_ref(), advice);
        match (self.errors.get_mut(earlier_errors), &realignment) {
            (Some(error), Some(realignment)) if chosen.is_some() => realignment.blame(error, &window),
            (Some(error), Some(realignment)) => realignment.mention(error, &window),
            _ => {}
        }

        let floor = self.probe.floor();
        let Some(repair) = repair.filter(|repair| self.probe.apply(&window, &repair.changes)) else { return false };
        adviser.commit(&window, &repair.changes);
        self.standstill = if self.probe.floor() == floor { self.standstill + 1 } else { 0 };
        let breaks_off = matches!(repair.diagnosis, Diagnosis::Unfinished(_));
        let covers = if breaks_off { usize::MAX } else { window.found().span.start };
        self.last = error.map(|error| LastRepair {
            pattern: pattern(&window, &repair),
            is_guess: repair.is_guess,
            error,
            covers,
        });
        true
    }

    fn search(&mut self, failure: Position, adviser: &mut Adviser<'_>) -> (Window<'a>, Option<Repair>) {
        let goes_on = self.has_room() && !self.probe.is_exhausted();
        if !goes_on || adviser.has_repeats() {
            let window = self.probe.window(failure, Extent::SMALL, &adviser.vocabulary);
            let repair = goes_on.then(|| adviser.repeated_repair(&window, &mut Trials::new(&mut self.probe, &window)));
            if !matches!(repair, Some(None)) {
                return (window, repair.flatten());
            }
        }
        let window = self.probe.whole_window(failure, &adviser.vocabulary);
        let mut trials = Trials::new(&mut self.probe, &window);
        let repair = adviser.repair(&window, &mut trials);
        if repair.as_ref().is_some_and(|repair| adviser.is_safe(repair) || matches!(repair.reach, Reach::Through(_))) {
            return (window, repair);
        }
        let is_sound =
            repair.as_ref().is_some_and(|repair| adviser.is_likely(repair) || skip::gets_far(&window, repair));
        // Closing what is open loses nothing, so it is better even than a sound repair if it gets further.
        let skipping = skip::shortest(&window, &mut trials, &adviser.vocabulary, !is_sound);
        let is_better = |skipping: &Repair| !is_sound || Some(skipping.reach) > repair.as_ref().map(|it| it.reach);
        let skipping = skipping.filter(is_better);
        (window, skipping.or(repair))
    }

    /// Keeps an error and its advice, as a new one or as a part of an earlier one. Returns its index.
    fn note(
        &mut self,
        window: &Window<'_>,
        adviser: &Adviser<'_>,
        reason: Reason,
        repair: Option<&Repair>,
        mut advice: Option<Advice>,
    ) -> Option<usize> {
        let (vocabulary, changes) = (&adviser.vocabulary, repair.map_or(&[][..], |repair| &repair.changes));
        advice.iter_mut().for_each(|advice| advice.is_safe &= !self.is_astray);
        let is_safe = advice.as_ref().is_some_and(|advice| advice.is_safe);
        self.is_astray |= !is_safe && changes.iter().any(|change| change.alters_nesting(window, vocabulary));

        let fault = self.probe.fault(window, vocabulary, advice.as_ref());
        let is_new_fault = self.faults.note(window, vocabulary, fault.as_ref(), changes, advice.is_some());
        // A name is changed everywhere or nowhere, so all the uses of one keyword as a name are one mistake.
        let keyword = advice.as_ref().filter(|it| it.diagnosis == Diagnosis::KeywordAsName);
        let keyword = keyword.map(|_| window.tokens[changes[0].tokens.start].terminal);
        let earlier = keyword.and_then(|_| self.errors.iter().position(|error| error.keyword_as_name == keyword));
        let index = match earlier.or_else(|| self.echoed(window, repair, fault.is_some())) {
            Some(index) => index,
            None if fault.is_some() && !is_new_fault => return None,
            None => {
                let mut error =
                    SyntaxError::new(&mut self.probe, window, adviser, reason, fault, repair, advice.as_ref());
                error.keyword_as_name = keyword;
                self.errors.push(error);
                self.errors.len() - 1
            }
        };
        self.errors[index].add(advice);
        Some(index)
    }

    /// The error of the last repair, if this failure is only an after-effect of that.
    fn echoed(&self, window: &Window<'_>, repair: Option<&Repair>, is_lexical: bool) -> Option<usize> {
        let last = self.last.as_ref()?;
        let limit = match repair.and_then(|repair| pattern(window, repair)) {
            _ if last.is_guess => ECHO_OF_A_GUESS,
            _ if is_lexical => 0,
            pattern @ Some(_) if pattern == last.pattern => ECHO_OF_ITS_LIKE,
            _ => ECHO,
        };
        let start = window.found().span.start;
        let is_close =
            window.failure - window.first < limit && !window.text[window.resumed.min(start)..start].contains('\n');
        (is_close || start <= last.covers).then_some(last.error)
    }

    /// Skips the rest of the text, and closes what is open.
    fn give_up(&mut self, failure: Position, adviser: &Adviser<'_>) -> bool {
        let (skipped, text) = (self.probe.readings.span(failure), self.probe.readings.text());
        let has_more_lines = text[skipped.end..].trim_end().contains('\n');
        let is_cut_short = self.probe.is_exhausted() && self.probe.offset_after(failure, ECHO_OF_A_GUESS) < text.len();
        self.gave_up_at = (self.has_room() && (has_more_lines || is_cut_short)).then_some(skipped);
        self.probe.last_effort();
        let Some((position, closers)) = self.probe.way_out(failure, &adviser.vocabulary) else { return false };
        self.faults.abandoned = self.probe.readings.span(position).start;
        self.probe.finish_with(position, &closers)
    }
}
