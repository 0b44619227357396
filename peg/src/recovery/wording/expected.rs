//! The list of what could have come at an error.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use felys_diagnostic::alternatives;
use felys_tables::Expectation;

use super::super::cost::Cost;
use super::super::mistake::Mistake;
use super::{END, Wording};
use crate::ids::TerminalId;

/// A message names up to this many things, or else the first few and how many more there are.
const ALL_LISTED: usize = 8;
const FIRST_LISTED: usize = 5;
/// This many operators or more are "an operator".
const MANY_OPERATORS: usize = 3;

/// The likeliest come first: what the repair puts there, then whole constructs, then tokens by their costs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Advised,
    Construct,
    Token(Cost),
    Operator,
    End,
}

pub(super) fn list(expected: &[String]) -> String {
    if expected.len() <= ALL_LISTED {
        return alternatives(expected);
    }
    format!("{} or one of {} others", expected[..FIRST_LISTED].join(", "), expected.len() - FIRST_LISTED)
}

impl Wording<'_> {
    /// Everything that could have come, as messages call it.
    pub(super) fn expected(&self, mistake: &Mistake) -> Vec<String> {
        let wanted = &mistake.wanted.expectations;
        if let Some(earlier) = &mistake.wanted.same_as {
            return vec![self.quoted(earlier)];
        }
        if wanted.is_empty() && mistake.wanted.takes_any {
            return vec!["any token".to_owned()];
        }
        let advised = mistake.advice.first().and_then(|advice| advice.as_ref()?.steps.iter().find_map(|step| step.put));
        // Any operand would do where a repair puts a name.
        let advised = advised.filter(|&put| !self.language.literal(put).is_empty());
        let operators = wanted.iter().filter(|expectation| matches!(expectation, Expectation::Operator(_))).count();
        let described = wanted.iter().filter_map(|&expectation| match expectation {
            Expectation::Terminal(it) | Expectation::Operator(it) if it == self.language.program.end() => {
                Some((Rank::End, END))
            }
            Expectation::Operator(it) if operators >= MANY_OPERATORS => {
                Some((if advised == Some(it) { Rank::Advised } else { Rank::Operator }, "an operator"))
            }
            Expectation::Terminal(terminal) | Expectation::Operator(terminal) => {
                let rank = match mistake.costs.iter().find(|&&(priced, _)| priced == terminal) {
                    _ if advised == Some(terminal) => Rank::Advised,
                    Some(&(_, cost)) => Rank::Token(cost),
                    None => Rank::Operator,
                };
                // A soft keyword goes without saying where any token of its kind would do.
                let kind = TerminalId(self.language.terminal(terminal)?.kind);
                (kind == terminal || !wanted.contains(&Expectation::Terminal(kind)))
                    .then(|| (rank, self.description(terminal)))
            }
            Expectation::Rule(rule) => Some((Rank::Construct, &*self.language.descriptions[rule])),
            Expectation::LineBreak => Some((Rank::Operator, "a line break")),
        });
        let mut described: Vec<(Rank, &str)> = described.collect();
        described.sort_by(|left, right| left.0.partial_cmp(&right.0).unwrap_or(core::cmp::Ordering::Equal));
        let mut seen = BTreeSet::new();
        described.into_iter().filter(|&(_, text)| seen.insert(text)).map(|(_, text)| text.to_owned()).collect()
    }
}
