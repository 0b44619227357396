//! Offers and makes the fixes of warnings. A fix must make its warning's program parse, and lose nothing that the
//! derived programs or the cases can show.
//!
//! `cures` proposes changes to a choice or a loop, and `order` tries them on words, with a `draft` of the rules. `trial`
//! then puts these, and the proposals of the other passes, to the real parser. `thorough` serves a converted grammar.

mod callers;
mod cures;
mod draft;
mod followers;
mod order;
mod thorough;
mod trial;

use std::collections::HashSet;

pub(super) use draft::Draft;
use draft::edited;
use felys_peg::{Diagnostic, Edit, Fix, apply_fixes};
use indexmap::IndexSet;
pub(super) use order::Mender;
pub(crate) use thorough::with_order_mended;
use trial::Trial;

use super::{Finding, capped, examine};
use crate::cases::Case;
use crate::grammar::Grammar;
use crate::source::Source;

/// The steps for trying the fixes that a report offers, and for one round of making them.
const OFFER_FUEL: usize = 60_000_000;
const ROUND_FUEL: usize = 600_000_000;
/// The most rounds. Each makes all the fixes that it can, so another is needed only where a fix uncovers a warning.
const ROUNDS: usize = 200;

/// The warnings, each with a fix that passed its trial if one did.
pub(crate) fn offered(grammar: &Grammar, cases: &[Case<'_>]) -> Vec<Diagnostic> {
    examine(grammar, |facts, stock, findings| {
        let findings = capped(findings);
        let trial = Trial::new(facts, stock, cases, &findings, OFFER_FUEL);
        let offer = |finding: Finding| {
            let fix = trial
                .as_ref()
                .and_then(|trial| trial.proposal(&finding, &[]).or_else(|| Some(trial.cure(&finding)?.fix)));
            // Where there was a choice of cures, the help is the one that works.
            let is_chosen = finding.words.is_some() || finding.proposals.len() > 1;
            let mut warning = finding.warning;
            warning.help = fix.as_ref().filter(|_| is_chosen).map(|fix| fix.message.clone()).or(warning.help);
            fix.into_iter().fold(warning, Diagnostic::with_fix)
        };
        findings.into_iter().map(offer).collect()
    })
}

/// The text of a grammar's own file, once no fix is left to make in it.
///
/// Each round depends on nothing but the text that it starts from, so fixing the result changes nothing.
pub(crate) fn fixed(source: &Source, cases: &[Case<'_>]) -> String {
    let (mut texts, mut text, mut hopeless) = (IndexSet::new(), source.text().to_owned(), HashSet::new());
    let mut has_loaded = false;
    // Should fixes ever go round in a circle, the text where it closes is the one that a second run comes back to.
    while texts.len() < ROUNDS && texts.insert(text.clone()) {
        text = match Grammar::from_source(&source.with_text(&text)) {
            Ok(grammar) => {
                has_loaded = true;
                let has_skipped = !hopeless.is_empty();
                let quick = round(&grammar, cases, &mut hopeless);
                if quick == text && has_skipped { round(&grammar, cases, &mut HashSet::new()) } else { quick }
            }
            Err(report) => apply_fixes(&text, &report.files()[0].diagnostics),
        };
    }
    // The fixes of errors have no trial but this.
    if has_loaded { text } else { source.text().to_owned() }
}

/// Makes the fixes of the grammar's present warnings, one after the other. To save time it passes over the `hopeless`
/// programs, for which an earlier round found none.
fn round(grammar: &Grammar, cases: &[Case<'_>], hopeless: &mut HashSet<String>) -> String {
    let document = &grammar.model().document;
    let is_own = |fix: &Fix, length: usize| fix.edits.iter().all(|edit| edit.span.end <= length);
    let source = examine(grammar, |facts, stock, mut findings| {
        let mut trial = Trial::new(facts, stock, cases, &findings, ROUND_FUEL)?;
        let mut made: Vec<Edit> = Vec::new();
        for finding in &findings {
            let Some(fix) = trial.proposal(finding, &made) else { continue };
            if is_own(&fix, document.files[0].text.len()) {
                made.extend(fix.edits);
                trial.won.extend(finding.program.clone());
            }
        }
        if !made.is_empty() {
            return Some(edited(document, &made));
        }
        findings.sort_by_key(Finding::program_length);
        for finding in &findings {
            let Some(program) = finding.program.clone().filter(|program| !hopeless.contains(program)) else { continue };
            let length = trial.mender.draft.model.document.files[0].text.len();
            match trial.cure(finding).filter(|cure| is_own(&cure.fix, length)) {
                Some(cure) => {
                    trial.mender.commit(cure);
                    trial.won.push(program);
                }
                None => _ = hopeless.insert(program),
            }
        }
        Some(edited(&trial.mender.draft.model.document, []))
    });
    source.as_ref().map_or(&*document.files[0].text, Source::text).to_owned()
}
