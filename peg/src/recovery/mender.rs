//! Takes a text from one error to the next, and keeps what it finds.

use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::MAX_ERRORS;
use felys_tables::Expectation;

use super::balance::Balance;
use super::completion::Distances;
use super::cost::{Class, Habits, Judge, Passage, Vocabulary};
use super::expected::Wanted;
use super::known::Sighting;
use super::mistake::{Advice, Mistake, Subject};
use super::probe::Probe;
use super::race::{Reach, Winner};
use super::repair::{Change, Repair};
use super::scene::Scene;
use super::search::Search;
use super::trials::Trials;
use crate::ids::{Position, TerminalId};
use crate::language::Language;
use crate::machine::{Reason, Settings, Stop};
use crate::readings::Readings;

/// An error within this many tokens of the last repair, and on its line, is taken for part of the same mistake.
const ECHO: usize = 2;
/// The same, where that repair was only a guess.
const ECHO_OF_A_GUESS: usize = 12;
/// The same, where the two are mended in the same way.
const ECHO_OF_ITS_LIKE: usize = 32;
/// The words that a scene has before the last repair and after its error. A repair that is only repeated needs few.
const MARGINS: [usize; 2] = [1000, 400];
const MARGINS_OF_A_REPETITION: [usize; 2] = [12, 32];
/// After this many repairs in a row that only skip, the text is taken not to be in the language at all.
const LONGEST_STANDSTILL: usize = 200;
/// Habits are learnt from this many tokens on each side of an error.
const HABITS_REACH: usize = 3000;

/// What is worked out when the first error is met.
struct Knowledge<'a> {
    vocabulary: Vocabulary<'a>,
    distances: Distances<'a>,
    balance: Balance,
    /// With the positions of the first scan that they were learnt from.
    habits: Option<(Habits, Range<usize>)>,
}

/// A repair of one change, told without regard to where it is.
#[derive(Clone, PartialEq, Eq)]
struct Pattern {
    found: TerminalId,
    /// How many words before the error the change starts.
    before: usize,
    /// Their terminals. Where they are replaced their text counts too, as it is the reason for the new token.
    removed: Vec<u32>,
    put: Option<TerminalId>,
}

impl Pattern {
    fn of(scene: &Scene<'_>, repair: &Repair) -> Option<Self> {
        let [change @ Change { rescan: None, .. }] = &repair.changes[..] else { return None };
        let words = &scene.passage.words;
        let removed = words.get(change.words.clone())?.iter().map(|word| change.sign_of(word)).collect();
        let before = scene.failure.checked_sub(change.words.start)?;
        Some(Self { found: words[scene.failure].terminal, before, removed, put: change.put })
    }

    fn is_like(&self, other: &Self) -> bool {
        (&self.removed, self.put) == (&other.removed, other.put)
    }
}

/// The last repair.
struct Last {
    pattern: Option<Pattern>,
    winner: Winner,
    /// Whether the one before it had the same pattern.
    is_repetition: bool,
    /// How many repairs in a row, up to this one, have only skipped more text at one position.
    standstill: usize,
}

pub(super) struct Mender<'a> {
    pub probe: Probe<'a>,
    pub mistakes: Vec<Mistake>,
    /// The mistakes that the grammar names.
    pub sightings: Vec<Sighting>,
    /// The token from which the rest of the text was skipped, for want of effort or of a repair.
    pub gave_up_at: Option<Range<usize>>,
    /// The offset from which the rest of the text was skipped, whether or not that is worth a message.
    pub abandoned: usize,
    last: Option<Last>,
    /// The index of the mistake that the last error belongs to.
    current: usize,
}

impl<'a> Mender<'a> {
    pub(super) fn new(language: &'a Language, readings: Readings<'a>, settings: Settings) -> Self {
        Self {
            probe: Probe::new(language, readings, settings),
            mistakes: Vec::new(),
            sightings: Vec::new(),
            gave_up_at: None,
            abandoned: usize::MAX,
            last: None,
            current: 0,
        }
    }

    /// Takes the text up to the offset `end`, repairing it on the way.
    pub(super) fn run(&mut self, end: usize) -> Stop {
        let (mut knowledge, mut has_given_up) = (None, false);
        self.probe.open_end = end;
        loop {
            let stop = self.probe.run_to(end);
            let (Stop::Rejected(reason), false) = (stop, has_given_up) else { return stop };
            let (language, readings) = (self.probe.language, &self.probe.readings);
            let knowledge = knowledge.get_or_insert_with(|| {
                let vocabulary = Vocabulary::new(language);
                let balance = Balance::new(&vocabulary, readings.first_scan());
                Knowledge { vocabulary, distances: Distances::new(language), balance, habits: None }
            });
            let (farthest, floor) = (self.probe.machine.state.farthest, self.probe.floor());
            let failure = if self.probe.is_before_floor(farthest) { floor } else { farthest };
            if !self.recognize(failure, &knowledge.vocabulary) && !self.mend(failure, reason, knowledge) {
                has_given_up = true;
                if !self.give_up(failure, knowledge) {
                    return stop;
                }
            }
        }
    }

