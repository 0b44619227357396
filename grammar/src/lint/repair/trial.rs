//! Decides which fix a warning gets, by putting each proposal to the real scanner and parser.

use std::cell::OnceCell;

use felys_peg::{Edit, Fix};
use indexmap::IndexSet;

use super::draft::edited;
use super::order::{Cure, Mender};
use crate::cases::Case;
use crate::grammar::Grammar;
use crate::lint::{Facts, Finding, find, rejected};
use crate::sample::{Dice, Stock};
use crate::source::Source;

/// What it counts for to compile a grammar, for each byte of it.
const COMPILE_STEPS: usize = 60;
/// How many proposals may be made on top of the first.
const FOLLOW_UPS: usize = 3;

pub(super) struct Trial<'a> {
    facts: &'a Facts<'a>,
    stock: &'a Stock<'a>,
    pub mender: Mender<'a>,
    /// The cases that pass.
    cases: Vec<&'a Case<'a>>,
    /// Derived programs that are accepted, and those that fixes have won since.
    derived: OnceCell<IndexSet<String>>,
    pub won: Vec<String>,
    /// How many warnings say that a rule asks for a lexeme whose text another takes.
    stolen_tokens: usize,
}

impl<'a> Trial<'a> {
    /// `fuel` is the steps for all its trials.
    pub fn new(
        facts: &'a Facts<'a>,
        stock: &'a Stock<'a>,
        cases: &'a [Case<'a>],
        findings: &[Finding],
        fuel: usize,
    ) -> Option<Self> {
        findings.iter().find(|finding| finding.words.is_some() || !finding.proposals.is_empty())?;
        let cases = cases.iter().filter(|case| case.passes(facts.grammar)).collect();
        let stolen_tokens = findings.iter().filter(|one| one.warning.code == "stolen-token").count();
        let mender = Mender::new(facts.grammar, stock, fuel)?;
        Some(Self { facts, stock, mender, cases, derived: OnceCell::new(), won: Vec::new(), stolen_tokens })
    }

    /// The first of a finding's proposals that passes, when it is made together with these edits.
    pub fn proposal(&self, finding: &Finding, made: &[Edit]) -> Option<Fix> {
        let passes = |fix: &&Fix| {
            let source = edited(&self.facts.model.document, made.iter().chain(&fix.edits));
            // Between the slashes is a pattern by accident, so the texts of that pattern are meant to go.
            let keeps_derived = finding.warning.code != "slash-in-lexeme";
            let Some(fixed) = self.passed(&source, finding, keeps_derived) else { return false };
            // A lexeme that comes to win may take texts from places that no program reached before.
            let stolen = || find(&fixed).iter().filter(|warning| warning.code == "stolen-token").count();
            finding.warning.code != "shadowed-lexeme" || stolen() <= self.stolen_tokens
        };
        let is_apart = |fix: &&Fix| {
            let meets =
                |one: &Edit| made.iter().any(|it| it.span.start <= one.span.end && one.span.start <= it.span.end);
            !fix.edits.iter().any(meets)
        };
        finding.proposals.iter().take_while(is_apart).find(passes).cloned()
    }

    /// A change to the mender's draft after which a finding's words are accepted.
    pub fn cure(&self, finding: &Finding) -> Option<Cure> {
        let words = finding.words.as_ref().filter(|_| self.mender.fuel.get() > 0)?;
        self.mender
            .cure(words, FOLLOW_UPS, |draft| self.passed(&edited(&draft.model.document, []), finding, true).is_some())
    }

    /// The grammar, if it accepts the finding's program and loses no other.
    fn passed(&self, source: &Source, finding: &Finding, keeps_derived: bool) -> Option<Grammar> {
        (self.mender.fuel.get() > 0).then_some(())?;
        self.mender.spend(self.facts.model.document.files.iter().map(|file| file.text.len() * COMPILE_STEPS).sum());
        let fixed = Grammar::from_source(source).ok()?;
        let accepts = |text: &String| fixed.language().accepts(text, fixed.parser().settings());
        let is_sound = finding.program.iter().chain(&self.won).all(accepts)
            && self.cases.iter().all(|case| case.passes(&fixed))
            && (!keeps_derived || self.derived().iter().all(accepts));
        is_sound.then_some(fixed)
    }

    fn derived(&self) -> &IndexSet<String> {
        self.derived.get_or_init(|| {
            let (Stock { graph, speller, .. }, mut dice) = (self.stock, Dice(0));
            // Every other program gets random texts.
            let spell = |(index, words)| speller.spell(graph, words, Some(&mut dice).filter(|_| index % 2 == 1)).text;
            let spelt = self.mender.programs().enumerate().map(spell);
            let accepted = spelt.filter(|text| self.stock.accepts(text));
            rejected::contested_texts(self.facts, self.stock).into_iter().chain(accepted).collect()
        })
    }
}
