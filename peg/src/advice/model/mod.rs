//! A log-linear model: a candidate's cost is the sum of its features, each times a weight, and its probability is in
//! proportion to `exp(-cost)`.
//!
//! All its numbers are in [`fitted`], which the program `fit-advice` writes.

#[rustfmt::skip]
mod fitted;

use alloc::vec::Vec;

pub use fitted::FITTED;

use super::clues::Enclosure;
use super::vocabulary::Class;

listed_enum! {
    /// What is measured of a candidate. Most are 0 or 1.
    pub enum Feature {
        // The sort of mistake.
        /// A token was left out. Each class adds a weight of its own.
        Missing,
        /// A token was written for no reason. Each class adds a weight of its own.
        Surplus,
        /// A token or a sign was typed twice, or once where it should be twice.
        Doubled,
        /// The logarithm of the number of tokens that are taken away or supplied together.
        Run,
        /// A sign or a keyword is spelled as in another language, or a name as elsewhere in the text.
        Foreign,
        /// The text is a number, a comment or an operator of a form that this language lacks.
        Lacking,
        /// The text is all but what this language wants, as with a curly quote or a trailing comma.
        Evident,
        /// A keyword has one slip of the fingers.
        Typo,
        /// A word is only somewhat like a keyword.
        FarTypo,
        /// A bracket stands for another.
        WrongBracket,
        /// One of `,;:.=` stands for another.
        WrongPunctuation,
        /// A sign has a character too many or too few.
        PartOfSign,
        /// A token stands for one that it is nothing like.
        Unrelated,
        KeywordAsName,
        MissingPair,
        SurplusPair,
        WrongPair,
        LostQuote,
        Unquoted,
        Unescaped,
        SplitName,
        /// Text starts as a token does, and is taken for one.
        BrokenToken,
        /// A line or a block is indented wrongly.
        Indentation,
        /// A line break is missing or surplus.
        LineBreak,
        /// It is a candidate at all. The answer that none is right costs nothing.
        Candidate,

        // The clues.
        /// The new token is the next on the shortest way to finish the text. Then it does not matter how rare it is.
        Required,
        /// How rare the new token is in this text.
        Rarity,
        /// How much more surprising the order of the classes is, for programs in general.
        Usage,
        /// What the n-grams of this text add to that.
        Sequence,
        /// The same for the texts of names and literals.
        Names,
        /// The same for the spaces between the tokens.
        Spacing,
        /// The logarithm of the number of terminals that could follow a new keyword. The fewer, the less it is by
        /// chance that the next one fits.
        Choices,
        /// The logarithm of the number of tokens from the change to the error.
        Distance,
        /// A bracket is missing or surplus beside another that faces the same way, where it is hard to count.
        InRow,
        /// The change is at the start of a line, and not at the error.
        StartsLine,
        /// How many more constructs disagree with the indentation.
        Misindented,
        /// How much further the brackets of the whole text are from pairing up.
        Imbalance,
        /// A quote is added to a line whose quotes pair up.
        UnpairsQuotes,
        /// A new string begins or ends with what looks like code.
        CodeInString,
        /// The sooner it leads to another error, the nearer this is to 1.
        Stumbles,
        /// Another candidate gets further.
        FallsShort,
        /// The same error comes again at a name on the same line, as it does between the words of a sentence.
        Prose,
    }
}

listed_enum! {
    /// Features that have a weight for each [`Class`] of token.
    pub enum ByClass {
        /// The token that is put in.
        Missing,
        /// The same, where only closers and separators follow on its line.
        MissingLast,
        /// The token that is taken away.
        Surplus,
        SurplusLast,
    }
}

/// The number of weights: two for each [`Feature`], and then those [`ByClass`].
///
/// The second of the two is added for a long text. There the clues rest on more, and mistakes are mostly slips.
pub const WEIGHTS: usize = 2 * Feature::COUNT + ByClass::COUNT * Class::COUNT;

