//! Generates lelwel's parser, and writes the lexemes and keywords of `sql.peg` as an enum for logos.

use std::path::PathBuf;
use std::{env, fs};

fn main() {
    lelwel::build("src/lelwel/json.llw");

    let grammar = include_str!("../grammars/sql.peg");
    let lexemes = grammar.lines().filter_map(|line| line.strip_prefix("rex ")?.strip_suffix("/ ;")?.split_once(": /"));
    let lexemes = lexemes.map(|(_, pattern)| format!("regex({pattern:?}, priority = 1, allow_greedy = true)"));
    let keywords = grammar.split_whitespace().filter_map(|word| word.strip_prefix('\'')?.strip_suffix("'i"));
    let keywords = keywords.map(|word| format!("token({word:?}, priority = 2, ignore(case))"));
    let variants =
        lexemes.chain(keywords).enumerate().map(|(index, attribute)| format!("#[{attribute}] Kind{index},\n"));
    let derives = "#[derive(logos::Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]";
    let code = format!("{derives}\npub enum Sql {{\n{}}}\n", variants.collect::<String>());
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("sql.rs"), code).unwrap();
}
