//! How well recovery does on real programs with seeded mistakes. `--nocapture` shows the figures.
//!
//! The files are those under 60 kB of the corpus and, for `.fy`, of `examples/`, where felys itself says what is a
//! mistake. A node is kept if its kind, place and text are the same as without the mistakes.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;
use felys_grammar::{Bundled, Grammar, Tree};
use felys_tests::corpus::{self, Verdict};
use felys_tests::mutate::{self, Mutator};
use felys_tests::{assert_sound, files};

const SINGLE_MISTAKES: usize = 2000;
const TRIPLE_MISTAKES: usize = 500;

/// Percentages.
#[derive(Debug)]
struct Rates {
    /// Files with one mistake that get exactly one diagnostic.
    one_for_one: f64,
    /// Files with three mistakes in which each is reported where it would be on its own.
    three_for_three: f64,
    /// The nodes outside those three functions that keep their kind and their text.
    nodes_kept: f64,
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}

/// `rejected` says which of some texts have a syntax error.
fn measure(name: &str, mut texts: Vec<String>, rejected: &dyn Fn(&[String]) -> Vec<bool>) -> Rates {
    let grammar = Bundled::named(name).unwrap().grammar();
    texts.retain(|text| text.len() < 60_000 && grammar.parse(text).is_ok());
    let mutations = mutate::mutations(&grammar, texts.iter().map(String::as_str), 5).take(SINGLE_MISTAKES);
    let mutated: Vec<String> = mutations.map(|(_, mutation)| mutation.text).collect();
    let counts = mutated
        .iter()
        .zip(rejected(&mutated))
        .filter(|&(_, rejected)| rejected)
        .map(|(text, _)| grammar.parse(text).diagnostics().len());
    let counts: Vec<usize> = counts.collect();

    let mut rng = Rng::with_seed(6);
    let trials = std::iter::repeat_with(|| three_mistakes(&grammar, &texts[rng.usize(..texts.len())], &mut rng));
    let trials: Vec<_> = trials.flatten().take(TRIPLE_MISTAKES).collect();
    let rates = Rates {
        one_for_one: percent(counts.iter().filter(|&&count| count == 1).count(), counts.len()),
        three_for_three: percent(trials.iter().filter(|trial| trial.0).count(), trials.len()),
        nodes_kept: percent(trials.iter().map(|trial| trial.1).sum(), trials.iter().map(|trial| trial.2).sum()),
    };
    println!("{name}: {} files, {} rejected mutations, {rates:.1?}", texts.len(), counts.len());
    rates
}

/// The spans of the functions that are in no other function.
fn functions(tree: &Tree<'_>) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for node in tree.root().descendants().filter(|node| node.kind().ends_with("function")) {
        if spans.last().is_none_or(|last| last.end <= node.span().start) {
            spans.push(node.span());
        }
    }
    spans
}

/// Whether all three were reported, and how many nodes away from them were kept, of how many.
fn three_mistakes(grammar: &Grammar, text: &str, rng: &mut Rng) -> Option<(bool, usize, usize)> {
    let original = grammar.parse(text);
    let mut chosen = Some(rng.choose_multiple(functions(&original), 3)).filter(|chosen| chosen.len() == 3)?;
    chosen.sort_by_key(|function| function.start);
    // For each function: its wrong text, and where the error stands if that is the only mistake.
    let mistakes = chosen.iter().map(|function| {
        let mutator = Mutator::new(grammar, &text[function.clone()])?;
        std::iter::repeat_with(|| mutator.mutate(rng).text).take(20).find_map(|wrong| {
            let alone = [&text[..function.start], &wrong, &text[function.end..]].concat();
            Some((grammar.parse(&alone).diagnostics().first()?.span.start, wrong))
        })
    });
    let mistakes: Vec<(usize, String)> = mistakes.collect::<Option<_>>()?;

    let mut broken = text.to_owned();
    chosen.iter().zip(&mistakes).rev().for_each(|(function, (_, wrong))| broken.replace_range(function.clone(), wrong));
    let growth = |index: usize| mistakes[index].1.len() as isize - chosen[index].len() as isize;
    let moved = |offset: usize, among: &[usize]| {
        offset.saturating_add_signed(
            among.iter().filter(|&&index| chosen[index].end <= offset).map(|&index| growth(index)).sum(),
        )
    };
    let tree = grammar.parse(&broken);
    assert_sound(&tree);
    let all_reported = tree.diagnostics().len() >= 3
        && (0..3).all(|index| {
            let alone = mistakes[index].0;
            let place = match alone.checked_sub(chosen[index].start + mistakes[index].1.len()) {
                Some(beyond) => moved(chosen[index].end + beyond, &[0, 1, 2]),
                None => alone + moved(chosen[index].start, &[0, 1, 2]) - chosen[index].start,
            };
            tree.diagnostics().iter().any(|diagnostic| diagnostic.span.start == place)
        });

    let recovered: HashSet<_> =
        tree.root().descendants().map(|node| (node.kind(), node.span().start, node.text())).collect();
    let is_away =
        |span: Range<usize>| chosen.iter().all(|function| span.end < function.start || function.end < span.start);
    let away: Vec<_> = original.root().descendants().filter(|node| is_away(node.span())).collect();
    let kept = away
        .iter()
        .filter(|node| recovered.contains(&(node.kind(), moved(node.span().start, &[0, 1, 2]), node.text())));
    Some((all_reported, kept.count(), away.len()))
}

fn texts(files: Vec<corpus::File>) -> Vec<String> {
    files.into_iter().map(|file| file.text).collect()
}

fn rejections(verdicts: Vec<Verdict>) -> Vec<bool> {
    verdicts.iter().map(|verdict| matches!(verdict, Verdict::Rejected(_))).collect()
}

fn assert_good(rates: &Rates) {
    assert!(rates.one_for_one >= 96.0 && rates.three_for_three >= 93.0 && rates.nodes_kept >= 98.0, "{rates:?}");
}

#[test]
#[ignore = "needs Lua and its packages"]
fn lua() {
    assert_good(&measure("lua", texts(corpus::lua()), &|texts| {
        rejections(corpus::lua_verdicts(texts.iter().map(String::as_str)))
    }));
}

#[test]
#[ignore = "needs Python 3.11"]
fn python() {
    assert_good(&measure("python", texts(corpus::python()), &|texts| {
        rejections(corpus::python_verdicts(texts.iter().map(String::as_str)))
    }));
}

#[test]
#[ignore = "needs Node and FELYS_JS_PACKAGES"]
fn javascript() {
    assert_good(&measure("javascript", texts(corpus::javascript()), &|texts| {
        rejections(corpus::javascript_verdicts(texts.iter().map(String::as_str)))
    }));
}

#[test]
#[ignore = "slow without optimisation"]
fn fy() {
    let grammar = Bundled::named("fy").unwrap().grammar();
    let examples = files::under(&files::repository("examples"), "fy").iter().map(|path| files::read(path)).collect();
    assert_good(&measure("fy", examples, &|texts| texts.iter().map(|text| !grammar.parse(text).is_ok()).collect()));
}
