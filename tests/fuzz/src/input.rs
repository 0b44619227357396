//! Inputs that hold a language and a text.

use std::sync::LazyLock;

use felys_grammar::format::Formatter;
use felys_grammar::{Bundled, Grammar, Source};

/// The repository's grammars with aligned lists.
const ALIGNED: [(&str, &str); 3] = [
    ("haskell", include_str!("../../../examples/haskell.peg")),
    ("nested-lists", include_str!("../../cases/nested-lists.peg")),
    ("offside", include_str!("../../cases/offside.peg")),
];

static NAMED: LazyLock<Vec<(&str, Grammar, Formatter)>> = LazyLock::new(|| {
    let bundled = Bundled::ALL.iter().map(|bundled| (bundled.name, bundled.text, bundled.query));
    let load = |(name, text, query)| {
        let grammar = Grammar::new(text).unwrap();
        let formatter = Formatter::new(grammar.schema(), query).unwrap();
        (name, grammar, formatter)
    };
    bundled.chain(ALIGNED.map(|(name, text)| (name, text, ""))).map(load).collect()
});

/// Loads the grammars that have names now, so that no input is charged with the time.
pub fn load_named() {
    LazyLock::force(&NAMED);
}

/// Runs a check on an input, which is a grammar or the name of one, a `---` line, and a text.
pub fn with_language(input: &str, check: impl FnOnce(&Grammar, &Formatter, &str)) {
    let Some((head, text)) = input.split_once("\n---\n") else { return };
    let source = Source::new(head).with_reader(|_| Err(std::io::ErrorKind::NotFound.into()));
    if let Some((_, grammar, formatter)) = NAMED.iter().find(|(name, ..)| *name == head) {
        check(grammar, formatter, text);
    } else if let Ok(grammar) = Grammar::from_source(&source) {
        check(&grammar, &Formatter::new(grammar.schema(), "").unwrap(), text);
    }
}
