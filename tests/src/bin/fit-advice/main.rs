//! Fits the model of advice to mistakes, and writes it to `peg/src/advice/model/fitted.rs`.
//!
//! With `--study` it also says how the model does when it is fitted to one language and tried on the other, and what
//! each feature is worth. `FELYS_DATA` names the folder of people's mistakes.

mod cases;
mod rates;
mod source;
mod usage;
mod weights;

use cases::Case;
use felys_peg::internal::training::{FITTED, Feature, Model, Usage};
use felys_tests::mistakes::{self, Language, Mistake, Spoil};
use felys_tests::{corpus, files};
use rates::Rates;

/// The thresholds are the lowest that are this precise, in each language, on the mistakes that one token mends.
const SAFE_PRECISION: f32 = 0.96;
const ADVISED_PRECISION: f32 = 0.885;

/// How many of each sort of seeded mistake are made in each corpus, and what one counts for beside a person's. They
/// stand in for what people's mistakes lack: long files, keywords that close, and slips that are rare in those.
const SEEDED: [(Spoil, usize, f32); 7] = [
    (mistakes::lose_literal, 1200, 0.51),
    (mistakes::lose_closing_line, 200, 0.3),
    (mistakes::add_sign, 400, 0.3),
    (mistakes::mutate_token, 400, 0.1),
    (mistakes::misspell_keyword, 150, 0.3),
    (mistakes::spoil_string, 150, 0.3),
    (mistakes::borrow_spelling, 150, 0.5),
];
/// The tests draw their mistakes with another seed.
const SEED: u64 = 77;
const LONGEST_FILE: usize = 25_000;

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
        self.parts.each_ref().map(|part| cases::of(&self.language, part, usage, 1.0))
    }
}

/// The weights for some cases, without one feature if asked, and the thresholds for those of people.
fn fit(usage: &Usage, people: &[&[Case]], seeded: &[Case], without: Option<Feature>) -> Model {
    let all = Vec::from_iter(people.iter().copied().flatten().chain(seeded));
    let mut model = Model { weights: weights::fit(&all, without), usage: usage.clone(), ..FITTED };
    let threshold = |precision| people.iter().map(|cases| rates::threshold(cases, &model, precision)).fold(0.0, f32::max);
    let in_long_texts = rates::threshold(seeded, &model, ADVISED_PRECISION);
    (model.safe_from, model.advised_from) = (threshold(SAFE_PRECISION), [threshold(ADVISED_PRECISION), in_long_texts]);
    model
}

fn main() {
    let people = [("c", Language::c()), ("python", Language::bundled("python"))]
        .map(|(name, language)| People { name, language, parts: mistakes::peoples(name) });
    let corpora = [("lua", corpus::lua()), ("python", corpus::python()), ("javascript", corpus::javascript())]
        .map(|(name, files)| (Language::bundled(name), files));
    let programs = corpora.iter().map(|(language, files)| {
        (language, files.iter().map(|file| &*file.text).filter(|text| text.len() < LONGEST_FILE).collect())
    });
    let usage = usage::count(people.iter().map(People::right_texts).chain(programs));

    let mut seeded = Vec::new();
    for ((language, files), (spoil, count, weight)) in corpora.iter().flat_map(|it| SEEDED.map(|sort| (it, sort))) {
        let mistakes = Vec::from_iter(language.seeded(files, LONGEST_FILE, SEED, spoil).take(count / std::env::var("DIV").map_or(1, |it| it.parse().unwrap())));
        seeded.extend(cases::of(language, &mistakes, &usage, weight));
    }
    let cases = people.each_ref().map(|people| people.cases(&usage));
    let studied = cases.each_ref().map(|[studied, _]| &studied[..]);
    let model = fit(&usage, &studied, &seeded, None);
    std::fs::write(files::repository("peg/src/advice/model/fitted.rs"), source::of(&model)).unwrap();
    for (people, [studied, aside]) in people.iter().zip(&cases) {
        rates::dump(studied, &model, &format!("/tmp/{}.tsv", people.name));
        println!("{}, studied: {}", people.name, Rates::of(studied, &model));
        println!("{}, kept aside: {}", people.name, Rates::of(aside, &model));
    }
    let lost = Vec::from_iter(seeded.iter().filter(|it| it.weight == 0.51).cloned());
    for (n, part) in lost.chunks(lost.len() / 3).take(3).enumerate() { rates::dump(part, &model, &format!("/tmp/s{n}.tsv")); }
    let curve = |name: &str, cases: &[Case], model: &Model| { println!("{name}: loss {:.3} {}", weights::loss(&Vec::from_iter(cases), &model.weights) / cases.iter().map(|c| c.weight).sum::<f32>(), [0.0, 0.33, 0.4, 0.5, 0.8, 0.85, 0.9].map(|t| rates::point(cases, model, t)).join(" ")); };
    for (n, c) in cases.iter().enumerate() { curve(people[n].name, &c.concat(), &model); }
    for part in lost.chunks(lost.len() / 3).take(3) { curve("lost", part, &model); }
    if std::env::var("ALONE").is_ok() { let m = fit(&usage, &[], &seeded, None); println!("{:?}", &m.weights[..Feature::COUNT]); for part in lost.chunks(lost.len() / 3).take(3) { curve("alone", part, &m); }
    let m = fit(&usage, &studied, &[], None); println!("{:?}", &m.weights[..Feature::COUNT]); for (n, c) in cases.iter().enumerate() { curve(people[n].name, &c.concat(), &m); } }
    if !std::env::args().any(|argument| argument == "--study") {
        return;
    }

    for (own, other) in [(&people[0], &people[1]), (&people[1], &people[0])] {
        let usage = usage::count([own.right_texts()].into_iter());
        let model = fit(&usage, &[&own.cases(&usage)[0]], &[], None);
        println!("fitted to {} alone, on all of {}: {}", own.name, other.name, Rates::of(&other.cases(&usage).concat(), &model));
    }
    let loss = |model: &Model| {
        let aside = cases.iter().flat_map(|[_, aside]| aside);
        [weights::loss(&Vec::from_iter(aside), &model.weights), weights::loss(&Vec::from_iter(&seeded), &model.weights)]
    };
    let whole = loss(&model);
    println!("Without a feature, the loss grows on people's mistakes that were kept aside, and on the seeded ones:");
    for &feature in Feature::ALL {
        let without = loss(&fit(&usage, &studied, &seeded, Some(feature)));
        let [aside, seeded] = [0, 1].map(|set| 100.0 * (without[set] / whole[set] - 1.0));
        println!("{:>18} {aside:+6.1}% {seeded:+6.1}%", format!("{feature:?}"));
    }
}
