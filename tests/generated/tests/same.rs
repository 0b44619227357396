//! The generated modules against the run-time engine: the same tokens, trees and diagnostics.

use std::cell::Cell;

use fastrand::Rng;
use felys_generated_tests::{aligned, bundled, cases, contextual, own, random, Generated};
use felys_grammar::{Grammar, Tokens};
use felys_peg::internal::Engine;
use felys_tests::logos_lexers::{assert_same, Fy, Json, Lua};
use felys_tests::random::RandomGrammar;
use felys_tests::{corpus, dump, files, mutate, reference};
use pretty_assertions::assert_eq;

const JSON: &str = r#"{"a": [1, -2.5e3, true, null, {"é": "\n\u00e9"}], "b": {}}"#;
const LUA: &str =
    "#!lua\nlocal t = {1, x = [==[a]]b]==]} -- c\nfor i = 1, #t do\n  if t[i] ~= 0x1p4 then f 'a' end\nend\n";
const PYTHON: &str =
    "def f(a, *b):\n    match a:\n        case [x, _] if x:\n            return (x +\n  1) ** -b[1:]\n";

struct Pair {
    generated: &'static Generated,
    grammar: Grammar,
    /// What may give the tree of a valid text. Functions that wrongly reject it hand over to recovery, and the tree
    /// is the same.
    engines: &'static [Engine],
    /// How many valid texts the functions have answered for, and how many the machine has.
    answers: Cell<[usize; 2]>,
}

fn assert_functions_answered([functions, machine]: [usize; 2], least_percent: usize) {
    assert!(100 * functions > least_percent * (functions + machine), "functions {functions}, machine {machine}");
}

impl Pair {
    fn new(generated: &'static Generated) -> Self {
        let grammar = Grammar::load(generated.path).unwrap();
        Self { generated, grammar, engines: &[Engine::Functions], answers: Cell::default() }
    }

    /// Functions hand over to the machine when they have backed up too often, or used too much of the stack. Here
    /// they are not optimised, and a few nested JavaScript functions use that much.
    fn may_hand_over(self) -> Self {
        Self { engines: &[Engine::Functions, Engine::Machine], ..self }
    }

    fn named(name: &str) -> Self {
        Self::new(bundled::ALL.iter().chain(own::ALL).find(|generated| generated.name == name).unwrap())
    }

    /// Also reads every field through its accessor. Returns whether the text is accepted.
    fn compare(&self, text: &str) -> bool {
        let Generated { name, lex, parse, kinds, read_fields, .. } = self.generated;
        let listed = |tokens: &Tokens<'_>| format!("{tokens:?}");
        let (tokens, tree) = (self.grammar.lex(text), parse(text));
        assert_eq!(listed(&lex(text)), listed(&tokens), "{name}: {text:?}");
        assert_eq!(kinds(text), Vec::from_iter(tokens.iter().map(|token| (token.kind(), token.span()))));
        let loaded = self.grammar.parse(text);
        assert_eq!(dump(&tree), dump(&loaded), "{name}: {text:?}");
        assert_eq!(tree.is_unfinished(), loaded.is_unfinished(), "{name}: {text:?}");
        let engine = tree.engine();
        assert!(!tree.is_ok() || self.engines.contains(&engine), "{name}: {engine:?} answered for {text:?}");
        let [functions, machine] = [Engine::Functions, Engine::Machine].map(|it| usize::from(it == engine));
        self.answers.update(|counts| [counts[0] + functions, counts[1] + machine]);
        for node in tree.root().descendants() {
            let fields = read_fields(node);
            assert_eq!(fields.is_none(), node.is_error(), "{name}: {node:?} in {text:?}");
            let Some(mut fields) = fields else { continue };
            // The accessor of a field's kinds follows that of its tokens, and must find as many.
            fields.dedup();
            let typed = fields.iter().flat_map(|&(field, count)| std::iter::repeat_n(field, count));
            let is_read = |child: &felys_peg::Element<'_>| {
                child.field().is_some() || child.as_node().is_some_and(|node| !node.is_error())
            };
            let mut untyped = Vec::from_iter(
                node.children().filter(is_read).map(|child| child.field_id().map_or(0, |field| field.index() as u16)),
            );
            untyped.sort_unstable();
            assert_eq!(Vec::from_iter(typed), untyped, "{name}: {node:?} in {text:?}");
        }
        tree.is_ok()
    }

    /// Returns how many mutations are rejected.
    fn count_rejections(&self, texts: &[&str], count: usize) -> usize {
        let accepted = texts.iter().filter(|text| self.compare(text)).count();
        let mutations = mutate::mutations(&self.grammar, texts.iter().copied(), 1).take(count);
        assert!(accepted > 0, "{} accepts none", self.generated.name);
        mutations.filter(|(_, mutation)| !self.compare(&mutation.text)).count()
    }

    fn compare_with_mutations(&self, texts: &[&str], count: usize) {
        assert!(self.count_rejections(texts, count) > 0, "{} rejects none", self.generated.name);
    }
}

