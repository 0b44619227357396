//! Parsing beside the peers that are quick to build, and beside another grammar of the same language.

use std::hint::black_box;

use felys_grammar::Grammar;

use crate::generated::{self, Parse};
use crate::inputs::{self, Input};
use crate::race::{compare, heading, row, speeds};
use crate::{bundled, lexing};
use peers::json::{pest, rust_peg};

/// Races a bundled grammar on the texts that the peer accepts. felys must accept them too.
pub fn race(title: &str, language: &str, (name, peer): (&str, fn(&str) -> bool), mut inputs: Vec<Input>) {
    let (grammar, compiled) = (bundled(language), generated::parser(language));
    inputs.iter_mut().for_each(|input| input.texts.retain(|text| peer(text)));
    let race = |input| {
        speeds(
            input,
            [&peer, &|text| black_box(grammar.parse(text)).is_ok(), &|text| black_box(compiled(text)).is_ok()],
        )
    };
    compare(title, name, &inputs.iter().map(|input| (input, race(input))).collect::<Vec<_>>());
}

pub fn json() {
    race("Parsing JSON", "json", ("rust-peg", rust_peg), inputs::json());
    race("Parsing JSON", "json", ("pest", pest), inputs::json());
}

pub fn small() {
    let input = inputs::small_json();
    compare("Lexing small inputs", "logos", &[(&input, lexing::json(&input))]);
    race("Parsing small inputs", "json", ("rust-peg", rust_peg), vec![input]);
}

pub fn ladder() {
    let precedence = ("precedence", include_str!("../grammars/precedence.peg"), generated::precedence::parse as Parse);
    let ladder = ("ladder", include_str!("../grammars/ladder.peg"), generated::ladder::parse as Parse);
    twins("Twelve levels of operators", &inputs::expressions(), [precedence, ladder]);
}

pub fn recursion() {
    let direct = ("direct", include_str!("../grammars/direct.peg"), generated::direct::parse as Parse);
    let mutual = ("mutual", include_str!("../grammars/mutual.peg"), generated::mutual::parse as Parse);
    twins("Left recursion", &inputs::chains(), [direct, mutual]);
}

/// Races two grammars that give the same trees. Each has a name, a text and a generated parser.
fn twins(title: &str, input: &Input, grammars: [(&str, &str, Parse); 2]) {
    let [first, second] = grammars.map(|(_, text, _)| Grammar::new(text).unwrap());
    assert!(first.parse(&input.texts[0]).to_string() == second.parse(&input.texts[0]).to_string(), "the trees differ");
    let results = speeds(
        input,
        [
            &|text| black_box(first.parse(text)).is_ok(),
            &|text| black_box(second.parse(text)).is_ok(),
            &|text| black_box(grammars[0].2(text)).is_ok(),
            &|text| black_box(grammars[1].2(text)).is_ok(),
        ],
    );
    heading(&format!("{title}, MB/s"), &[grammars[0].0, grammars[1].0, "second/first"]);
    for (name, pair) in ["loaded", "generated"].into_iter().zip(results.chunks(2)) {
        row(name, &[format!("{:.0}", pair[0]), format!("{:.0}", pair[1]), format!("{:.2}x", pair[1] / pair[0])]);
    }
}
