//! Counts how programs use each class of token. Every language counts the same, however much text it has.

use felys_peg::internal::training::{self, Class, Enclosure, Gap, Percentages, Usage};
use felys_tests::mistakes::Language;

/// The tokens of each language count as this many.
const TOKENS: f32 = 50_000.0;
/// A ratio starts from this many observations of what is usual.
const TRUST: f32 = 3.0;

/// For each row and class, how often something happened, and how often it was expected to or could have.
struct Ratios<const ROWS: usize>([[(f32, f32); Class::COUNT]; ROWS]);

impl<const ROWS: usize> Ratios<ROWS> {
    const EMPTY: Self = Self([[(0.0, 0.0); Class::COUNT]; ROWS]);

    fn percentages(&self, usual: f32) -> Percentages<ROWS> {
        self.0.map(|row| row.map(|(seen, of)| (100.0 * (seen + TRUST * usual) / (of + TRUST)).round().max(1.0) as u16))
    }

    fn count(&mut self, row: usize, class: usize, has_happened: bool, weight: f32) {
        self.0[row][class].0 += weight * f32::from(has_happened);
        self.0[row][class].1 += weight;
    }

    /// Counts the class that came after a row, where each was expected with some chance.
    fn expect(&mut self, row: usize, came: usize, chances: &[f32; Class::COUNT], weight: f32) {
        self.0[row][came].0 += weight;
        self.0[row].iter_mut().zip(chances).for_each(|(cell, chance)| cell.1 += weight * chance);
    }
}

fn shares(classes: impl Iterator<Item = Class>) -> [f32; Class::COUNT] {
    let mut counts = [0.0; Class::COUNT];
    classes.for_each(|class| counts[class as usize] += 1.0);
    counts.map(|count| count / counts.iter().sum::<f32>())
}

pub fn count<'a>(corpora: impl Iterator<Item = (&'a Language, Vec<&'a str>)>) -> Usage {
    let [mut after_class, mut touches, mut breaks] = [Ratios::<{ Class::COUNT }>::EMPTY; 3];
    let (mut in_place, mut all_shares) = (Ratios::<{ Enclosure::PLACES }>::EMPTY, Vec::new());
    for (Language { grammar, .. }, texts) in corpora {
        let tokens =
            Vec::from_iter(texts.iter().flat_map(|text| training::classes(grammar.language(), &grammar.lex(text))));
        let (own, weight) = (shares(tokens.iter().map(|token| token.0)), TOKENS / tokens.len() as f32);
        let after_operand = shares(tokens.windows(2).filter(|pair| pair[0].0.ends_operand()).map(|pair| pair[1].0));
        for pair in tokens.windows(2) {
            let ((last, _, place), (class, gap, _)) = (pair[0], pair[1]);
            after_class.expect(last as usize, class as usize, &own, weight);
            breaks.count(last as usize, class as usize, gap == Gap::Break, weight);
            if gap != Gap::Break {
                touches.count(last as usize, class as usize, gap == Gap::Touch, weight);
            }
            if last.ends_operand() {
                in_place.expect(place, class as usize, &after_operand, weight);
            }
        }
        all_shares.push(own);
    }
    // A class that a language lacks says nothing of how common it is in those that have it.
    let share = |class: usize| {
        let known = Vec::from_iter(all_shares.iter().map(|own| own[class]).filter(|&share| share > 0.0));
        if class == Class::Stray as usize { 0.001 } else { (known.iter().sum::<f32>() / known.len() as f32).max(0.001) }
    };
    let [touches, breaks] =
        [(touches, 0.4), (breaks, 0.1)].map(|(it, usual)| it.percentages(usual).map(|row| row.map(|it| it.min(99))));
    Usage {
        shares: std::array::from_fn(share),
        after_class: after_class.percentages(1.0),
        in_place: in_place.percentages(1.0),
        touches,
        breaks,
    }
}
