//! From the grammar's names to Rust's.

use std::collections::HashMap;
use std::fmt;

use felys_diagnostic::Diagnostic;
use felys_notation::syntax::ast;

/// The keywords of every edition that can be raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

/// The name itself, with a `_` after the few that not even a raw identifier can spell.
pub(super) fn plain(name: &str) -> String {
    // A method called `unsafe` would still put that word before whoever searches a crate for it.
    let is_reserved = matches!(name, "self" | "Self" | "super" | "crate" | "_" | "unsafe");
    if is_reserved { format!("{name}_") } else { name.to_owned() }
}

/// `long_name`, `LONG_NAME` and `long.name` become `LongName`. Underscores at the ends stay.
pub(super) fn pascal(name: &str) -> String {
    let core = name.trim_matches('_');
    let (before, after) = name.split_once(core).unwrap_or_default();
    let words = core.split(['_', '.']).filter(|word| !word.is_empty()).map(|word| {
        let (first, rest) = word.split_at(1);
        let is_shouted = !rest.contains(|letter: char| letter.is_ascii_lowercase());
        first.to_uppercase() + &if is_shouted { rest.to_lowercase() } else { rest.to_owned() }
    });
    plain(&format!("{before}{}{after}", words.collect::<String>()))
}

/// A name in Rust. It displays with `r#` if it is a keyword.
#[derive(Clone)]
pub(super) struct Ident(pub String);

impl fmt::Display for Ident {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == self.0);
        write!(formatter, "{}{}", if is_keyword { "r#" } else { "" }, self.0)
    }
}

/// The names that are taken in one Rust namespace, each with the grammar's name that it comes from.
#[derive(Default)]
pub(super) struct Scope(HashMap<String, Option<(String, ast::Span)>>);

impl Scope {
    /// Takes the Rust form of a name that the grammar's author wrote. Only they can say which of two should change.
    pub fn claim(&mut self, name: String, written: &str, span: &ast::Span, errors: &mut Vec<Diagnostic>) -> Ident {
        let first = self.0.entry(name.clone()).or_insert_with(|| Some((written.to_owned(), span.clone())));
        if let Some((other, place)) = first.as_ref().filter(|(other, _)| other != written) {
            let message = format!("`{other}` and `{written}` are both `{name}` in the generated Rust");
            let error = Diagnostic::error("name-clash", message, span.clone());
            errors.push(error.with_note(place.clone(), "the other is here").with_help("rename one of them"));
        }
        Ident(name)
    }

    /// Takes a name that gives way: as it is, or else with the suffix, or else with a number after that.
    pub fn derive(&mut self, name: &str, suffix: &str) -> Ident {
        let numbered = (2..).map(|count| format!("{name}{suffix}{count}"));
        let mut candidates = [name.to_owned(), format!("{name}{suffix}")].into_iter().chain(numbered);
        let free = candidates.find(|name| !self.0.contains_key(name)).expect("the numbers do not end");
        self.0.insert(free.clone(), None);
        Ident(free)
    }
}
