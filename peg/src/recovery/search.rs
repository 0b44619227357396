//! Finds the likeliest repair of one error: proposes some, has them tried, and widens the search while none is good.

use alloc::vec::Vec;

use super::balance::Balance;
use super::cost::{Class, Cost, Habits, Nesting, Vocabulary, Word};
use super::expected::Wanted;
use super::propose::{Opening, Proposer};
use super::race::{Race, Reach, Winner};
use super::repair::{Change, Diagnosis, Repair};
use super::scene::Scene;
use super::trials::Trials;
use crate::ids::TerminalId;

/// If a repair next to the error costs less than this, no other place is looked at.
const CERTAIN: Cost = 0.0;
/// Most mistakes lie within this many words of the error, or at the start of its line.
const CLOSE: usize = 3;
/// If a repair there costs less than this, the search looks no further.
const OBVIOUS: Cost = 2.5;
/// The most tokens supplied to close what is open before the text goes on.
const MOST_CLOSERS: usize = 12;
/// This many of those are each sought at the place where they were lost.
const CLOSERS_SOUGHT: usize = 4;
/// Lines that have lost their first keyword are sought through at most this many closers that are out of line.
const MOST_HEADERS: usize = 3;
/// The indentation speaks for a change in such a line.
const HEADER: Cost = -2.0;
/// A repair that gets this many words past the error has mended it, whatever stops it then.
const CONVINCING: usize = 6;
/// A bracket that is opened and, for all that the text shows, never closed.
const LEAVES_OPEN: Cost = 8.0;
/// A quote too many hides the mistakes after it, so getting further says nothing for it.
const UNPAIRS_QUOTES: Cost = 24.0;
/// Pricing a repair takes about as long as this many steps of the machine.
const STEPS_PER_PROPOSAL: usize = 30;
/// Skipping may stop where this many words parse.
const FOOTHOLD: usize = 4;
/// Skipping words and closing what is open, and each word or token more.
const SKIPPING: Cost = 14.0;
const SKIPPING_MORE: Cost = 1.5;

pub(super) struct Search<'s, 'a> {
    scene: &'s Scene<'s>,
    vocabulary: &'s Vocabulary<'s>,
    balance: &'s Balance,
    proposer: Proposer<'s>,
    race: Race<'s>,
    trials: Trials<'s, 'a>,
    /// The places at which changes have been proposed.
    openings: Vec<Opening>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(
        scene: &'s Scene<'s>,
        vocabulary: &'s Vocabulary<'s>,
        balance: &'s Balance,
        habits: &'s mut Habits,
        trials: Trials<'s, 'a>,
    ) -> Self {
        let (proposer, race) = (Proposer::new(scene, vocabulary, habits), Race::new(scene, vocabulary));
        Self { scene, vocabulary, balance, proposer, race, trials, openings: Vec::new() }
    }

    pub(super) fn best(mut self, wanted: &Wanted) -> Option<Winner> {
        let (failure, found) = (self.scene.failure, &self.scene.passage.words[self.scene.failure]);
        let line = self.scene.passage.line_of(failure).start;
        let (close, further): (Vec<usize>, Vec<usize>) =
            self.proposer.near().into_iter().partition(|&at| at + CLOSE >= failure || at <= line + 1 && at >= line);
        let completion = self.trials.completion(CLOSERS_SOUGHT, self.vocabulary);
        let mut closers: Vec<TerminalId> = completion.iter().copied().chain([found.terminal]).collect();
        closers.sort_unstable();
        closers.dedup();
        // Pairing keywords takes a parse of the whole scene, and an error inside a line is seldom for want of one.
        let is_at_edge = found.starts_line() || matches!(found.class, Class::Layout | Class::Closer);
        self.race.wanted_closer = completion.first().copied().filter(|_| is_at_edge);
        let (likely, unlikely): (Vec<_>, Vec<_>) =
            closers.into_iter().partition(|&it| is_at_edge || self.vocabulary.class(it) == Class::Closer);

        self.propose_at(&close[close.partition_point(|&at| at + 1 < failure)..]);
        self.propose_at_failure(wanted, &completion);
        self.propose_closers(&likely, &completion);
        if self.is_open_to(CERTAIN) {
            self.propose_at(&close);
        }
        if self.is_open_to(OBVIOUS) {
            self.propose_at(&further);
            self.propose_closers(&unlikely, &completion);
        }
        if self.is_open_to(Proposer::LEAST_REPLACEMENT) {
            self.openings.iter().for_each(|opening| self.proposer.replacements(opening));
        }
        self.is_open_to(Cost::MAX);
        if !self.is_mended() {
            let completion = self.trials.completion(MOST_CLOSERS, self.vocabulary);
            self.race.enter(skips(self.scene, &completion, &mut self.trials));
            self.is_open_to(Cost::MAX);
        }
        self.race.winner()
    }

    /// If a small repair gets some way, or well into another line or statement, what stops it is a mistake of its own.
    fn is_mended(&self) -> bool {
        let (words, failure) = (&self.scene.passage.words, self.scene.failure);
        let line = words[failure.saturating_sub(1)].line;
        let is_further_on = |word: &Word| word.line > line || self.vocabulary.spelling(word.terminal) == ";";
        let is_own_mistake = |stop: usize| {
            stop >= failure + CONVINCING
                || stop >= failure + 2 && words[failure..stop.min(words.len())].iter().any(is_further_on)
        };
        self.race.has_habit()
            || self.race.furthest().is_some_and(|reach| !matches!(reach, Reach::Stopped(stop) if !is_own_mistake(stop)))
    }

