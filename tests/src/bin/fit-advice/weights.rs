//! Finds the weights under which the right candidates are likeliest, by gradient descent with Adam.

use std::ops::Range;

use felys_peg::internal::training::{Feature, WEIGHTS};

use crate::cases::Case;

const ROUNDS: i32 = 300;
const STEP: f32 = 0.25;
/// How strongly a weight is drawn to zero. That for a class or for a long text only corrects a feature's.
const DECAY_OF_FEATURES: f32 = 0.02;
const DECAY_OF_CORRECTIONS: f32 = 0.5;

type Weights = [f32; WEIGHTS];

/// The probability of each candidate, and last that of none.
pub fn probabilities(case: &Case, weights: &Weights) -> Vec<f32> {
    let costs = case.candidates.iter().map(|it| it.features.iter().map(|&(index, value)| weights[index] * value).sum());
    let costs = Vec::from_iter(costs.chain([0.0]));
    let least = costs.iter().copied().fold(f32::MAX, f32::min);
    let odds = Vec::from_iter(costs.iter().map(|cost| (least - cost).exp().max(1e-30)));
    let total: f32 = odds.iter().sum();
    odds.iter().map(|odds| odds / total).collect()
}

/// Whether each candidate is right, and last whether none is.
fn verdicts(case: &Case) -> impl Iterator<Item = bool> {
    case.candidates.iter().map(|it| it.is_right).chain([case.candidates.iter().all(|it| !it.is_right)])
}

fn of_the_right(case: &Case, probabilities: &[f32]) -> f32 {
    probabilities.iter().zip(verdicts(case)).filter(|&(_, is_right)| is_right).map(|(probability, _)| probability).sum()
}

/// The negative logarithm of the probability of all the right answers.
pub fn loss(cases: &[&Case], weights: &Weights) -> f32 {
    cases.iter().map(|case| -case.weight * of_the_right(case, &probabilities(case, weights)).ln()).sum()
}

fn gradient(cases: &[&Case], weights: &Weights) -> Weights {
    let decay =
        |index| if index < 2 * Feature::COUNT && index % 2 == 0 { DECAY_OF_FEATURES } else { DECAY_OF_CORRECTIONS };
    let parts = crate::in_parts(cases, |part| gradient_of_loss(part, weights));
    std::array::from_fn(|index| decay(index) * weights[index] + parts.iter().map(|part| part[index]).sum::<f32>())
}

fn gradient_of_loss(cases: &[&Case], weights: &Weights) -> Weights {
    let mut gradient = [0.0; WEIGHTS];
    for case in cases {
        let probabilities = probabilities(case, weights);
        let right = of_the_right(case, &probabilities);
        let features = case.candidates.iter().map(|candidate| &candidate.features[..]);
        for ((features, probability), is_right) in features.zip(probabilities).zip(verdicts(case)) {
            let pull = case.weight * (f32::from(is_right) * probability / right - probability);
            features.iter().for_each(|&(index, value)| gradient[index] += pull * value);
        }
    }
    gradient
}

pub fn fit(cases: &[&Case]) -> Weights {
    descend(cases, [0.0; WEIGHTS], 0..0, ROUNDS)
}

/// Sets some weights to zero, and fits the others again.
pub fn fit_without(cases: &[&Case], mut weights: Weights, left_out: Range<usize>) -> Weights {
    weights[left_out.clone()].fill(0.0);
    descend(cases, weights, left_out, ROUNDS / 5)
}

fn descend(cases: &[&Case], mut weights: Weights, fixed: Range<usize>, rounds: i32) -> Weights {
    let [mut means, mut squares] = [[0.0f32; WEIGHTS]; 2];
    for round in 1..=rounds {
        let (gradient, step) = (gradient(cases, &weights), STEP * (1.0 - round as f32 / rounds as f32));
        for index in (0..WEIGHTS).filter(|index| !fixed.contains(index)) {
            means[index] += 0.1 * (gradient[index] - means[index]);
            squares[index] += 0.05 * (gradient[index].powi(2) - squares[index]);
            let (mean, square) =
                (means[index] / (1.0 - 0.9f32.powi(round)), squares[index] / (1.0 - 0.95f32.powi(round)));
            weights[index] -= step * mean / (square.sqrt() + 1e-6);
        }
    }
    let scale = |index| if index < 2 * Feature::COUNT { 100.0 } else { 10.0 };
    std::array::from_fn(|index| (scale(index) * weights[index]).round() / scale(index))
}