    /// Whether more errors would still be reported.
    fn has_room(&self) -> bool {
        self.mistakes.len() + self.sightings.len() <= MAX_ERRORS
    }

    /// Notes a failure as one of the mistakes that the grammar names, if it is one.
    fn recognize(&mut self, failure: Position, vocabulary: &Vocabulary<'_>) -> bool {
        if self.probe.language.known.marker.is_none() || !self.has_room() {
            return false;
        }
        let scene = self.probe.scene(failure, MARGINS_OF_A_REPETITION, vocabulary);
        let Some((shape, start)) = self.probe.admit_known_mistake(failure) else { return false };
        self.sightings.push(Sighting { shape, start, error: Subject::new(&scene, vocabulary, scene.failure).shown });
        self.last = None;
        true
    }

    /// Notes the mistake at a failure, and repairs it if it can.
    fn mend(&mut self, failure: Position, reason: Reason, knowledge: &mut Knowledge<'a>) -> bool {
        let Knowledge { vocabulary, distances, balance, habits } = knowledge;
        let habits = habits_near(habits, &self.probe.readings, vocabulary, failure);
        let (floor, standstill) = (self.probe.floor(), self.last.as_ref().map_or(0, |last| last.standstill));
        if standstill > LONGEST_STANDSTILL {
            self.probe.spend(usize::MAX);
        }
        let goes_on = self.has_room() && !self.probe.is_exhausted();

        let repeated = goes_on.then(|| self.repeat(failure, vocabulary, distances)).flatten();
        let mut wanted = None;
        let (scene, winner) = repeated.unwrap_or_else(|| {
            let scene = self.probe.scene(failure, MARGINS, vocabulary);
            let wanted = wanted.insert(self.probe.wanted(failure));
            let trials = Trials::new(&mut self.probe, &scene, distances);
            let winner =
                goes_on.then(|| Search::new(&scene, vocabulary, balance, habits, trials).best(wanted)).flatten();
            (scene, winner)
        });

        let pattern = winner.as_ref().and_then(|winner| Pattern::of(&scene, &winner.repair));
        let mut judge = Judge { vocabulary, passage: &scene.passage, habits, failure: scene.failure };
        self.note(&scene, &mut judge, reason, wanted, winner.as_ref());

        let Some(winner) = winner.filter(|winner| self.probe.apply(&scene, &winner.repair.changes)) else {
            return false;
        };
        balance.apply(vocabulary, &scene.passage.words, &winner.repair.changes);
        let is_repetition = pattern.is_some() && self.last.as_ref().is_some_and(|last| last.pattern == pattern);
        let standstill = if self.probe.floor() == floor { standstill + 1 } else { 0 };
        self.last = Some(Last { pattern, winner, is_repetition, standstill });
        true
    }

    /// Keeps an error and its repair, as a new mistake or as a part of an earlier one.
    fn note(
        &mut self,
        scene: &Scene<'_>,
        judge: &mut Judge<'_>,
        reason: Reason,
        wanted: Option<Wanted>,
        winner: Option<&Winner>,
    ) {
        let (vocabulary, repair) = (judge.vocabulary, winner.map(|winner| &winner.repair));
        let advice = winner.and_then(|winner| Advice::new(&mut self.probe, scene, judge, winner));
        let fault = self.probe.fault(scene, vocabulary, advice.as_ref());
        let is_echo = self.is_echo(scene, repair, fault.is_some());
        let is_reported = |fault| self.mistakes.iter().any(|mistake| mistake.repeats(fault, scene.passage.text));
        if !is_echo && fault.as_ref().is_some_and(is_reported) {
            return;
        }
        // A name is changed everywhere or nowhere, so all the uses of one keyword as a name are one mistake.
        let keyword = advice.as_ref().and_then(Advice::keyword_as_name);
        if let Some(earlier) = keyword.and_then(|_| self.mistakes.iter().position(|it| it.keyword_as_name() == keyword))
        {
            self.current = earlier;
        } else if !is_echo {
            let mut wanted = wanted.unwrap_or_else(|| self.probe.wanted(scene.positions[scene.failure]));
            // A closer that the rules only look ahead for is as good as expected.
            let inserted =
                repair.map(|repair| &repair.changes[0]).filter(|it| it.words == (scene.failure..scene.failure));
            let closer = inserted.and_then(|change| change.put).filter(|&put| vocabulary.class(put) == Class::Closer);
            wanted.expectations.extend(closer.map(Expectation::Terminal));
            self.current = self.mistakes.len();
            self.mistakes.push(Mistake::new(scene, judge, reason, wanted, fault));
        }
        self.mistakes[self.current].add(scene, repair, advice);
    }

