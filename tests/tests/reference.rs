//! The parser against the naive interpreter, on random grammars.

use felys_grammar::{Grammar, Memo};
use felys_tests::random::RandomGrammar;
use felys_tests::{assert_sound, dump, random, reference};
use pretty_assertions::assert_eq;

/// Returns how many texts were accepted and how many rejected.
fn compare(make: fn(u64) -> RandomGrammar, seeds: impl IntoIterator<Item = u64>) -> (usize, usize) {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in seeds {
        let random = make(seed);
        let grammar = Grammar::new(&random.to_string()).unwrap();
        for text in random.texts(seed, 12) {
            let Some(expected) = reference::parse(&random, &text) else { continue };
            let context = format!("seed {seed}, {text:?}, with\n{random}");
            let tree = grammar.parse(&text);
            expected.assert_is_that_of(&tree, &context);
            assert_sound(&tree);
            if tree.is_ok() {
                assert_eq!(format!("{:?}", grammar.lex(&text)), format!("{:?}", tree.tokens()), "{context}");
            }
            for memo in [Memo::All, Memo::None] {
                assert_eq!(dump(&grammar.parser().memo(memo).parse(&text)), dump(&tree), "{memo:?}, {context}");
            }
            *if tree.is_ok() { &mut accepted } else { &mut rejected } += 1;
        }
    }
    (accepted, rejected)
}

#[test]
fn trees_and_first_errors_are_the_references_whatever_is_memoised() {
    let (accepted, rejected) = compare(random::grammar, 0..130);
    assert!(accepted > 300 && rejected > 300, "{accepted} accepted and {rejected} rejected");
}

#[test]
fn and_with_tokens_that_depend_on_context() {
    let (accepted, rejected) = compare(random::contextual_grammar, 0..150);
    assert!(accepted > 200 && rejected > 200, "{accepted} accepted and {rejected} rejected");
}

#[test]
fn and_with_rules_that_are_left_recursive_through_each_other() {
    let (accepted, rejected) = compare(random::mutual_grammar, 0..80);
    assert!(accepted > 100 && rejected > 100, "{accepted} accepted and {rejected} rejected");
}

#[test]
fn and_with_aligned_lists_counts_and_trailing_separators() {
    let (accepted, rejected) = compare(random::aligned_grammar, 0..40);
    assert!(accepted > 60 && rejected > 60, "{accepted} accepted and {rejected} rejected");
}

/// Empty groups before a node, and errors raised while a seed grows.
#[test]
fn and_on_grammars_with_rare_shapes() {
    assert!(compare(random::grammar, [658, 937, 2379, 3337, 5459, 12_309, 13_820]).1 > 0);
}

/// A repair at the end of the text, in a grammar with layout, that a loop over any token comes to.
#[test]
fn and_where_a_supplied_token_brings_the_scanner_back_to_its_state() {
    assert!(compare(random::contextual_grammar, [895]).1 > 0);
}

/// A repair has text before the first error read in another way.
#[test]
fn and_where_a_repair_makes_a_fault_before_its_error() {
    assert!(compare(random::contextual_grammar, [10_231]).1 > 0);
}

#[test]
fn and_where_a_contextual_token_starts_like_a_comment() {
    assert!(compare(random::contextual_grammar, [1583]).1 > 0);
}

#[test]
#[ignore = "slow without optimisation"]
fn and_on_many_more_grammars() {
    assert!(compare(random::grammar, 130..4_000).0 > 6_000);
    assert!(compare(random::mutual_grammar, 80..2_000).0 > 2_400);
}

#[test]
#[ignore = "slow without optimisation"]
fn and_on_many_more_with_tokens_that_depend_on_context() {
    assert!(compare(random::contextual_grammar, 150..2_000).0 > 2_000);
}

#[test]
#[ignore = "slow without optimisation"]
fn and_on_many_more_with_aligned_lists() {
    assert!(compare(random::aligned_grammar, 40..1_000).0 > 1_500);
}
