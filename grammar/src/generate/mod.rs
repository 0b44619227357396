//! Writes a grammar as a Rust module, which needs only the `felys-peg` crate.

mod engine;
mod output;

pub use output::build;
#[doc(hidden)]
pub use output::{is_current, write};
use quote::quote;

use crate::{Grammar, Report};

/// The text of the module.
pub fn module(grammar: &Grammar) -> Result<String, Report> {
    let engine = engine::module(grammar);
    let start = proc_macro2::Literal::usize_unsuffixed(grammar.model().start);
    let items = quote! {
        /// Cuts a text into tokens, trivia included.
        #[allow(dead_code)]
        pub fn lex(text: &str) -> ::felys_peg::Tokens<'_> {
            engine::lex(text)
        }
        /// Parses a text from the start rule.
        #[allow(dead_code)]
        pub fn parse(text: &str) -> ::felys_peg::Tree<'_> {
            engine::parse(text, #start)
        }
        #[rustfmt::skip]
        #engine
    };
    Ok(prettyplease::unparse(&syn::parse2(items).expect("the generator writes Rust")))
}
