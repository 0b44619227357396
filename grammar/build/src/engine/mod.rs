//! The part of a generated module that lexes and parses: static tables, and a function for each rule.

mod functions;
mod sharing;

use felys_notation::Compiled;
use felys_tables::{Tables, stored};

use super::writer::{Writer, emit};

/// The module `engine`, which gives its parent `lex(text) -> Tokens`, `parse(text, rule) -> Tree` and `GRAMMAR`.
/// `rule` is an index into the model's rules.
pub(super) fn write(out: &mut Writer, Compiled { model, plan, .. }: &Compiled, tables: &Tables) {
    let start = model.start;
    // Where the parser has a say in the tokens, lexing is parsing.
    let lex = if tables.has_contextual() {
        format!("v2::tokens_of(parse(text, {start}))")
    } else {
        "GRAMMAR.scan(text)".to_owned()
    };
    out.gap();
    out.block("#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]\nmod engine", |out| {
        emit!(
            out,
            "use ::felys_peg::generated::v2::{{self, Miss, Tokens, Tree, Value as V}};

            type Parser<'a> = v2::Parser<'a, {}, {}>;
            type Rule = fn(&mut Parser<'_>, usize) -> usize;

            #[inline]
            pub(super) fn lex(text: &str) -> Tokens<'_> {{
                {lex}
            }}

            #[inline]
            pub(super) fn parse(text: &str, rule: u16) -> Tree<'_> {{
                GRAMMAR.parse(text, rule, function(rule))
            }}

            pub(super) fn parse_with_max_errors(text: &str, rule: u16, max_errors: usize) -> Tree<'_> {{
                GRAMMAR.parse_with_max_errors(text, rule, function(rule), max_errors)
            }}",
            tables.has_contextual(),
            tables.program.aligns
        );
        functions::write(out, model, plan, tables.has_contextual());
        out.gap();
        emit!(
            out,
            "pub(super) static GRAMMAR: v2::Grammar = v2::Grammar::new({}, &{});",
            stored::REVISION,
            stored::write(tables)
        );
    });
}
