//! From the grammar's names and comments to Rust's.

use std::collections::HashMap;

use felys_peg::{Diagnostic, printable};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::syntax::ast;

/// The keywords of every edition that can be raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

pub(super) fn number(value: impl Into<usize>) -> Literal {
    Literal::usize_unsuffixed(value.into())
}

/// The name itself, with a `_` after the few that not even a raw identifier can spell.
pub(super) fn plain(name: &str) -> String {
    // A method called `unsafe` would still put that word before whoever searches a crate for it.
    let is_reserved = matches!(name, "self" | "Self" | "super" | "crate" | "_" | "unsafe");
    if is_reserved { format!("{name}_") } else { name.to_owned() }
}

/// `long_name` and `LONG_NAME` become `LongName`. Underscores at the ends stay.
pub(super) fn pascal(name: &str) -> String {
    let core = name.trim_matches('_');
    let (before, after) = name.split_once(core).unwrap_or_default();
    let words = core.split('_').filter(|word| !word.is_empty()).map(|word| {
        let (first, rest) = word.split_at(1);
        let is_shouted = !rest.contains(|letter: char| letter.is_ascii_lowercase());
        first.to_uppercase() + &if is_shouted { rest.to_lowercase() } else { rest.to_owned() }
    });
    plain(&format!("{before}{}{after}", words.collect::<String>()))
}

pub(super) fn ident(name: &str) -> Ident {
    let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_keyword { Ident::new_raw(name, Span::call_site()) } else { Ident::new(name, Span::call_site()) }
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
        ident(&name)
    }

    /// Takes a name that gives way: as it is, or else with the suffix, or else with a number after that.
    pub fn derive(&mut self, name: &str, suffix: &str) -> Ident {
        let numbered = (2..).map(|count| format!("{name}{suffix}{count}"));
        let mut candidates = [name.to_owned(), format!("{name}{suffix}")].into_iter().chain(numbered);
        let free = candidates.find(|name| !self.0.contains_key(name)).expect("the numbers do not end");
        self.0.insert(free.clone(), None);
        ident(&free)
    }
}

/// A text that is safe on one line of a comment.
pub(super) fn comment(text: &str) -> String {
    printable(&text.replace(['\n', '\r', '\t'], " ")).to_string()
}

/// The grammar's `///` lines as Rust's, or the fallback if there are none.
///
/// Their examples are in the grammar's language, so none may become a test of the user's crate: a bare fence is
/// marked as text, and outside fences nothing stays indented far enough to be code.
pub(super) fn docs(lines: &[String], fallback: &str) -> TokenStream {
    let (fallback, mut fenced) = ([fallback.to_owned()], false);
    let lines = if lines.is_empty() { &fallback } else { lines }.iter().map(|line| {
        let line = comment(line);
        let text = line.trim();
        let is_fence = text.starts_with("```") || text.starts_with("~~~");
        fenced ^= is_fence;
        let line = match is_fence {
            true if fenced && text.trim_matches(['`', '~']).is_empty() => format!(" {text}text"),
            false if fenced || !line.starts_with("    ") => format!(" {line}"),
            false => format!("   {text}"),
            true => format!(" {text}"),
        };
        let line = line.trim_end();
        quote!(#[doc = #line])
    });
    lines.collect()
}
