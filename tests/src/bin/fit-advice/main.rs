//! Fits the model of advice to mistakes, and writes it to `peg/src/advice/model/fitted.rs`.
//!
//! With `--study` it also says how the model does when it is fitted to one language and tried on the other, and what
//! each clue is worth. `FELYS_DATA` names the folder of people's mistakes.
//!
//! It fits to three quarters of those, and to seeded mistakes drawn with another seed than the tests use. Run it after
//! any change to the candidates or the features: `cargo run --release -p felys-tests --bin fit-advice -- --study`.

mod cases;
mod rates;
mod source;
mod usage;
mod weights;

use cases::Case;
use felys_peg::internal::training::{ByClass, Class, FITTED, Feature, Model, Usage};
use felys_tests::mistakes::{self, Language, Mistake, Spoil};
use felys_tests::{corpus, files};
use rates::{Aim, Rates};

/// What the thresholds are to give, in each language, on the mistakes that one token mends.
const SAFE: Aim = Aim { is_safe: true, precision: 0.95, coverage: 0.49 };
const ADVISED: Aim = Aim { is_safe: false, precision: 0.88, coverage: 0.81 };
const ADVISED_IN_LONG_TEXTS: Aim = Aim { is_safe: false, precision: 0.88, coverage: 1.0 };

/// How many of each sort of seeded mistake are made in each corpus, and what one counts for beside a person's.
/// Snippets of the corpus get half as many, which count half. They
/// stand in for what people's mistakes lack: long files, keywords that close, and slips that are rare in those.
const SEEDED: [(Spoil, usize, f32); 14] = [
    (mistakes::lose_literal, 1200, 0.3),
    (mistakes::lose_closing_line, 200, 0.2),
    (mistakes::lose_literal_often, 150, 0.3),
    (mistakes::lose_two_literals, 150, 0.2),
    (mistakes::double_closing_line, 100, 0.2),
    (mistakes::spoil_layout, 100, 0.3),
    (mistakes::confuse_punctuation, 200, 0.2),
    (mistakes::name_with_keyword, 60, 0.2),
    (mistakes::add_sign, 400, 0.15),
    (mistakes::mutate_token, 400, 0.05),
    (mistakes::misspell_keyword, 150, 0.3),
    (mistakes::spoil_string, 150, 0.3),
    (mistakes::paste_lookalike, 60, 0.3),
    (mistakes::borrow_spelling, 150, 0.5),
];
/// What a person's mistake counts for when they changed more than one repair does. Often they wrote the text anew.
const REWRITE: f32 = 0.1;
/// The tests draw their mistakes with another seed.
const SEED: u64 = 77;
const LONGEST_FILE: usize = 25_000;
const LONGEST_SNIPPET: usize = 300;

/// People's mistakes in one language.
struct People {
    name: &'static str,
    language: Language,
    /// Those that are fitted to, and those that are kept aside.
    parts: [Vec<Mistake>; 2],
}

impl People {
    fn right_texts(&self) -> (&Language, Vec<&str>) {
        (&self.language, self.parts[0].iter().map(|mistake| &*mistake.right).collect())
    }

    fn cases(&self, usage: &Usage) -> [Vec<Case>; 2] {
        self.parts.each_ref().map(|part| cases::of(&self.language, part, usage, 1.0, REWRITE))
    }
}

/// The weights for some cases, and the thresholds for those of people.
fn fit(usage: &Usage, people: &[&[Case]], seeded: &[Case]) -> Model {
    let all = Vec::from_iter(people.iter().copied().flatten().chain(seeded));
    let mut model = Model { weights: weights::fit(&all), usage: usage.clone(), ..FITTED };
    let in_long_texts = Vec::from_iter(seeded.iter().filter(|case| case.is_long).cloned());
    model.safe_from = rates::threshold(people, &model, SAFE);
    model.advised_from =
        [rates::threshold(people, &model, ADVISED), rates::threshold(&[&in_long_texts], &model, ADVISED_IN_LONG_TEXTS)];
    model
}

/// Does some work on each part of a list. The parts are always the same, so that the sums are too.
fn in_parts<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    std::thread::scope(|scope| {
        let threads = Vec::from_iter(items.chunks(items.len() / 4 + 1).map(|part| scope.spawn(|| work(part))));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn main() {
    let people = [("c", Language::c()), ("python", Language::bundled("python"))].map(|(name, language)| People {
        name,
        language,
        parts: mistakes::peoples(name),
    });
    let corpora = [("lua", corpus::lua()), ("python", corpus::python()), ("javascript", corpus::javascript())]
        .map(|(name, files)| (Language::bundled(name), files));
    let programs = corpora.iter().map(|(language, files)| {
        (language, files.iter().map(|file| &*file.text).filter(|text| text.len() < LONGEST_FILE).collect())
    });
    let usage = usage::count(people.iter().map(People::right_texts).chain(programs));

    let mut seeded = Vec::new();
    for (language, files) in &corpora {
        let snippets = mistakes::snippets(&language.grammar, files, LONGEST_SNIPPET);
        for (texts, share) in [(files, 1.0), (&snippets, 0.5)] {
            for (spoil, count, weight) in SEEDED {
                let mistakes = language.seeded(texts, LONGEST_FILE, SEED, spoil, (share * count as f32) as usize);
                seeded.extend(cases::of(language, &Vec::from_iter(mistakes), &usage, share * weight, share * weight));
            }
        }
    }
    let cases = people.each_ref().map(|people| people.cases(&usage));
    let studied = cases.each_ref().map(|[studied, _]| &studied[..]);
    let model = fit(&usage, &studied, &seeded);
    std::fs::write(files::repository("peg/src/advice/model/fitted.rs"), source::of(&model)).unwrap();
    for (people, [studied, aside]) in people.iter().zip(&cases) {
        println!("{}, studied: {}", people.name, Rates::of(studied, &model));
        println!("{}, kept aside: {}", people.name, Rates::of(aside, &model));
    }
    if !std::env::args().any(|argument| argument == "--study") {
        return;
    }

    for (own, other) in [(&people[0], &people[1]), (&people[1], &people[0])] {
        let usage = usage::count([own.right_texts()].into_iter());
        let model = fit(&usage, &[&own.cases(&usage)[0]], &[]);
        println!(
            "fitted to {} alone, on all of {}: {}",
            own.name,
            other.name,
            Rates::of(&other.cases(&usage).concat(), &model)
        );
    }
    let all = Vec::from_iter(studied.into_iter().flatten().chain(&seeded));
    let sets = [Vec::from_iter(cases.iter().flat_map(|[_, aside]| aside)), Vec::from_iter(&seeded)];
    let losses = |left_out| {
        let weights = weights::fit_without(&all, model.weights, left_out);
        sets.each_ref().map(|cases| weights::loss(cases, &weights))
    };
    let clues =
        Feature::ALL[Feature::Candidate as usize + 1..].iter().map(|&it| (format!("{it:?}"), 2 * it as usize, 2));
    let by_class = ByClass::ALL
        .iter()
        .map(|&it| (format!("{it:?} by class"), 2 * Feature::COUNT + it as usize * Class::COUNT, Class::COUNT));
    let whole = losses(0..0);
    println!("Without a clue, the loss grows on people's mistakes that were kept aside, and on the seeded ones:");
    for (name, first, count) in clues.chain(by_class) {
        let without = losses(first..first + count);
        let [aside, seeded] = [0, 1].map(|set| 100.0 * (without[set] / whole[set] - 1.0));
        println!("{name:>22} {aside:+6.1}% {seeded:+6.1}%");
    }
}