#[test]
fn the_cases_and_their_mutations() {
    let with_cases = cases::ALL.iter().map(|each| (each, std::path::Path::new(each.path).with_extension("test")));
    let with_cases = Vec::from_iter(with_cases.filter(|(_, path)| path.exists()));
    assert!(with_cases.len() > 5);
    // Some of these grammars take any row of their tokens.
    let mut rejected = 0;
    for (generated, path) in with_cases {
        let file = files::read(&path);
        let inputs = Vec::from_iter(felys_grammar::cases::read(&file).into_iter().map(|case| case.input));
        rejected += Pair::new(generated).count_rejections(&inputs, 100);
    }
    assert!(rejected > 500, "{rejected} rejected");
}

#[test]
fn samples_of_the_bundled_languages_and_their_mutations() {
    let read = |path: &str| files::read(&files::repository(path));
    let (fy, peg) = (read("examples/inventory.fy"), read("grammar/bundled/json.peg"));
    for (name, text) in [("fy", &*fy), ("json", JSON), ("lua", LUA), ("python", PYTHON), ("peg", &peg)] {
        Pair::named(name).compare_with_mutations(&[text], 60);
    }
    for name in ["javascript", "toml"] {
        let cases = read(&format!("grammar/bundled/{name}.test"));
        let inputs = Vec::from_iter(felys_grammar::cases::read(&cases).into_iter().map(|case| case.input));
        Pair::named(name).compare_with_mutations(&inputs, 200);
    }
}

#[test]
fn every_kind_of_field_in_mutated_programs() {
    let text =
        "fn f(a: b<c<d>>) { a += 1 > 2; undo -=; order UP up 1 down; angle > !; angle >; log up; show (1) a is b; }";
    Pair::named("front").compare_with_mutations(&[text], 300);
}

/// Holds the modules of random grammars to the machine, and to the naive interpreter too.
fn compare_random(modules: &'static [Generated], make: fn(u64) -> RandomGrammar) {
    let (mut accepted, mut rejected, mut answers) = (0, 0, [0; 2]);
    for (seed, generated) in (0..).zip(modules) {
        let (pair, random) = (Pair::new(generated).may_hand_over(), make(seed));
        for text in random.texts(seed, 40) {
            if let Some(expected) = reference::parse(&random, &text) {
                expected.assert_is_that_of(&(generated.parse)(&text), &format!("{}: {text:?}", generated.name));
            }
            *if pair.compare(&text) { &mut accepted } else { &mut rejected } += 1;
        }
        answers = [0, 1].map(|engine| answers[engine] + pair.answers.get()[engine]);
    }
    assert!(accepted > 300 && rejected > 300, "{accepted} accepted, {rejected} rejected");
    assert_functions_answered(answers, 97);
}

#[test]
fn random_grammars() {
    compare_random(random::ALL, felys_tests::random::grammar);
}

#[test]
fn random_grammars_whose_tokens_depend_on_context() {
    compare_random(contextual::ALL, felys_tests::random::contextual_grammar);
}

#[test]
fn random_grammars_with_aligned_lists() {
    compare_random(aligned::ALL, felys_tests::random::aligned_grammar);
}

#[test]
fn modes_layout_and_counted_delimiters() {
    let pieces =
        ["#!", " ", "  ", "\n", "\r\n", "(", ")", "/*", "*/", "SeLect", "é", "[=[", "]=]", "\"", "{", "}", "$"];
    let (pair, mut rng) = (Pair::named("lexer"), Rng::with_seed(1));
    let accepted = (0..400).filter(|length| pair.compare(&felys_tests::random::soup(&mut rng, &pieces, length % 40)));
    assert!((10..390).contains(&accepted.count()));
}

#[test]
fn both_stop_at_the_limit_of_errors_that_is_asked_for() {
    let (pair, text) = (Pair::named("fy"), "x = 1\n".repeat(9));
    for (limit, count) in [(1, 1), (3, 4), (usize::MAX, 9)] {
        let tree = bundled::fy::parse_with_max_errors(&text, limit);
        assert_eq!(
            (tree.diagnostics().len(), dump(&tree)),
            (count, dump(&pair.grammar.parser().max_errors(limit).parse(&text)))
        );
    }
}