    /// A change that has mended two errors in a row is made again with no search, if it gets past this one.
    fn repeat(
        &mut self,
        failure: Position,
        vocabulary: &Vocabulary<'_>,
        distances: &Distances<'_>,
    ) -> Option<(Scene<'a>, Option<Winner>)> {
        let Last { pattern: Some(pattern), winner, is_repetition: true, .. } = self.last.as_ref()? else { return None };
        let scene = self.probe.scene(failure, MARGINS_OF_A_REPETITION, vocabulary);
        let start = scene.failure.checked_sub(pattern.before).filter(|&start| start >= scene.first)?;
        let change = Change { words: start..start + pattern.removed.len(), put: pattern.put, rescan: None };
        let repair = Repair::new(winner.repair.diagnosis, alloc::vec![change], winner.repair.cost);
        let is_same = winner.repair.is_portable() && Pattern::of(&scene, &repair).as_ref() == Some(pattern);
        let mut trials = Trials::new(&mut self.probe, &scene, distances);
        let gets_past =
            is_same && trials.glance(&repair.changes, scene.failure + 1) > Some(Reach::Stopped(scene.failure));
        gets_past.then_some((scene, Some(Winner { repair, ..*winner })))
    }

    /// Whether a failure comes so soon after the last repair that it is part of the same mistake.
    /// Whether an error is only an after-effect of the last.
    fn is_echo(&self, scene: &Scene<'_>, repair: Option<&Repair>, is_lexical: bool) -> bool {
        let Some(last) = &self.last else { return false };
        let pattern = repair.and_then(|repair| Pattern::of(scene, repair));
        let is_like = pattern.as_ref().zip(last.pattern.as_ref()).is_some_and(|(this, last)| this.is_like(last));
        let limit = match () {
            _ if last.winner.is_guess() => ECHO_OF_A_GUESS,
            _ if is_lexical => 0,
            _ if is_like => ECHO_OF_ITS_LIKE,
            _ => ECHO,
        };
        let start = scene.passage.words[scene.failure].span.start;
        let is_on_its_line = || !scene.passage.text[scene.resumed.min(start)..start].contains('\n');
        scene.failure - scene.first < limit && is_on_its_line() || self.is_same_place(scene)
    }

    /// A repair further back has closed one thing, and more is open.
    fn is_same_place(&self, scene: &Scene<'_>) -> bool {
        self.mistakes
            .get(self.current)
            .is_some_and(|mistake| mistake.last_failure >= scene.passage.words[scene.failure].span.start)
    }

    /// Skips the rest of the text, and closes what is open.
    fn give_up(&mut self, failure: Position, knowledge: &Knowledge<'a>) -> bool {
        let skipped = self.probe.readings.span(failure);
        let has_more_lines = self.probe.readings.text()[skipped.end..].trim_end().contains('\n');
        let is_cut_short = self.probe.is_exhausted()
            && self.probe.offset_after(failure, ECHO_OF_A_GUESS) < self.probe.readings.text().len();
        self.gave_up_at = (self.has_room() && (has_more_lines || is_cut_short)).then_some(skipped);
        self.probe.last_effort();
        let Some((position, closers)) = self.probe.way_out(failure, &knowledge.distances, &knowledge.vocabulary) else {
            return false;
        };
        self.abandoned = self.probe.readings.span(position).start;
        self.probe.finish_with(position, &closers)
    }
}

/// The habits of the text around a position. They are learnt anew when the errors have moved on.
fn habits_near<'h>(
    known: &'h mut Option<(Habits, Range<usize>)>,
    readings: &Readings<'_>,
    vocabulary: &Vocabulary<'_>,
    position: Position,
) -> &'h mut Habits {
    let here = readings.scanned_before(readings.span(position).start);
    known.take_if(|(_, learnt)| here > learnt.end);
    let (habits, _) = known.get_or_insert_with(|| {
        let around = here.saturating_sub(HABITS_REACH)..readings.scanned().min(here + HABITS_REACH);
        let tokens = around.clone().map(|number| readings.scanned_token(number));
        (
            Habits::learn(vocabulary, &Passage::new(readings.text(), vocabulary, tokens).words, here - around.start),
            around,
        )
    });
    habits
}
