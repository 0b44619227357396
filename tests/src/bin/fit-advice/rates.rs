//! How often the fixes of a model are right, on the mistakes that one token mends.

use std::fmt;

use felys_peg::internal::training::{Model, best, share};

use crate::cases::Case;
use crate::weights::probabilities;

/// For each such mistake whose likeliest candidate is a fix: its probability, and whether it is right. Also the
/// number of all those mistakes.
fn fixes(cases: &[Case], model: &Model, is_safe: bool) -> (Vec<(f32, bool)>, usize) {
    let fix = |case: &Case| {
        let outcomes = Vec::from_iter(case.candidates.iter().map(|candidate| candidate.outcome));
        let falls_short = Vec::from_iter(case.candidates.iter().map(|candidate| candidate.falls_short));
        let probabilities = probabilities(case, &model.weights);
        let fix = best(&outcomes, &probabilities, &falls_short).filter(|&(index, _)| case.candidates[index].is_fix);
        let measured =
            |probability| if is_safe { probability } else { share(probability, probabilities[outcomes.len()]) };
        let fix = fix.map(|(index, probability)| (measured(probability), case.candidates[index].is_whole));
        case.known_is_right.map(|is_right| (1.0, is_right)).or(fix)
    };
    let cases = cases.iter().filter(|case| case.is_one_token);
    (cases.clone().filter_map(fix).collect(), cases.count())
}

/// The share of the fixes from a probability on that are right, and their number.
fn precision(fixes: &[(f32, bool)], from: f32) -> (f32, usize) {
    let given = fixes.iter().filter(|&&(confidence, _)| confidence >= from);
    (given.clone().filter(|fix| fix.1).count() as f32 / given.clone().count() as f32, given.count())
}

/// A probability from which the fixes are this precise in each set: the highest that still leaves them this coverage.
/// Below a quarter, nearly all would be wrong.
pub fn threshold(sets: &[&[Case]], model: &Model, Aim { is_safe, precision: precise, coverage }: Aim) -> f32 {
    let sets = Vec::from_iter(sets.iter().map(|cases| fixes(cases, model, is_safe)));
    let mut choices = (25..100).map(|percent| percent as f32 / 100.0);
    let covers =
        |&from: &f32| sets.iter().all(|(fixes, all)| precision(fixes, from).1 as f32 >= coverage * *all as f32);
    let highest = choices.clone().rfind(covers).unwrap_or(0.0);
    choices
        .find(|&from| from >= highest && sets.iter().all(|(fixes, _)| precision(fixes, from).0 >= precise))
        .unwrap_or(1.0)
}

/// The share of the fixes that are to be right, and the share of the mistakes that are to have one.
#[derive(Clone, Copy)]
pub struct Aim {
    pub is_safe: bool,
    pub precision: f32,
    pub coverage: f32,
}

/// The precision and the coverage of safe fixes, and of all.
pub struct Rates([(f32, f32); 2]);

impl Rates {
    pub fn of(cases: &[Case], model: &Model) -> Self {
        Self([(true, model.safe_from), (false, model.advised_from[0])].map(|(is_safe, from)| {
            let (fixes, all) = fixes(cases, model, is_safe);
            let (right, given) = precision(&fixes, from);
            (100.0 * right, 100.0 * given as f32 / all as f32)
        }))
    }
}

impl fmt::Display for Rates {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [(safe, safe_for), (all, all_for)] = self.0;
        write!(formatter, "safe fixes {safe:.1}% right, for {safe_for:.1}%; all {all:.1}% right, for {all_for:.1}%")
    }
}
