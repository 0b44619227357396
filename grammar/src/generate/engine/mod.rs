//! The part of a generated module that lexes and parses: static tables, and a function for each rule.

mod functions;
mod tables;

use proc_macro2::TokenStream;
use quote::quote;

use crate::Grammar;

/// The module `engine`, which gives its parent `lex(text) -> Tokens` and `parse(text, rule) -> Tree`.
/// `rule` is an index into the model's rules.
pub(super) fn module(grammar: &Grammar) -> TokenStream {
    let model = grammar.model();
    let language = tables::language(grammar.language());
    let functions = functions::all(model, grammar.plan());
    quote! {
        mod engine {
            use ::felys_peg::generated::*;

            #[inline]
            pub(super) fn lex(text: &str) -> Tokens<'_> {
                LANGUAGE.scanner.scan(text)
            }

            #[inline]
            pub(super) fn parse(text: &str, rule: u16) -> Tree<'_> {
                LANGUAGE.parse_compiled(text, rule, RULES[rule as usize])
            }

            #functions

            pub(super) static LANGUAGE: Language = #language;
        }
    }
}
