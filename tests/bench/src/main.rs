//! felys beside its peers. Arguments choose sections, and `--update` also writes their tables to `docs/speed.md`.
//! A wrong argument lists the sections, and `build` runs only by name.
//!
//! `FELYS_JSON_DATA` is a folder that has `nativejson-benchmark/canada.json` and `citm_catalog.json`. The third JSON
//! text is made here: 2 MB, mostly strings, much of it not ASCII. `FELYS_JS_PACKAGES` is the `node_modules` of
//! `tests/javascript/package.json`, which gives 6 MB of plain and 4 MB of minified code. Each file is parsed on its
//! own. For whatever is not installed, the benchmark makes up text and says so. Larger inputs are these, repeated.
//!
//! Both sides must accept the input, the lexers' tokens must be equal, and so must the bytes that the queries capture.
//! Both lexers store every token's kind and end, trivia included. A peer is visited by its own quickest means, such as
//! tree-sitter's cursor and the visitors of Ruff and oxc. rust-peg builds a tree of borrowed text, and pest its pairs.
//! The peers' code is in `tests/bench/peers` and `tests/src/logos_lexers.rs`.

// Some inputs and modules serve only the large peers.
#![cfg_attr(not(feature = "large-peers"), allow(dead_code))]

mod building;
#[cfg(feature = "large-peers")]
mod colours;
mod costs;
mod errors;
mod generated;
mod inputs;
#[cfg(feature = "large-peers")]
mod large;
mod lexing;
mod memory;
mod parsing;
#[cfg(feature = "large-peers")]
mod query;
mod race;
mod table;
mod visits;

use std::process::ExitCode;

use felys_tests::files;
use table::Table;

type Section = (&'static str, fn() -> Table);

const SECTIONS: &[Section] = &[
    ("lex", lexing::lex),
    #[cfg(feature = "large-peers")]
    ("keywords", lexing::keywords),
    ("modes", lexing::modes),
    ("scan", lexing::alone),
    #[cfg(feature = "large-peers")]
    ("javascript", large::javascript),
    #[cfg(feature = "large-peers")]
    ("python", large::python),
    #[cfg(feature = "large-peers")]
    ("lua", large::lua),
    #[cfg(feature = "large-peers")]
    ("sonic", large::sonic_rs),
    ("json", parsing::json),
    ("small", parsing::small),
    ("ladder", parsing::ladder),
    ("recursion", parsing::recursion),
    #[cfg(feature = "large-peers")]
    ("reading", large::reading),
    #[cfg(feature = "large-peers")]
    ("keystroke", large::keystroke),
    #[cfg(feature = "large-peers")]
    ("colours", colours::keystroke),
    #[cfg(feature = "large-peers")]
    ("query", query::query),
    #[cfg(feature = "large-peers")]
    ("broken", large::broken),
    ("errors", errors::one_error),
    ("extremes", errors::extremes),
    ("load", costs::load),
    ("memory", memory::peaks),
    ("growth", memory::growth),
    (SLOW_SECTION, building::clean_builds),
];

/// It takes as long as all the others, so it runs only by name.
const SLOW_SECTION: &str = "build";

fn bundled(name: &str) -> felys_grammar::Grammar {
    felys_grammar::Bundled::named(name).unwrap().grammar()
}

fn section(name: &str) -> Option<fn() -> Table> {
    SECTIONS.iter().find(|&&(own, _)| own == name).map(|&(_, run)| run)
}

fn measure(name: &str) -> Table {
    let table = section(name).unwrap()();
    println!("{name}\n\n{table}");
    table
}

fn main() -> ExitCode {
    let mut chosen: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, engine, path] = &chosen[..]
        && flag == memory::CHILD_FLAG
    {
        memory::child(engine, path);
        return ExitCode::SUCCESS;
    }
    let update = chosen.extract_if(.., |argument| argument == "--update").count() > 0;
    let known = SECTIONS.iter().map(|&(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| section(name).is_none()) {
        eprintln!("error: there is no section `{unknown}`. The sections are {}.", Vec::from_iter(known).join(", "));
        return ExitCode::FAILURE;
    }
    let is_chosen =
        |name: &str| if chosen.is_empty() { name != SLOW_SECTION } else { chosen.iter().any(|it| it == name) };
    if !update {
        known.filter(|name| is_chosen(name)).for_each(|name| drop(measure(name)));
        return ExitCode::SUCCESS;
    }
    let path = files::repository("docs/speed.md");
    let page = table::updated(&files::read(&path), |names| {
        let is_due = names.iter().any(|name| is_chosen(name)) && names.iter().all(|name| section(name).is_some());
        names.iter().filter(|_| is_due).map(|name| measure(name)).reduce(Table::and)
    });
    std::fs::write(path, page).unwrap();
    ExitCode::SUCCESS
}
