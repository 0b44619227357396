//! The part of a generated module that lexes and parses: static tables, and a function for each rule.

mod functions;
mod sharing;

use felys_peg::generated::v2;

use super::writer::{Writer, emit};
use crate::Grammar;

/// The module `engine`, which gives its parent `lex(text) -> Tokens`, `parse(text, rule) -> Tree` and `GRAMMAR`.
/// `rule` is an index into the model's rules.
pub(super) fn write(out: &mut Writer, grammar: &Grammar) {
    let (language, start) = (grammar.language(), grammar.model().start);
    // Where the parser has a say in the tokens, lexing is parsing.
    let lex = if language.has_contextual() {
        format!("v2::tokens_of(parse(text, {start}))")
    } else {
        "GRAMMAR.scan(text)".to_owned()
    };
    out.gap();
    out.block("#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]\nmod engine", |out| {
        emit!(
            out,
            "use ::felys_peg::generated::v2::{{self, Miss, Tokens, Tree, Value as V}};

            type Parser<'a> = v2::Parser<'a, {}>;
            type Rule = fn(&mut Parser<'_>, usize) -> usize;

            #[inline]
            pub(super) fn lex(text: &str) -> Tokens<'_> {{
                {lex}
            }}

            #[inline]
            pub(super) fn parse(text: &str, rule: u16) -> Tree<'_> {{
                GRAMMAR.parse(text, rule, function(rule))
            }}",
            language.has_contextual()
        );
        functions::write(out, grammar.model(), grammar.plan(), language.has_contextual());
        out.gap();
        emit!(
            out,
            "pub(super) static GRAMMAR: v2::Grammar = v2::Grammar::new({}, &{});",
            v2::REVISION,
            v2::write(language)
        );
    });
}
