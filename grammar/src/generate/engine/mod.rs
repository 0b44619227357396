//! The part of a generated module that lexes and parses: static tables, and a function for each rule.

mod functions;
mod tables;

use super::writer::Writer;
use crate::Grammar;

/// The module `engine`, which gives its parent `lex(text) -> Tokens` and `parse(text, rule) -> Tree`.
/// `rule` is an index into the model's rules.
pub(super) fn write(out: &mut Writer, grammar: &Grammar) {
    out.gap();
    out.block("mod engine", |out| {
        out.lines(
            "use ::felys_peg::generated::*;

            #[inline]
            pub(super) fn lex(text: &str) -> Tokens<'_> {
                LANGUAGE.scanner.scan(text)
            }

            #[inline]
            pub(super) fn parse(text: &str, rule: u16) -> Tree<'_> {
                LANGUAGE.parse_compiled(text, rule, RULES[rule as usize])
            }",
        );
        functions::write(out, grammar.model(), grammar.plan());
        tables::write(out, grammar.language());
    });
}
