//! `toml.peg` against toml-test and `tomli`.

use felys_grammar::{Bundled, Grammar, decode};
use felys_tests::{corpus, files};
use pretty_assertions::assert_eq;

use crate::verdicts;
use crate::verdicts::Oracle;

const TOMLI: Oracle = |texts| corpus::toml_verdicts(texts);

fn toml() -> Grammar {
    Bundled::named("toml").unwrap().grammar()
}

#[test]
fn sorts_the_samples() {
    verdicts::assert_grammar_sorts(&verdicts::samples("toml.txt"), &toml());
}

#[test]
fn accepts_the_manifests_of_this_repository() {
    let (grammar, paths) = (toml(), files::under(&files::repository("tests"), "toml"));
    assert!(paths.len() > 2);
    for path in paths.into_iter().chain([files::repository("Cargo.lock")]) {
        assert_eq!(grammar.parse(&files::read(&path)).diagnostics(), [], "{path:?}");
    }
}

#[test]
fn a_date_is_a_day_of_the_calendar() {
    let grammar = toml();
    let is_date =
        |year: u32, month: usize, day: u32| grammar.parse(&format!("a = {year:04}-{month:02}-{day:02}")).is_ok();
    for year in (1896..2005).chain((0..10_000).step_by(100)) {
        assert_eq!(is_date(year, 2, 29), year % 4 == 0 && (year % 100 != 0 || year % 400 == 0), "{year}");
    }
    for (month, days) in [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0].into_iter().enumerate() {
        [0, 1, 10, 28, 29, 30, 31, 32]
            .into_iter()
            .for_each(|day| assert_eq!(is_date(2023, month, day), (1..=days).contains(&day), "{month}-{day}"));
    }
}

#[test]
#[ignore = "needs FELYS_DATA"]
fn sorts_the_files_of_toml_test() {
    let (grammar, mut files) = (toml(), corpus::labelled("toml-1.1.jsonl"));
    files.extend(corpus::labelled("toml.jsonl").into_iter().filter(|file| file.valid));
    let accepts = |text: &str| decode(text.into()).is_ok_and(|text| grammar.parse(&text).is_ok());
    let wrong: Vec<_> = files.iter().filter(|file| accepts(&file.text) != file.valid).collect();
    assert!(wrong.is_empty() && files.len() > 100, "{wrong:#?}");
    println!("{} valid files and {} in all", files.iter().filter(|file| file.valid).count(), files.len());
}

#[test]
#[ignore = "needs Python 3.14 with tomli"]
fn agrees_with_tomli_on_the_samples_and_their_mutations() {
    let samples = verdicts::samples("toml.txt");
    verdicts::assert_oracle_sorts(&samples, TOMLI);
    let texts: Vec<&str> = samples.iter().map(|(text, _)| &**text).collect();
    assert_eq!(verdicts::disagreements(&texts, 5000, &toml(), TOMLI), [""; 0]);
}
