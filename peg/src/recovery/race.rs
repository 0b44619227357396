//! Tries repairs from the cheapest up, and says which is the likeliest and by how much.

use alloc::vec::Vec;

use super::cost::{Cost, Vocabulary, chance_of};
use super::repair::{Change, Diagnosis, Repair};
use super::scene::Scene;
use super::setback::{REPETITION, SECOND_MISTAKE, Setback};
use crate::ids::TerminalId;

/// What it costs a repair to stop at an error that another gets past.
const LEAVES_AN_ERROR: Cost = 18.0;
/// A repair that costs this much more than the best is too unlikely to matter.
const MARGIN: Cost = 2.5;
/// Repairs within this of one another are tried in the order of the text, which saves going back and forth.
const BAND: Cost = 3.0;
/// A change that mends this many more errors in a row is taken to mend all the rest.
const HABIT: usize = 2;
/// A repair that stops within this many words is likely the cause of that itself.
const STUMBLE: usize = 2;
/// The most repairs that are followed up with unrelated changes.
const MOST_FOLLOWED: usize = 6;
/// That the writer meant something that was never proposed.
const SOMETHING_ELSE: Cost = 11.0;

const LEAST_CONFIDENCE: f32 = 0.35;

/// How far the text parses with a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// It fails at this word, which may lie beyond the passage.
    Stopped(usize),
    /// As far as was tried. It is the further for the fewer tokens that would then complete the text.
    Through(core::cmp::Reverse<u64>),
}

/// A repair, with the changes that would mend the errors straight after it. Those only count towards its cost.
#[derive(Clone)]
struct Entrant {
    repair: usize,
    sequel: Vec<Change>,
    /// How many of those repeat the repair.
    repetitions: usize,
    cost: Cost,
}

pub(super) struct Race<'a> {
    scene: &'a Scene<'a>,
    vocabulary: &'a Vocabulary<'a>,
    repairs: Vec<Repair>,
    /// The cheapest is last.
    waiting: Vec<Entrant>,
    /// Those that got past the error.
    finishers: Vec<(Entrant, Reach)>,
    /// The repairs and costs of those that proved to be a habit, or are not to blame for what stopped them.
    habits: Vec<(usize, Cost)>,
    followed: usize,
    /// The closer of the innermost construct, if the error is where one is likely to be missing.
    pub wanted_closer: Option<TerminalId>,
}

/// The likeliest repair.
pub(super) struct Winner {
    pub repair: Repair,
    /// The chance that it is right, as far as the costs can tell.
    pub confidence: f32,
}

impl Winner {
    /// Whether it stands out enough to be passed on as advice. Otherwise it only lets parsing go on.
    pub(super) fn is_advisable(&self) -> bool {
        self.confidence >= LEAST_CONFIDENCE && !self.is_guess()
    }

    /// Whether it is unlikely in itself, and not only one of several likely ones.
    pub(super) fn is_guess(&self) -> bool {
        self.repair.cost >= SOMETHING_ELSE || self.repair.diagnosis == Diagnosis::Unknown
    }
}

impl<'a> Race<'a> {
    pub(super) fn new(scene: &'a Scene<'a>, vocabulary: &'a Vocabulary<'a>) -> Self {
        let (repairs, waiting, finishers, habits) = Default::default();
        Self { scene, vocabulary, repairs, waiting, finishers, habits, followed: 0, wanted_closer: None }
    }

    pub(super) fn enter(&mut self, repairs: Vec<Repair>) {
        let entrants = repairs.iter().zip(self.repairs.len()..);
        self.waiting.extend(entrants.map(|(entered, repair)| Entrant {
            repair,
            sequel: Vec::new(),
            repetitions: 0,
            cost: entered.cost,
        }));
        self.repairs.extend(repairs);
    }

    /// Tries all that cost less than `limit` and could still matter.
    pub(super) fn run(&mut self, limit: Cost, mut trial: impl FnMut(&[Change], &[Change]) -> Option<Reach>) {
        loop {
            let cheapest = self.waiting.iter().map(|entrant| entrant.cost).fold(Cost::MAX, Cost::min);
            let limit = limit.min(self.cost_to_beat() + MARGIN).min(cheapest + BAND);
            let mut band: Vec<Entrant> = self.waiting.extract_if(.., |entrant| entrant.cost < limit).collect();
            if band.is_empty() {
                return;
            }
            band.sort_by_key(|entrant| self.repairs[entrant.repair].changes[0].words.start);
            let before = self.finishers.len();
            for entrant in band {
                let changes = &self.repairs[entrant.repair].changes;
                let Some(reach) = trial(changes, &entrant.sequel) else { continue };
                // A second change has to get past the second error.
                let passed =
                    entrant.sequel.last().map_or(self.scene.failure, |last| last.words.start.max(self.scene.failure));
                // Where several closers are missing, one alone cannot get past the error.
                let closes_one = entrant.sequel.len() == entrant.repetitions
                    && self.wanted_closer.is_some_and(|closer| changes[changes.len() - 1].put == Some(closer))
                    && matches!(self.repairs[entrant.repair].diagnosis, Diagnosis::Unclosed { own_line, .. } if own_line || entrant.cost < 0.0);
                if reach > Reach::Stopped(passed) || closes_one && reach == Reach::Stopped(passed) {
                    self.finishers.push((entrant, reach));
                }
            }
            self.finishers[before..].sort_by(|left, right| left.0.cost.total_cmp(&right.0.cost));
            (before..self.finishers.len()).for_each(|finisher| self.follow_up(finisher));
        }
    }

