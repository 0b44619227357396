//! The texts of the grammars that come with felys. Use them through `felys_grammar::Bundled`.

#![no_std]

/// One language.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The name of its files here, which is also what a grammar imports it by.
    pub name: &'static str,
    /// The extensions of the files that it is for.
    pub extensions: &'static [&'static str],
    /// Its `NAME.peg`.
    pub grammar: &'static str,
    /// Its `NAME.scm`, or the empty string.
    pub query: &'static str,
}

macro_rules! language {
    ($name:literal, $extensions:expr, $query:expr) => {
        Language { name: $name, extensions: &$extensions, grammar: include_str!(concat!($name, ".peg")), query: $query }
    };
}

/// All of them.
pub const ALL: &[Language] = &[
    language!("fy", ["fy"], include_str!("fy.scm")),
    language!("javascript", ["js", "mjs", "cjs"], include_str!("javascript.scm")),
    language!("json", ["json"], include_str!("json.scm")),
    language!("lua", ["lua"], include_str!("lua.scm")),
    language!("peg", ["peg"], include_str!("peg.scm")),
    language!("python", ["py", "pyi"], include_str!("python.scm")),
    language!("toml", ["toml"], include_str!("toml.scm")),
];

/// The one with this name.
pub fn named(name: &str) -> Option<&'static Language> {
    ALL.iter().find(|language| language.name == name)
}
