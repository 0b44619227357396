//! As [`super::frozen`], for the module that release 0.2 generated.

use felys_grammar::{Grammar, apply_fixes};
use felys_tests::{assert_sound, dump, mutate};
use pretty_assertions::assert_eq;

pub(crate) mod v0_2 {
    include!("../../generated/frozen/v0_2.rs.in");
}

const TEXT: &str = "#!\nab\n= aa aa\n!a \"(\n? (a = b) (1 <= 1)\naa << b(a <\n b)()\n  \"x\"\n  <\"(>\n  [=[]]]=]\n";

#[test]
fn it_gives_the_released_tree_and_value() {
    assert_eq!(v0_2::parse(TEXT).to_string(), include_str!("../../generated/frozen/v0_2.sexp").trim_end());
    assert_eq!(v0_2::evaluate(TEXT, &mut 5), Ok(5 + 2 + 4 + (2 << 11) + 3 + 1 + 1));
}

#[test]
fn it_knows_its_mistakes() {
    let text = "a << ?b\n";
    let tree = v0_2::parse(text);
    assert_eq!(tree.diagnostics()[0].message, "a word takes no sign");
    assert_eq!(apply_fixes(text, tree.diagnostics()), "a << b\n");
}

#[test]
fn it_agrees_with_the_loaded_grammar_on_whole_trees_and_diagnostics() {
    let grammar = Grammar::new(include_str!("../../generated/frozen/v0_2.peg")).unwrap();
    let mutations = mutate::mutations(&grammar, [TEXT], 1).take(200).map(|(_, mutation)| mutation.text);
    for text in mutations.chain((0..=TEXT.len()).map(|end| TEXT[..end].to_owned())) {
        let tree = v0_2::parse(&text);
        assert_sound(&tree);
        assert_eq!(dump(&tree), dump(&grammar.parse(&text)), "{text:?}");
    }
}

#[test]
fn a_server_asks_for_it_to_be_generated_again() {
    let errors = felys_editor::Language::new(&[], v0_2::schema(), "").unwrap_err();
    assert_eq!(errors.diagnostics()[0].code, "old-module");
}