    /// Enters a repair again with each likely change at the error that stopped it.
    fn follow_up(&mut self, finisher: usize) {
        let (entrant, Reach::Stopped(stop)) = self.finishers[finisher].clone() else { return };
        let repair = &self.repairs[entrant.repair];
        let resumed = entrant.sequel.last().or(repair.changes.last()).map_or(0, |change| change.words.end);
        let setback = Setback { scene: self.scene, vocabulary: self.vocabulary, repair, resumed, stop };
        if entrant.repetitions == HABIT || setback.is_excused() {
            let extra = if entrant.repetitions == HABIT { 0.0 } else { REPETITION };
            self.habits.push((entrant.repair, entrant.cost + extra));
            return;
        }
        if !setback.can_be_followed() {
            return;
        }
        let mut sequels = Vec::from_iter(setback.repetition().map(|(change, cost)| (change, cost, 1)));
        if entrant.sequel.is_empty() && setback.is_nearby() && self.followed < MOST_FOLLOWED {
            self.followed += 1;
            sequels.extend(setback.second_mistakes().map(|(change, cost)| (change, cost, 0)));
        }
        self.waiting.extend(sequels.into_iter().map(|(change, cost, repetitions)| Entrant {
            repair: entrant.repair,
            sequel: entrant.sequel.iter().cloned().chain([change]).collect(),
            repetitions: entrant.repetitions + repetitions,
            cost: entrant.cost + cost,
        }));
    }

    pub(super) fn furthest(&self) -> Option<Reach> {
        self.finishers.iter().map(|(_, reach)| *reach).max()
    }

    pub(super) fn has_habit(&self) -> bool {
        !self.habits.is_empty()
    }

    /// Each finisher's repair and whole cost.
    fn standings(&self) -> impl Iterator<Item = (usize, Cost)> + '_ {
        let furthest = self.furthest();
        let finishers = self.finishers.iter().map(move |(entrant, reach)| {
            let shortfall = match (*reach, furthest) {
                _ if Some(*reach) == furthest => 0.0,
                // Among errors that crowd together, a word or two more proves little.
                (Reach::Stopped(stop), Some(Reach::Stopped(furthest))) => {
                    LEAVES_AN_ERROR.min(SECOND_MISTAKE * (furthest - stop) as Cost / 2.0)
                }
                _ => LEAVES_AN_ERROR,
            };
            let resumed =
                entrant.sequel.last().or(self.repairs[entrant.repair].changes.last()).map_or(0, |last| last.words.end);
            let stumbles = *reach < Reach::Stopped(resumed + STUMBLE) && shortfall < SECOND_MISTAKE;
            (entrant.repair, entrant.cost + if stumbles { SECOND_MISTAKE } else { shortfall })
        });
        finishers.chain(self.habits.iter().copied())
    }

    /// A repair that has yet to be tried can win only if it costs less than this.
    pub(super) fn cost_to_beat(&self) -> Cost {
        let best = self.standings().map(|(_, cost)| cost).fold(Cost::MAX, Cost::min);
        let habit = self.habits.iter().map(|&(_, cost)| cost).fold(Cost::MAX, Cost::min);
        habit.min(if matches!(self.furthest(), Some(Reach::Through(_))) { best } else { best + LEAVES_AN_ERROR })
    }

    /// The same for repairs that give the same tokens: a change in a row of like tokens is moved to its end.
    fn outcome(&self, repair: usize) -> Vec<(usize, usize, Option<TerminalId>, bool)> {
        let words = &self.scene.passage.words;
        let moved = |change: &Change| {
            let like = match (change.words.len(), change.put, change.rescan) {
                (0, put, _) => put,
                (1, None, None) => Some(words[change.words.start].terminal),
                _ => None,
            };
            let row = words[change.words.end..].iter().take_while(|word| Some(word.terminal) == like).count();
            (change.words.start + row, change.words.len(), change.put, change.rescan.is_some())
        };
        self.repairs[repair].changes.iter().map(moved).collect()
    }

    pub(super) fn winner(mut self) -> Option<Winner> {
        let mut standings: Vec<(usize, Cost)> = self.standings().collect();
        // On a tie, the mistake is likelier near the error.
        let place = |repair: usize| core::cmp::Reverse(self.repairs[repair].changes[0].words.start);
        standings.sort_by(|left, right| left.1.total_cmp(&right.1).then(place(left.0).cmp(&place(right.0))));
        let &(best, least) = standings.first()?;
        let mut outcomes = Vec::new();
        let mut all_chances = chance_of(SOMETHING_ELSE - self.repairs[best].cost.min(SOMETHING_ELSE));
        for (repair, cost) in standings.into_iter().take_while(|&(_, cost)| cost < least + 2.0 * MARGIN) {
            let outcome = self.outcome(repair);
            if !outcomes.contains(&outcome) {
                all_chances += chance_of(cost - least);
                outcomes.push(outcome);
            }
        }
        Some(Winner { repair: self.repairs.swap_remove(best), confidence: 1.0 / all_chances })
    }
}