#[test]
fn grammars_inside_another() {
    let pair = Pair::named("host");
    let samples = Vec::from_iter(pair.grammar.sampler().programs().take(60));
    pair.compare_with_mutations(&Vec::from_iter(samples.iter().map(String::as_str)), 300);
}

#[test]
fn nesting_is_not_limited_by_the_stack() {
    let compare = || {
        let (pair, deep) = (Pair { engines: &[Engine::Machine], ..Pair::named("json") }, "[".repeat(20_000));
        assert!(pair.compare(&(deep.clone() + &"]".repeat(20_000))));
        assert!(!pair.compare(&deep));
        let too_deep = "[".repeat(felys_peg::MAX_DEPTH + 1);
        assert_eq!(bundled::json::parse(&too_deep).diagnostics(), pair.grammar.parse(&too_deep).diagnostics());
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(compare).unwrap().join().unwrap();
}

/// It would never end if the functions took exponential time.
#[test]
fn backtracking_is_linear() {
    for (depth, engines) in [(60, &[Engine::Functions]), (2_000, &[Engine::Machine])] {
        let pair = Pair { engines, ..Pair::named("backtracking") };
        assert!(pair.compare(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth))));
        assert!(!pair.compare(&format!("{}x+{}", "(".repeat(depth), ")".repeat(depth))));
    }
}

#[test]
fn a_tree_that_is_too_large_to_build_is_refused() {
    assert!(!Pair::named("doubling").compare(""));
    assert_eq!(own::doubling::parse("").diagnostics()[0].code, "too-much-work");
}

/// The logos lexer has no token for a first line's `#`, a malformed number or a long bracket left open.
/// Texts with those count for nothing.
fn same_lua(text: &str) -> usize {
    let tokens = bundled::lua::lex(text);
    let is_beyond = tokens.iter().any(|token| matches!(token.kind(), "SHEBANG" | "MALFORMED_NUMBER"));
    let is_open = !tokens.is_ok() && tokens.iter().next_back().is_some_and(|last| last.kind().starts_with("LONG"));
    if is_beyond || is_open {
        0
    } else {
        assert_same::<Lua>(&tokens)
    }
}

#[test]
fn the_lexers_agree_with_logos() {
    let (fy, mut rng) = (files::read(&files::repository("examples/inventory.fy")), Rng::with_seed(2));
    // The sample itself, and its characters and words shuffled.
    let mut texts = |sample: &str| {
        let characters = sample.split_inclusive(|_| true);
        let pieces = Vec::from_iter(characters.chain(sample.split_inclusive(' ')));
        let soups = (0..400).map(|round| felys_tests::random::soup(&mut rng, &pieces, round % 100));
        Vec::from_iter(soups.chain([sample.to_owned()]))
    };
    let compared: [usize; 3] = [
        texts(&fy).iter().map(|text| assert_same::<Fy>(&bundled::fy::lex(text))).sum(),
        texts(JSON).iter().map(|text| assert_same::<Json>(&bundled::json::lex(text))).sum(),
        texts(LUA).iter().map(|text| same_lua(text)).sum(),
    ];
    assert!(compared.iter().all(|&count| count > 2_000), "{compared:?}");
}

#[test]
#[ignore = "needs the Lua and Python corpora"]
fn the_corpora_and_their_mutations() {
    for (name, files) in [("lua", corpus::lua()), ("python", corpus::python())] {
        let pair = Pair::named(name).may_hand_over();
        pair.compare_with_mutations(&Vec::from_iter(files.iter().map(|file| &*file.text)), 500);
        assert_functions_answered(pair.answers.get(), 90);
    }
}

#[test]
#[ignore = "needs the JavaScript corpus"]
fn a_tenth_of_the_javascript_corpus() {
    let (pair, files) = (Pair::named("javascript").may_hand_over(), corpus::javascript());
    assert!(files.iter().step_by(10).all(|file| pair.compare(&file.text)));
    assert_functions_answered(pair.answers.get(), 65);
}

#[test]
#[ignore = "needs the Lua corpus"]
fn the_lua_corpus_has_the_tokens_that_logos_finds() {
    assert!(corpus::lua().iter().map(|file| same_lua(&file.text)).sum::<usize>() > 100_000);
}

#[test]
#[ignore = "needs FELYS_JSON_DATA"]
fn the_json_corpora() {
    let pair = Pair::named("json").may_hand_over();
    let paths = files::under(&files::json_data().expect("FELYS_JSON_DATA"), "json");
    let texts = paths.iter().filter_map(|path| std::fs::read_to_string(path).ok());
    let accepted = texts.filter(|text| {
        assert_same::<Json>(&bundled::json::lex(text));
        pair.compare(text)
    });
    assert!(accepted.count() > 90);
    assert_functions_answered(pair.answers.get(), 97);
}