    /// Tries what has been proposed, up to a cost, and says whether a repair of that cost could still win.
    fn is_open_to(&mut self, cost: Cost) -> bool {
        self.enter(0.0);
        let Self { race, trials, vocabulary, .. } = self;
        race.run(cost, |changes, sequel| {
            let puts = |class| changes.iter().filter_map(|change| change.put).any(|put| vocabulary.class(put) == class);
            // A pair is inserted as a pair, or not at all.
            let opens = puts(Class::Opener) && !puts(Class::Closer);
            trials.reach(changes, sequel).filter(|&reach| !(opens && trials.is_at_the_end(reach)))
        });
        self.race.cost_to_beat() > cost
    }

    fn enter(&mut self, extra: Cost) {
        let mut repairs = self.proposer.take();
        self.trials.spend(STEPS_PER_PROPOSAL * repairs.len());
        for repair in &mut repairs {
            let leaves_open = self.balance.leaves_open(self.vocabulary, &self.scene.passage.words, &repair.changes);
            let unpairs = self.balance.unpairs_quotes(&repair.changes);
            repair.cost +=
                extra + if leaves_open { LEAVES_OPEN } else { 0.0 } + if unpairs { UNPAIRS_QUOTES } else { 0.0 };
        }
        self.race.enter(repairs);
    }

    fn propose_at(&mut self, places: &[usize]) {
        for &at in places {
            if self.openings.iter().any(|opening| opening.at == at) {
                continue;
            }
            let opening = Opening { at, terminals: self.trials.takeable(at) };
            self.proposer.insertions(&opening);
            self.proposer.removal(at);
            self.proposer.respellings(&opening);
            self.proposer.missing_pairs(&opening);
            self.proposer.rereadings(at);
            self.proposer.layout(&opening);
            self.openings.push(opening);
        }
    }

    fn propose_at_failure(&mut self, wanted: &Wanted, completion: &[TerminalId]) {
        let Self { proposer, trials, .. } = self;
        if let Some((earlier, opening)) = wanted.same_as.clone().zip(self.openings.last()) {
            proposer.other_text(earlier, opening);
        }
        if trials.wants_touch() {
            proposer.touching();
        }
        if let Some((terminal, stop)) = trials.unfinished() {
            proposer.broken_token(self.scene.failure, terminal, stop);
        }
        proposer.flat_bracket();
        proposer.quotes_ahead();
        proposer.runs();
        proposer.wrong_pairs();
        proposer.missing_closers(completion);
    }

    /// Proposes that one of these closers is missing or surplus, or has lost its opener, however far back.
    fn propose_closers(&mut self, closers: &[TerminalId], completion: &[TerminalId]) {
        let Scene { passage, failure, .. } = self.scene;
        let mut headers = Vec::from_iter(self.proposer.header_of(*failure));
        for &closer in closers {
            let class = self.vocabulary.class(closer);
            let constructs = match class {
                Class::Closer => Some(Nesting::brackets(passage, self.vocabulary, *failure, closer)),
                Class::Keyword => self.trials.constructs(closer, completion),
                _ => None,
            };
            let Some(nesting) = constructs.map(|it| Nesting::new(passage, closer, class, it)) else { continue };
            self.proposer.missing_closer(&nesting, class == Class::Closer);
            if closer == passage.words[*failure].terminal {
                self.proposer.surplus_closer(&nesting);
                self.proposer.missing_opener();
                headers.extend(nesting.misaligned().filter_map(|at| self.proposer.header_of(at)).take(MOST_HEADERS));
            }
        }
        self.enter(0.0);
        for at in headers.into_iter().flatten().filter(|at| at < failure) {
            if self.openings.iter().all(|opening| opening.at != at) {
                let opening = Opening { at, terminals: self.trials.takeable(at) };
                self.proposer.insertions(&opening);
                self.proposer.removal(at);
                self.proposer.respellings(&opening);
                self.openings.push(opening);
            }
        }
        self.enter(HEADER);
    }
}

/// The cheapest ways to skip words and close what is open after which the text goes on.
fn skips(scene: &Scene<'_>, completion: &[TerminalId], trials: &mut Trials<'_, '_>) -> Vec<Repair> {
    let (failure, mut found, mut cheapest) = (scene.failure, Vec::new(), usize::MAX);
    for end in failure..scene.passage.words.len() {
        if end - failure > cheapest.saturating_add(FOOTHOLD) || trials.is_exhausted() {
            break;
        }
        for closed in 0..=completion.len() {
            let closers = completion[..closed].iter().map(|&terminal| Change::insert(failure, terminal));
            let changes: Vec<Change> = closers.chain((end > failure).then(|| Change::remove(failure..end))).collect();
            if !changes.is_empty() && matches!(trials.glance(&changes, end + FOOTHOLD), Some(Reach::Through(_))) {
                let size = end - failure + closed;
                found.push(Repair::new(Diagnosis::Unknown, changes, SKIPPING + SKIPPING_MORE * size as Cost));
                cheapest = cheapest.min(size);
            }
        }
    }
    found
}
