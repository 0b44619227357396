//! felys beside its peers. Arguments choose sections; with none, all run.

// Some inputs and modules serve only the large peers.
#![cfg_attr(not(feature = "large-peers"), allow(dead_code))]

mod costs;
mod generated;
mod inputs;
#[cfg(feature = "large-peers")]
mod large;
mod lexing;
mod parsing;
#[cfg(feature = "large-peers")]
mod query;
mod race;

const SECTIONS: &[(&str, fn())] = &[
    ("lex", lexing::lex),
    #[cfg(feature = "large-peers")]
    ("keywords", lexing::keywords),
    ("modes", lexing::modes),
    ("json", parsing::json),
    #[cfg(feature = "large-peers")]
    ("sonic", large::sonic_rs),
    #[cfg(feature = "large-peers")]
    ("lua", large::lua),
    #[cfg(feature = "large-peers")]
    ("python", large::python),
    #[cfg(feature = "large-peers")]
    ("keystroke", large::keystroke),
    #[cfg(feature = "large-peers")]
    ("query", query::query),
    ("small", parsing::small),
    ("ladder", parsing::ladder),
    ("recursion", parsing::recursion),
    ("load", costs::load),
    ("errors", costs::errors),
    ("memory", costs::memory),
    ("growth", costs::growth),
];

fn bundled(name: &str) -> felys_grammar::Grammar {
    felys_grammar::Bundled::named(name).unwrap().grammar()
}

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, engine, path] = &chosen[..]
        && flag == costs::CHILD_FLAG
    {
        return costs::child(engine, path);
    }
    let known = Vec::from_iter(SECTIONS.iter().map(|&(name, _)| name));
    assert!(chosen.iter().all(|name| known.contains(&&**name)), "the sections are {}", known.join(", "));
    SECTIONS
        .iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name))
        .for_each(|(_, run)| run());
}
