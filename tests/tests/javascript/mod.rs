//! `javascript.peg` against test262-parser-tests and acorn.
//!
//! acorn accepts a text if it does so as a module or as a script. Nesting is the type and span of each statement,
//! pattern and compound expression. Mutations are of the files under 60 kB, and one is set aside if acorn stops at a
//! name's scope, at strict mode or inside a regular expression.

mod outline;

use std::collections::BTreeSet;

use felys_grammar::{Bundled, Grammar};
use felys_tests::{assert_sound, corpus};
use outline::outline;
use pretty_assertions::assert_eq;

use crate::verdicts;
use crate::verdicts::Oracle;

const ACORN: Oracle = |texts| corpus::javascript_verdicts(texts);

/// The disagreements that `docs/languages.md` lists.
const KNOWN_GAPS: [&str; 16] = [
    "'use strict'; 010",
    "import a from 'a'; with (a) ;",
    "/(/",
    "let a, a",
    "break",
    "let [let] = a",
    "new.target",
    "function f() { for await (a of b) ; }",
    "class A { constructor() {} constructor() {} }",
    "class A { static { return } }",
    r"\u0069f",
    r"\u2603",
    "await / 2 / 3",
    "async(a = f(await))",
    "a?.b.c`d`",
    "while (a) b: function f() {}",
];

fn javascript() -> Grammar {
    Bundled::named("javascript").unwrap().grammar()
}

fn assert_same_outlines(texts: &[&str], grammar: &Grammar) {
    let mut nodes = 0;
    // In batches, to bound the memory that the lists take.
    for texts in texts.chunks(500) {
        let outlines = corpus::javascript_outlines(texts.iter().copied());
        assert_eq!(outlines.len(), texts.len());
        for (text, expected) in texts.iter().zip(outlines) {
            let found = outline(&grammar.parse(text));
            let found: BTreeSet<&str> = found.iter().map(String::as_str).collect();
            let expected: BTreeSet<&str> = expected.split_terminator(',').collect();
            let [extra, lacking] = [&found - &expected, &expected - &found].map(|nodes| nodes.first().copied());
            assert_eq!((extra, lacking), (None, None), "in {:?}", &text[..text.floor_char_boundary(200)]);
            nodes += expected.len();
        }
    }
    println!("{nodes} nodes nest alike");
}

#[test]
fn sorts_the_samples() {
    let (grammar, samples) = (javascript(), verdicts::samples("javascript.txt"));
    verdicts::assert_grammar_sorts(&samples, &grammar);
    samples.iter().for_each(|(text, _)| assert_sound(&grammar.parse(text)));
}

#[test]
#[ignore = "needs FELYS_DATA"]
fn accepts_the_valid_files_of_test262_and_rejects_most_others() {
    let (grammar, files) = (javascript(), corpus::labelled("javascript.jsonl"));
    let (valid, invalid): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.valid);
    let refused: Vec<_> = valid.iter().filter(|file| !grammar.parse(&file.text).is_ok()).collect();
    assert!(refused.is_empty() && !valid.is_empty(), "{refused:#?}");
    let missed: Vec<_> = invalid.iter().map(|file| &file.text).filter(|text| grammar.parse(text).is_ok()).collect();
    println!(
        "{} valid files; of {} invalid ones, {} are accepted: {missed:#?}",
        valid.len(),
        invalid.len(),
        missed.len()
    );
    assert!(100 * missed.len() < 7 * invalid.len(), "under 93% of the invalid files are rejected");
}

#[test]
#[ignore = "needs Node and FELYS_JS_PACKAGES"]
fn agrees_with_acorn_on_the_samples_and_their_mutations() {
    let (grammar, samples) = (javascript(), verdicts::samples("javascript.txt"));
    verdicts::assert_oracle_sorts(&samples, ACORN);
    let valid: Vec<&str> = samples.iter().filter(|(_, valid)| *valid).map(|(text, _)| &**text).collect();
    assert_same_outlines(&valid, &grammar);
    let texts: Vec<&str> = samples.iter().map(|(text, _)| &**text).collect();
    assert!(verdicts::disagreements(&texts, 20_000, &grammar, ACORN).len() <= 100, "agreement is under 99.5%");
}

#[test]
#[ignore = "needs Node and FELYS_JS_PACKAGES"]
fn the_known_gaps_are_still_gaps() {
    let grammar = javascript();
    for (text, verdict) in KNOWN_GAPS.iter().zip(ACORN(KNOWN_GAPS.to_vec())) {
        assert_ne!(verdict == corpus::Verdict::Accepted, grammar.parse(text).is_ok(), "{text}");
    }
}

#[test]
#[ignore = "needs Node and FELYS_JS_PACKAGES"]
fn agrees_with_acorn_on_packages_and_their_mutations() {
    let grammar = javascript();
    let (files, too_lenient) = verdicts::accepted_files(corpus::javascript(), &grammar, ACORN);
    assert_eq!(too_lenient, [""; 0]);
    let mut texts: Vec<&str> = files.iter().map(|file| &*file.text).collect();
    assert!(texts.iter().map(|text| text.len()).sum::<usize>() > 20_000_000);
    assert_same_outlines(&texts, &grammar);
    texts.retain(|text| text.len() < 60_000);
    assert!(verdicts::disagreements(&texts, 2000, &grammar, ACORN).len() <= 10, "agreement is under 99.5%");
}
