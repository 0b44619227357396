//! felys beside its peers. Arguments choose sections; with none, all run.

mod costs;
mod inputs;
mod json_peers;
mod race;
mod speed;

/// The same grammars as compiled code.
mod generated {
    macro_rules! modules {
        ($($name:ident)*) => {$(
            pub mod $name {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
            }
        )*};
    }
    modules!(json lua python ladder precedence);
}

const SECTIONS: [(&str, fn()); 10] = [
    ("lex", speed::lex),
    ("json", speed::json),
    ("lua", speed::lua),
    ("python", speed::python),
    ("small", speed::small),
    ("ladder", speed::ladder),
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
    let known = SECTIONS.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| known.contains(&&**name)), "the sections are {}", known.join(", "));
    SECTIONS
        .iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|chosen| chosen == name))
        .for_each(|(_, run)| run());
}
