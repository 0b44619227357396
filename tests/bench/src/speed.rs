//! Speed beside the peers.

use std::cell::RefCell;
use std::hint::black_box;

use felys_grammar::Grammar;
use felys_tests::logos_lexers::{self, Json, Lua, assert_same};

use crate::inputs::{self, Input};
use crate::json_peers::{self, rust_peg};
use crate::race::{compare, heading, row, speeds};
use crate::{bundled, generated};

fn lex_json(input: &Input) -> [f64; 3] {
    let grammar = bundled("json");
    for text in &input.texts {
        assert_eq!(assert_same::<Json>(&grammar.lex(text)), generated::json::lex(text).len());
    }
    let logos = |text: &str| !black_box(logos_lexers::lex::<Json>(text)).0.is_empty();
    speeds(
        input,
        [&logos, &|text| black_box(grammar.lex(text)).is_ok(), &|text| black_box(generated::json::lex(text)).is_ok()],
    )
}

pub fn lex() {
    let (lua, grammar) = (inputs::lua(), bundled("lua"));
    for text in &lua.texts {
        assert_eq!(assert_same::<Lua>(&grammar.lex(text)), generated::lua::lex(text).len());
    }
    let logos = |text: &str| black_box(logos_lexers::lex::<Lua>(text)).0.len() <= text.len();
    let result = speeds(
        &lua,
        [&logos, &|text| black_box(grammar.lex(text)).is_ok(), &|text| black_box(generated::lua::lex(text)).is_ok()],
    );
    compare("Lexing Lua", "logos", &[(&lua, result)]);
    compare("Lexing JSON", "logos", &inputs::json().iter().map(|input| (input, lex_json(input))).collect::<Vec<_>>());
}

fn parse_json(input: &Input, peer: fn(&str) -> bool) -> [f64; 3] {
    let grammar = bundled("json");
    speeds(
        input,
        [&peer, &|text| black_box(grammar.parse(text)).is_ok(), &|text| {
            black_box(generated::json::parse(text)).is_ok()
        }],
    )
}

fn with_rust_peg(text: &str) -> bool {
    black_box(rust_peg::document(text)).is_ok()
}

pub fn json() {
    let inputs = inputs::json();
    for (name, peer) in [("rust-peg", with_rust_peg as fn(&str) -> bool), ("pest", json_peers::pest)] {
        compare("Parsing JSON", name, &inputs.iter().map(|input| (input, parse_json(input, peer))).collect::<Vec<_>>());
    }
}

/// Races on the texts that the peer accepts. felys must accept them too.
fn parse(name: &str, peer_name: &str, mut input: Input, peer: &dyn Fn(&str) -> bool, compiled: &dyn Fn(&str) -> bool) {
    let grammar = bundled(&name.to_lowercase());
    input.texts.retain(|text| peer(text));
    let result = speeds(&input, [peer, &|text| black_box(grammar.parse(text)).is_ok(), compiled]);
    compare(&format!("Parsing {name}"), peer_name, &[(&input, result)]);
}

pub fn lua() {
    let parser = RefCell::new(tree_sitter::Parser::new());
    parser.borrow_mut().set_language(&tree_sitter_lua::LANGUAGE.into()).unwrap();
    let peer = |text: &str| parser.borrow_mut().parse(text, None).is_some_and(|tree| !tree.root_node().has_error());
    parse("Lua", "tree-sitter", inputs::lua(), &peer, &|text| black_box(generated::lua::parse(text)).is_ok());
}

pub fn python() {
    let peer = |text: &str| black_box(ruff_python_parser::parse_module(text)).is_ok();
    parse("Python", "Ruff", inputs::python(), &peer, &|text| black_box(generated::python::parse(text)).is_ok());
}

pub fn small() {
    let input = inputs::small_json();
    compare("Lexing small inputs", "logos", &[(&input, lex_json(&input))]);
    compare("Parsing small inputs", "rust-peg", &[(&input, parse_json(&input, with_rust_peg))]);
}

pub fn ladder() {
    let input = inputs::expressions();
    let [ladder, precedence] = [include_str!("../grammars/ladder.peg"), include_str!("../grammars/precedence.peg")]
        .map(|text| Grammar::new(text).unwrap());
    assert!(
        ladder.parse(&input.texts[0]).to_string() == precedence.parse(&input.texts[0]).to_string(),
        "the trees differ"
    );
    let results = speeds(
        &input,
        [
            &|text| black_box(precedence.parse(text)).is_ok(),
            &|text| black_box(ladder.parse(text)).is_ok(),
            &|text| black_box(generated::precedence::parse(text)).is_ok(),
            &|text| black_box(generated::ladder::parse(text)).is_ok(),
        ],
    );
    heading("Twelve levels of operators, MB/s", &["precedence", "ladder", "ladder's time"]);
    for (name, pair) in ["loaded", "generated"].into_iter().zip(results.chunks(2)) {
        row(name, &[format!("{:.0}", pair[0]), format!("{:.0}", pair[1]), format!("{:.2}x", pair[0] / pair[1])]);
    }
}