/// The value of each feature of one candidate.
#[derive(Clone, Debug)]
pub struct Features(pub [f32; WEIGHTS]);

impl Features {
    pub(super) const ZERO: Self = Self([0.0; WEIGHTS]);

    pub(super) fn add(&mut self, feature: Feature, value: impl Into<f32>) -> &mut Self {
        self.0[2 * feature as usize] += value.into();
        self
    }

    pub(super) fn add_for(&mut self, feature: ByClass, class: Class, value: f32) {
        self.0[2 * Feature::COUNT + feature as usize * Class::COUNT + class as usize] += value;
    }

    /// The value of a feature.
    pub fn get(&self, feature: Feature) -> f32 {
        self.0[2 * feature as usize]
    }

    /// Sets how much of each second weight counts, from 0 to 1.
    pub(super) fn with_length(&mut self, length: f32) -> &Self {
        self.0[..2 * Feature::COUNT].chunks_mut(2).for_each(|pair| pair[1] = length * pair[0]);
        self
    }
}

/// A row for each class, or for each place, with a percentage for each class that may come next.
pub type Percentages<const ROWS: usize> = [[u16; Class::COUNT]; ROWS];

/// How programs in general use each class. The n-gram model starts from this, and a long text soon outweighs it.
#[derive(Clone, Debug)]
pub struct Usage {
    /// Its share of all tokens.
    pub shares: [f32; Class::COUNT],
    /// How likely it is after a class, against its share.
    pub after_class: Percentages<{ Class::COUNT }>,
    /// How much more likely it is after an operand in each of the [`Enclosure::PLACES`].
    pub in_place: Percentages<{ Enclosure::PLACES }>,
    /// How often it touches a class, when the two are on one line.
    pub touches: Percentages<{ Class::COUNT }>,
    /// How often a line break comes between a class and it.
    pub breaks: Percentages<{ Class::COUNT }>,
}

/// Everything that is fitted.
#[derive(Clone, Debug)]
pub struct Model {
    /// What each feature costs.
    pub weights: [f32; WEIGHTS],
    /// The least share of the candidates' probability at which a repair is advised, in a snippet and in a long text.
    pub advised_from: [f32; 2],
    /// The least probability at which a fix is safe.
    pub safe_from: f32,
    /// What the n-gram model starts from.
    pub usage: Usage,
}

impl Model {
    pub(super) fn cost(&self, features: &Features) -> f32 {
        features.0.iter().zip(&self.weights).map(|(value, weight)| value * weight).sum()
    }

    /// The probability of each candidate, and that of none of them.
    pub(super) fn probabilities<'f>(&self, candidates: impl Iterator<Item = &'f Features>) -> (Vec<f32>, f32) {
        let mut all: Vec<f32> = candidates.map(|features| self.cost(features)).chain([0.0]).collect();
        let least = all.iter().copied().fold(f32::MAX, f32::min);
        all.iter_mut().for_each(|cost| *cost = libm::expf(least - *cost));
        let total: f32 = all.iter().sum();
        all.iter_mut().for_each(|odds| *odds /= total);
        let of_none = all.pop().unwrap_or_default();
        (all, of_none)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(feature: Feature, value: f32) -> Features {
        let mut features = Features::ZERO;
        features.add(feature, value);
        features
    }

    #[test]
    fn a_cost_of_ln_2_halves_the_odds() {
        let model = Model { weights: [core::f32::consts::LN_2; WEIGHTS], ..FITTED };
        let (each, of_none) = model.probabilities([with(Feature::Run, -1.0), Features::ZERO].iter());
        assert_eq!([each[0], each[1], of_none].map(|it| (100.0 * it).round()), [50.0, 25.0, 25.0]);
    }

    #[test]
    fn extreme_costs_still_give_probabilities() {
        let (each, of_none) = FITTED.probabilities([with(Feature::Run, -1e6), with(Feature::Run, 1e6)].iter());
        assert_eq!(each.iter().sum::<f32>() + of_none, 1.0);
    }
}
