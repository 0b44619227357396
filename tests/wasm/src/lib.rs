//! Answers `check.mjs`. It writes a request into [`buffer`], calls [`answer`], and reads the answer from there.

mod toml {
    include!(env!("TOML_MODULE"));
}

use std::sync::Mutex;

use felys_grammar::query::Query;
use felys_grammar::{Bundled, Color, Tree};

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Gives the buffer this length, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    let mut bytes = BUFFER.lock().unwrap();
    bytes.resize(length, 0);
    bytes.as_mut_ptr()
}

/// Replaces the request by its answer, and returns the length of that. The parts of a request have a NUL between them.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> usize {
    let mut bytes = BUFFER.lock().unwrap();
    let request: Vec<&str> = str::from_utf8(&bytes).unwrap().split('\0').collect();
    let load = |name| Bundled::named(name).unwrap().grammar();
    let answer = match request[..] {
        ["loaded", name, text] => printed(&load(name).parse(text)),
        ["generated", text] => printed(&toml::parse(text)),
        ["query", name, text, pattern] => matches(&load(name).parse(text), pattern).to_string(),
        _ => panic!("no such request"),
    };
    *bytes = answer.into_bytes();
    bytes.len()
}

/// What `felys parse --format sexp -` prints.
fn printed(tree: &Tree<'_>) -> String {
    format!("{tree}\n{}", tree.render("-", Color::Never))
}

fn matches(tree: &Tree<'_>, pattern: &str) -> usize {
    Query::new(tree.schema(), pattern).unwrap().matches(tree.root()).flatten().count()
}
