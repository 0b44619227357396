//! What a grammar costs before it parses anything.

use std::hint::black_box;

use felys_grammar::{Bundled, Grammar, Source, generate};

use crate::race::best;
use crate::table::{Table, figure, size};

pub fn load() -> Table {
    let mut table = Table::new(&["Grammar", "Its size", "Loading, ms", "Checking, ms", "Generated Rust"]);
    // Close to the most that a grammar may have, over a hundred kinds of token.
    let alternatives =
        (0..14_990).map(|index| format!("'a{}' 'a{}' 'a{}'", index % 100, index / 100 % 100, index / 10_000));
    let largest = format!("peg all: {} ;", alternatives.collect::<Vec<_>>().join(" / "));
    let bundled = Bundled::ALL.iter().map(|grammar| (format!("`{}`", grammar.name), grammar.text));
    for (name, text) in bundled.chain([("14,990 alternatives".to_owned(), &*largest)]) {
        let times =
            best([&|| drop(black_box(Grammar::new(text).unwrap())), &|| drop(black_box(Source::new(text).check()))]);
        let [load, check] = times.map(|seconds| figure(seconds * 1e3));
        let module = generate::module(&Grammar::new(text).unwrap());
        table.row(&name, [size(text.len()), load, check, module.map_or("None".into(), |it| size(it.len()))]);
    }
    table
}
