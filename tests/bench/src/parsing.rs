//! Parsing beside the peers that are quick to build, and beside another grammar of the same language.

use felys_grammar::Grammar;

use crate::generated::{self, Parse};
use crate::inputs::{self, Input};
use crate::race::{Work, compare, compare_with_mean, speeds};
use crate::table::{Table, ratio};
use crate::{bundled, lexing, visits};
use peers::json::{pest, rust_peg};

/// Races a bundled grammar on the texts that the peer accepts. felys must accept them too.
pub fn race<'i>(language: &str, peer: fn(&str) -> bool, inputs: &'i mut [Input]) -> Vec<(&'i Input, [f64; 3])> {
    let (grammar, compiled) = (bundled(language), generated::parser(language));
    inputs.iter_mut().for_each(|input| input.texts.retain(|text| peer(text)));
    let contestants: [Work<'_>; 3] =
        [&peer, &|text| visits::nodes(&grammar.parse(text)), &|text| visits::nodes(&compiled(text))];
    inputs.iter().map(|input| (input, speeds(input, contestants))).collect()
}

pub fn json() -> Table {
    let against = |name, peer| compare_with_mean("Parsing", name, &race("json", peer, &mut inputs::json()));
    against("rust-peg", rust_peg).and(against("pest", pest)).and(against("lelwel", peers::lelwel::json))
}

pub fn small() -> Table {
    let input = inputs::small_json();
    compare("Lexing", "logos", &[(&input, lexing::json(&input))]).and(compare(
        "Parsing",
        "rust-peg",
        &race("json", rust_peg, &mut [input]),
    ))
}

pub fn ladder() -> Table {
    let precedence =
        ("`@(precedence)`", include_str!("../grammars/precedence.peg"), generated::precedence::parse as Parse);
    let ladder = (
        "A ladder of twelve left-recursive rules",
        include_str!("../grammars/ladder.peg"),
        generated::ladder::parse as Parse,
    );
    twins(&inputs::expressions(), [precedence, ladder])
}

pub fn recursion() -> Table {
    let direct = ("direct left recursion", include_str!("../grammars/direct.peg"), generated::direct::parse as Parse);
    let mutual = (
        "Rules that are left-recursive through each other",
        include_str!("../grammars/mutual.peg"),
        generated::mutual::parse as Parse,
    );
    twins(&inputs::chains(), [direct, mutual])
}

/// Races two grammars that give the same trees. Each has a name, a text and a generated parser.
fn twins(input: &Input, grammars: [(&str, &str, Parse); 2]) -> Table {
    let [first, second] = grammars.map(|(_, text, _)| Grammar::new(text).unwrap());
    assert!(first.parse(&input.texts[0]).to_string() == second.parse(&input.texts[0]).to_string(), "the trees differ");
    let results = speeds(
        input,
        [
            &|text| visits::nodes(&first.parse(text)),
            &|text| visits::nodes(&second.parse(text)),
            &|text| visits::nodes(&grammars[0].2(text)),
            &|text| visits::nodes(&grammars[1].2(text)),
        ],
    );
    let mut table = Table::new(&["The speed of", "Against", "Loaded", "Generated"]);
    table
        .row(grammars[1].0, [grammars[0].0.to_owned(), ratio(results[1] / results[0]), ratio(results[3] / results[2])]);
    table
}
