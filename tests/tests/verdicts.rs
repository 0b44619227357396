//! Holds a grammar to the verdicts of a language's own compiler.
//!
//! Each valid file is also parsed with CRLF line ends. A mutation inserts, deletes or replaces one token of a random
//! file. Half of the new tokens come from that file, and half from the grammar's keywords and operators. `FELYS_SEED=2`
//! draws other mutations. One at which the compiler stops for something other than syntax is drawn again.
//!
//! `tests/samples` has short texts for each part of a language's reference, model-written and checked against the
//! compilers. Mutating them reaches rare syntax far more often than mutating real files does.

use felys_grammar::Grammar;
use felys_tests::corpus::{File, Verdict};
use felys_tests::mutate::{self, Mutation};

/// A compiler's verdicts on some texts.
pub type Oracle = fn(Vec<&str>) -> Vec<Verdict>;

/// The cases of a file in `tests/samples`, each with whether it is valid. A case is a line that starts with
/// `+ ` or `- `, in which `⏎` stands for a line break and `⇥` for a tab. Each comes again with CRLF line ends.
pub fn samples(name: &str) -> Vec<(String, bool)> {
    let text = felys_tests::files::read(&felys_tests::files::repository("tests/samples").join(name));
    let cases = text.lines().filter_map(|line| line.split_once(' ').filter(|(mark, _)| matches!(*mark, "+" | "-")));
    let spell =
        |(mark, case): (&str, &str)| ["\n", "\r\n"].map(|end| (case.replace('⏎', end).replace('⇥', "\t"), mark == "+"));
    let mut samples: Vec<_> = cases.flat_map(spell).collect();
    samples.dedup();
    assert!(samples.len() > 100);
    samples
}

pub fn assert_grammar_sorts(samples: &[(String, bool)], grammar: &Grammar) {
    let wrong: Vec<_> = samples.iter().filter(|(text, valid)| grammar.parse(text).is_ok() != *valid).collect();
    assert!(wrong.is_empty(), "the grammar is wrong about {wrong:#?}");
}

pub fn assert_oracle_sorts(samples: &[(String, bool)], oracle: Oracle) {
    let verdicts = oracle(samples.iter().map(|(text, _)| &**text).collect());
    let judged = samples.iter().zip(verdicts);
    let wrong: Vec<_> = judged.filter(|((_, valid), verdict)| verdict.contradicts(*valid)).collect();
    assert!(wrong.is_empty(), "the compiler disagrees about {wrong:#?}");
}

/// The files that the compiler accepts, after a check that the grammar accepts them too, with either line end.
/// Also returns the paths of the files that only the grammar accepts.
pub fn accepted_files(files: Vec<File>, grammar: &Grammar, oracle: Oracle) -> (Vec<File>, Vec<String>) {
    let verdicts = oracle(files.iter().map(|file| &*file.text).collect());
    assert_eq!(verdicts.len(), files.len());
    let (mut accepted, mut too_lenient) = (Vec::new(), Vec::new());
    for (file, verdict) in files.into_iter().zip(verdicts) {
        let name = file.path.display().to_string();
        if verdict == Verdict::Accepted {
            for text in [&file.text, &file.text.replace("\r\n", "\n").replace('\n', "\r\n")] {
                let tree = grammar.parse(text);
                assert!(tree.is_ok(), "{}", tree.render(&name, felys_grammar::Color::Never));
            }
            accepted.push(file);
        } else if verdict.contradicts(grammar.parse(&file.text).is_ok()) {
            too_lenient.push(format!("{name}: {verdict:?}"));
        } else {
            println!("invalid: {name}");
        }
    }
    let bytes: usize = accepted.iter().map(|file| file.text.len()).sum();
    println!("both accept {} files, {bytes} bytes", accepted.len());
    (accepted, too_lenient)
}

/// The disagreements on `count` mutations about which the compiler is decided. `FELYS_SEED` draws other ones.
pub fn disagreements(texts: &[&str], count: usize, grammar: &Grammar, oracle: Oracle) -> Vec<String> {
    let seed = std::env::var("FELYS_SEED").map_or(1, |seed| seed.parse().expect("FELYS_SEED is a number"));
    let mut mutations = mutate::mutations(grammar, texts.iter().copied(), seed).map(|(_, mutation)| mutation);
    let (mut valid, mut invalid, mut undecided, mut found) = (0, 0, 0, Vec::new());
    while valid + invalid < count {
        let batch: Vec<Mutation> = mutations.by_ref().take((count - valid - invalid).min(500)).collect();
        let verdicts = oracle(batch.iter().map(|mutation| &*mutation.text).collect());
        assert_eq!(verdicts.len(), batch.len());
        for (mutation, verdict) in batch.iter().zip(verdicts) {
            match verdict {
                Verdict::Accepted => valid += 1,
                Verdict::Rejected(_) => invalid += 1,
                Verdict::Undecided(_) => undecided += 1,
            }
            if verdict.contradicts(grammar.parse(&mutation.text).is_ok()) {
                found.push(format!("{verdict:?} at {}", mutation.describe()));
            }
        }
    }
    println!(
        "mutations: {valid} valid, {invalid} invalid, {undecided} set aside; {} disagreements: {found:#?}",
        found.len()
    );
    assert!(valid > 0 && invalid > 0, "the mutations test only one verdict");
    found
}
