//! Finds short programs of the BNF that the real scanner and parser reject or misread.
//!
//! `rules` spells those that are lost at a choice or a loop. `sites`, `overlaps`, `neighbours` and `variants` aim at the
//! places where the scanner could go wrong. Each warning shows a program that was put to the parser.

mod neighbours;
mod overlaps;
mod rules;
mod sites;
mod variants;
mod wording;

use std::ops::Deref;

use felys_notation::syntax::ast::Span;
use felys_peg::printable;

use super::bnf::Bnf;
use super::{Facts, Finding};
use crate::sample::{Spelling, Stock, Word};

/// The steps that the passes may take in all.
const FUEL: usize = 12_000_000;
/// What it counts for to spell a program, and to parse it.
const TEXT_STEPS: usize = 1_000;
/// How many random programs are drawn through one place.
const DRAWS: usize = 24;

/// What the passes share: the rules, and the way from words to texts.
struct Probe<'a> {
    facts: &'a Facts<'a>,
    stock: &'a Stock<'a>,
    bnf: Bnf<'a>,
}

/// Adds to the findings of the other passes, which say more of the places that they point at. Those may get a program.
pub(super) fn find(facts: &Facts<'_>, stock: &Stock<'_>, known: &mut Vec<Finding>) {
    // With no rules there is nothing to hold the scanner to, and a mode that is never entered has had its warning.
    if facts.model.instances.is_empty() || known.iter().any(|finding| finding.warning.code == "unused-mode") {
        return;
    }
    let probe = Probe { facts, stock, bnf: Bnf::new(facts.model, &stock.graph, &stock.speller.writable, 0) };
    let mut findings = Vec::new();
    for pass in [sites::find, overlaps::find, neighbours::find, neighbours::line_breaks, variants::find] {
        probe.fuel.set(FUEL / 8);
        findings.extend(pass(&probe));
    }
    probe.fuel.set(FUEL / 2);
    findings.extend(rules::find(&probe, known));
    let is_noted = |span: &Span| known.iter().flat_map(|it| &it.warning.notes).any(|note| note.span == *span);
    findings.extend(rules::dead_lookaheads(&probe).into_iter().filter(|dead| !is_noted(&dead.warning.span)));

    // Of the warnings about one place, that with the shortest program stays.
    findings.sort_by_key(|finding| (finding.warning.span.start, finding.warning.span.end, finding.program_length()));
    findings.dedup_by(|later, first| later.warning.span == first.warning.span);
    known.extend(findings);
}

/// Accepted programs that each have a text which two lexemes match, in the place of the lexeme that wins it.
pub(super) fn contested_texts(facts: &Facts<'_>, stock: &Stock<'_>) -> Vec<String> {
    let bnf = Bnf::new(facts.model, &stock.graph, &stock.speller.writable, FUEL / 4);
    overlaps::contested_texts(&Probe { facts, stock, bnf })
}

impl<'a> Deref for Probe<'a> {
    type Target = Bnf<'a>;

    fn deref(&self) -> &Bnf<'a> {
        &self.bnf
    }
}

impl Probe<'_> {
    fn spell(&self, words: &[Word]) -> Spelling {
        self.spend(TEXT_STEPS);
        self.stock.speller.spell(self.graph, words, None)
    }

    fn accepts(&self, text: &str) -> bool {
        self.spend(TEXT_STEPS);
        self.stock.accepts(text)
    }

    /// The text of some words, if the scanner cuts it into those words and the parser accepts it.
    fn sound(&self, words: &[Word]) -> Option<Spelling> {
        Some(self.spell(words)).filter(|spelling| spelling.clashes.is_empty() && self.accepts(&spelling.text))
    }

    /// The terminal of the token that starts at an offset of a text, if the parser accepts that.
    fn terminal_at(&self, text: &str, offset: usize) -> Option<u16> {
        self.accepts(text).then_some(())?;
        let tokens = self.facts.grammar.lex(text);
        tokens.terminals().get(tokens.index_at(offset)).copied()
    }
}

/// A whole program for a message, on one line.
fn shown(program: &str) -> String {
    let escaped = program.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t");
    let mark = if program.contains('`') { '"' } else { '`' };
    format!("{mark}{}{mark}", printable(&escaped))
}
