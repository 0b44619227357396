//! Mends all the choices and loops of a grammar that was written as BNF, as a converted one was.
//!
//! In such a grammar no trap is meant. So besides the shortest program of each conflict, every random program of the BNF
//! that the parser rejects is a witness. The lexemes stay as they are.

use std::collections::HashMap;

use super::order::Mender;
use crate::grammar::Grammar;
use crate::lint::bnf::{Conflict, Trap};
use crate::sample::{NodeId, Semantics, Stock, Word};

/// The steps in all, and those that one round may take to find witnesses in each of its two ways.
const FUEL: usize = 700_000_000;
const SEARCH_FUEL: usize = 20_000_000;
/// A grammar with this many terminals gets half of the steps.
const TERMINALS: usize = 1_000;
const ROUNDS: usize = 12;
/// About how many random programs a round draws.
const RANDOM: usize = 3_000;
/// How often a cure is sought in vain for one pair of alternatives.
const ATTEMPTS: usize = 2;
/// How many proposals may be made on top of the first.
const FOLLOW_UPS: usize = 8;

/// The text of the grammar with the fixes made.
pub(crate) fn with_order_mended(grammar: &Grammar) -> String {
    let stock = Stock::new(grammar.parser());
    // A step takes longer where the sets of terminals are large.
    let fuel = FUEL / (TERMINALS + grammar.model().kinds.len()) * TERMINALS;
    let Some(mut mender) = Mender::new(grammar, &stock, fuel) else {
        return grammar.model().document.files[0].text.clone();
    };
    mender.keeps_trees = true;
    let (mut failures, mut quiet_rounds) = (HashMap::new(), 0);
    for round in 0..ROUNDS {
        let (mut witnesses, mut has_changed) = (witnesses(&mender, round % 2 == 1), false);
        witnesses.sort_by_key(Vec::len);
        for words in &witnesses {
            if mender.fuel.get() == 0 {
                break;
            }
            let Some(cause) = mender.cause(&mender.draft, words) else { continue };
            let bnf = mender.bnf(&mender.draft, 0);
            let text = |id| bnf.model.document.text(&bnf.extent(id)).to_owned();
            let rule = |id: NodeId| bnf.model.rules[bnf.graph[id].rule].name.clone();
            let place = (
                rule(cause.node),
                cause.callers.first().copied().map(rule),
                text(cause.rival),
                cause.intended.map(text),
            );
            let failures = failures.entry(place).or_insert(0);
            match (*failures < ATTEMPTS).then(|| mender.cure(words, FOLLOW_UPS, |_| true)).flatten() {
                Some(cure) => {
                    mender.commit(cure);
                    has_changed = true;
                }
                None => *failures += 1,
            }
        }
        quiet_rounds = if has_changed { 0 } else { quiet_rounds + 1 };
        if quiet_rounds == 2 || mender.fuel.get() == 0 {
            break;
        }
    }
    mender.draft.model.document.files[0].text.clone()
}

/// Programs of the BNF that the draft rejects. With `in_pairs`, each rival of an alternative is searched by itself, so
/// that one which is seldom in the way is not lost among the others.
fn witnesses(mender: &Mender<'_>, in_pairs: bool) -> Vec<Vec<Word>> {
    let bnf = mender.bnf(&mender.draft, SEARCH_FUEL);
    let mut conflicts = bnf.conflicts();
    if in_pairs {
        let pairs = conflicts.iter().flat_map(|all| all.rivals.chunks(1).map(|rivals| Conflict { rivals, ..*all }));
        conflicts = pairs.filter(|pair| !bnf.contested(pair).is_empty()).collect();
    }
    let mut found = bnf.traps(&conflicts, |case| (case.trap != Trap::Misread).then(|| case.program.words.clone()));
    mender.spend(SEARCH_FUEL - bnf.fuel.replace(SEARCH_FUEL));
    let branches = Vec::from_iter(bnf.branches());
    let count = RANDOM.div_ceil(branches.len().max(1)).clamp(2, 24);
    let random = branches.iter().flat_map(|&branch| bnf.draws(branch, Semantics::Bnf, count));
    found.extend(random.filter(|words| !bnf.takes(words)));
    mender.spend(SEARCH_FUEL - bnf.fuel.get());
    found
}
