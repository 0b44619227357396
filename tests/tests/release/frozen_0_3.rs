//! As [`super::frozen`], for the module that release 0.3 generated.

use felys_grammar::Grammar;
use felys_grammar::format::Formatter;
use felys_tests::{assert_sound, dump, mutate};
use pretty_assertions::assert_eq;
use v0_3::typed::kinds::BinaryOp;
use v0_3::typed::{Binary, Expr, Item};

mod v0_3 {
    include!("../../generated/frozen/v0_3.rs.in");
}

const TEXT: &str = "a = (b, <(>,) { {x} }\nDo a < b\n     + a\n   do #a b\n      b\nb\n% ) ";

#[test]
fn it_gives_the_released_tree() {
    assert_eq!(v0_3::parse(TEXT).to_string(), include_str!("../../generated/frozen/v0_3.sexp").trim_end());
    assert_eq!(v0_3::parse_with_max_errors(") )", 1).diagnostics().len(), 1);
    assert!(v0_3::parse("a = (b").is_unfinished() && !v0_3::parse("a = )").is_unfinished());
}

#[test]
fn its_views_convert_and_name_their_operators() {
    let tree = v0_3::parse(TEXT);
    let binaries = Vec::from_iter(tree.root().descendants().filter_map(|node| node.cast::<Binary>().ok()));
    assert_eq!(Vec::from_iter(binaries.iter().map(|binary| binary.op_kind())), [BinaryOp::Plus, BinaryOp::Lt]);
    let expr = binaries[0].rhs();
    assert_eq!(Expr::try_from(Item::from(expr)).ok(), Some(expr));
}

#[test]
fn it_serves_an_editor_and_a_formatter() {
    assert!(felys_editor::Language::new(&[], v0_3::schema(), "(use) @local.reference").is_ok());
    let formatted = Formatter::new(v0_3::schema(), "").unwrap().format(&v0_3::parse("a=b+a\nb"));
    assert_eq!(formatted.unwrap(), "a = b + a\nb\n");
}

#[test]
fn it_agrees_with_the_loaded_grammar_on_whole_trees_and_diagnostics() {
    let grammar = Grammar::new(include_str!("../../generated/frozen/v0_3.peg")).unwrap();
    let mutations = mutate::mutations(&grammar, [TEXT], 1).take(200).map(|(_, mutation)| mutation.text);
    for text in mutations.chain((0..=TEXT.len()).map(|end| TEXT[..end].to_owned())) {
        let tree = v0_3::parse(&text);
        assert_sound(&tree);
        assert_eq!(dump(&tree), dump(&grammar.parse(&text)), "{text:?}");
    }
}
