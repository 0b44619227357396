//! Every route between patterns and automata keeps the language, judged by the `regex` crate.

use fastrand::Rng;
use felys_lexer::automata::{Dfa, Direct, Ending, Limit, Nfa, Subsets};
use felys_lexer::pattern::{CharSet, Pattern, Shape};
use pretty_assertions::assert_eq;
use regex::Regex;

const LETTERS: [char; 4] = ['a', 'b', 'c', 'é'];

fn random_pattern(rng: &mut Rng, depth: u32) -> String {
    let leaves = ["a", "a", "b", "b", "c", "é", "[ab]", "[^a]", ".", "ε", "∅"];
    let (form, mut part) = (if depth == 0 { 0 } else { rng.u32(..8) }, || random_pattern(rng, depth - 1));
    match form {
        0 => leaves[rng.usize(..leaves.len())].to_owned(),
        1..=3 => part() + &part(),
        4..=5 => format!("({}|{})", part(), part()),
        _ => format!("({}){}", part(), ["*", "*", "+", "?", "{2}", "{2,}", "{0,2}", "{1,3}", "{0}"][rng.usize(..9)]),
    }
}

/// Every string of up to four letters, shortest first.
fn strings() -> Vec<String> {
    let longer = |strings: &Vec<String>| {
        Some(strings.iter().flat_map(|string| LETTERS.map(|letter| format!("{string}{letter}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(5).flatten().collect()
}

fn oracle(source: &str) -> Regex {
    Regex::new(&format!("^(?:{})$", source.replace('ε', "(?:)").replace('∅', "[a&&b]"))).unwrap()
}

fn pattern(source: &str) -> Pattern {
    Pattern::textbook(source).unwrap_or_else(|error| panic!("{source}: {error}"))
}

fn dfa(source: &str) -> Dfa {
    Dfa::new(&pattern(source)).unwrap()
}

#[test]
fn every_route_accepts_the_same_strings() {
    let strings = strings();
    for seed in 0..250 {
        let source = random_pattern(&mut Rng::with_seed(seed), 4);
        let nfa = Nfa::new(&pattern(&source)).unwrap();
        let (direct, subset) = (dfa(&source), nfa.subsets().unwrap().dfa);
        let minimal = direct.minimize();
        assert_eq!(minimal, subset.minimize(), "{source}");
        assert_eq!(minimal, dfa(&pattern(&source).to_string()).minimize(), "{source}");
        let patterns = [(pattern(&source), Ending::Longest)];
        assert_eq!(minimal, Direct::new(&patterns).unwrap().states.dfa.minimize(), "{source}");
        let again = minimal.to_pattern().unwrap().to_string();
        assert_eq!(minimal, dfa(&again).minimize(), "{source} became {again}");

        let (expected, round_trip) = (oracle(&source), oracle(&again));
        for text in &strings {
            let verdicts =
                [direct.accepts(text), subset.accepts(text), nfa.accepts(text).unwrap(), round_trip.is_match(text)];
            assert_eq!(verdicts, [expected.is_match(text); 4], "{source} on {text:?}");
        }
    }
}

#[test]
fn a_random_list_of_states_keeps_its_language() {
    let strings = strings();
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..5);
        let mut list = String::new();
        for state in 0..count {
            list += &format!("{}{}; ", state * 7, if rng.bool() { "+" } else { "" });
            for _ in 0..rng.usize(..5) {
                list += &format!("{}{{{}}}, ", ['a', 'b', 'c', '◊'][rng.usize(..4)], rng.usize(..count) * 7);
            }
        }
        let nfa = Nfa::from_state_list(&list).unwrap();
        let subset = nfa.subsets().unwrap().dfa;
        let again = subset.to_pattern().unwrap().to_string();
        assert_eq!(subset.minimize(), dfa(&again).minimize(), "{list} became {again}");
        strings.iter().for_each(|text| assert_eq!(nfa.accepts(text), Ok(subset.accepts(text)), "{list} on {text:?}"));
    }
}

#[test]
fn products_and_witnesses_agree_with_trying_every_string() {
    let strings = strings();
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let sources = [random_pattern(&mut rng, 3), random_pattern(&mut rng, 3)];
        let [left, right] = sources.each_ref().map(|source| dfa(source));
        let (both, only_left) = (left.intersection(&right).unwrap(), left.difference(&right).unwrap());
        for text in &strings {
            let (left, right) = (left.accepts(text), right.accepts(text));
            assert_eq!((both.accepts(text), only_left.accepts(text)), (left && right, left && !right), "{sources:?}");
        }
        let differs = |text: &str| left.accepts(text) != right.accepts(text);
        let first_found = strings.iter().find(|text| differs(text)).map_or(usize::MAX, |text| text.chars().count());
        match left.witness(&right).unwrap() {
            Some(witness) => assert!(differs(&witness) && witness.chars().count() <= first_found, "{sources:?}"),
            None => assert_eq!(left.minimize(), right.minimize(), "{sources:?}"),
        }
    }
}

#[test]
fn the_example_of_the_book_comes_out_as_printed() {
    let patterns = [(pattern("(a|b)*abb"), Ending::Longest)];
    let working = Direct::new(&patterns).unwrap();
    assert_eq!(working.followpos, [vec![1, 2, 3], vec![1, 2, 3], vec![4], vec![5], vec![6], vec![]]);
    assert_eq!(working.states.sets, [vec![1, 2, 3], vec![1, 2, 3, 4], vec![1, 2, 3, 5], vec![1, 2, 3, 6]]);
    let subsets = Nfa::new(&patterns[0].0).unwrap().subsets().unwrap();
    assert_eq!((&subsets.sets[0][..], &subsets.sets[4][..]), (&[0, 1, 2, 4, 7][..], &[1, 2, 4, 5, 6, 7, 10][..]));
    assert_eq!(subsets.dfa.minimize_with_map().1, [0, 1, 0, 2, 3].map(Some));
}

#[test]
fn both_routes_end_in_the_same_1024_states() {
    let source = "(a|b)*a(a|b){9}";
    let minimal = dfa(source).minimize();
    assert_eq!(minimal.state_count(), 1024);
    assert!(minimal == Nfa::new(&pattern(source)).unwrap().subsets().unwrap().dfa.minimize());
    assert_eq!(minimal.to_pattern(), Err(Limit::Length));
}

#[test]
fn dead_states_are_left_out() {
    let subsets = Subsets::of_positions(&[(pattern("ab∅|c"), Ending::Longest)]).unwrap();
    assert_eq!((subsets.dfa.state_count(), subsets.dead), (2, vec![vec![2]]));
    let nothing = Nfa::from_state_list("0; a{0}").unwrap().subsets().unwrap().dfa;
    assert_eq!((nothing.state_count(), nothing.edges(0)), (1, vec![]));
}

#[test]
fn explosions_stop_at_a_limit() {
    let subsets = |source| Nfa::new(&pattern(source))?.subsets().map(drop);
    assert_eq!(Dfa::new(&pattern("(a|b)*a(a|b){30}")), Err(Limit::States));
    assert_eq!(subsets("(a|b)*a(a|b){30}"), Err(Limit::States));
    assert_eq!(subsets("((a{99}){99}){99}"), Err(Limit::Size));
    assert_eq!(subsets(r"\w{9000}"), Err(Limit::Work));
    assert_eq!(Direct::new(&[(pattern("a{6000}"), Ending::Longest)]).map(drop), Err(Limit::Explanation));
}

#[test]
fn familiar_patterns_come_back_as_they_went_in() {
    let sources =
        ["ε", "∅", "a*", "abb", "(ab)+", "a{1,500}", "[0-9a-f]{4}", r"[0-9]+(\.[0-9]+)?", r"[A-Z_a-z]\w*", "[ε]"];
    for source in sources {
        assert_eq!(dfa(source).minimize().to_pattern().unwrap().to_string(), source);
    }
}

fn class(source: &str) -> CharSet {
    let pattern = pattern(source);
    let Shape::Class(set) = pattern.shape() else { panic!("{source} is no class") };
    set.clone()
}

#[test]
fn classes_are_written_compactly() {
    let sources = [".", r"[\s\S]", r#"[^"\\]"#, r"\n", r"\x1B", "[ ]", r"\u{202E}", r"\d", r"[^\w]", r"[\w--a]"];
    for source in sources.into_iter().chain([r"[\p{XID_Start}_]", r"[\p{XID_Continue}--\p{XID_Start}_]"]) {
        assert_eq!(class(source).to_string(), source);
    }
}

#[test]
fn any_class_reads_back() {
    let awkward: Vec<char> =
        "\0\t\n !#$&'*+,-./:09[\\]^_az{|}~\u{7f}\u{a0}\u{301}ε∅◊\u{d7ff}\u{e000}\u{10ffff}".chars().collect();
    let bases = ["∅", "∅", "∅", r"\s", r"\d"].map(class);
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let mut some = || {
            let starts: Vec<usize> = (0..rng.usize(..4)).map(|_| rng.usize(..awkward.len())).collect();
            CharSet::new(starts.into_iter().map(|at| (awkward[at], awkward[(at + rng.usize(..2)) % awkward.len()])))
        };
        let set = bases[seed as usize % bases.len()].union(&some()).difference(&some());
        assert_eq!(class(&set.to_string()), set, "{set}");
    }
}

#[test]
fn a_list_of_states_may_read_digits_marks_and_classes() {
    let nfa = Nfa::from_state_list(
        r"5; 0{5}, 1{10} 10; +{5, 11}, ;{11}, ,{11}, {{11} 11+; [x-z]{11} \n{11} \p{Greek}{11} [{11}",
    );
    let nfa = nfa.unwrap();
    assert_eq!(nfa.states().iter().map(|state| state.number).collect::<Vec<_>>(), [5, 10, 11]);
    assert_eq!(
        ["001+", "1;y\nε[", "1,", "1{", "1"].map(|text| nfa.accepts(text).unwrap()),
        [true, true, true, true, false]
    );
}

#[test]
fn a_malformed_list_is_refused_at_the_spot() {
    let cases = [
        ("", 0..0, "expected a state"),
        ("0 a{0}", 2..3, "expected `;`"),
        ("0; a{7}", 5..6, "state 7 is not in the list"),
        ("0; a{0} 0+;", 8..9, "state 0 is listed twice"),
        ("0; ab{0}", 4..5, "expected `{`"),
        ("0; a{0\n", 6..6, "expected `,` or `}`"),
        ("0; [z-a]{0}", 4..7, "invalid character class range"),
        ("99999999999;", 0..11, "at most"),
    ];
    for (list, span, message) in cases {
        let error = Nfa::from_state_list(list).unwrap_err();
        assert!(error.span == span && error.message.contains(message), "{list}: {error:?}");
    }
}
