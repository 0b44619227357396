//! Lookahead at the end of a lexeme.
//!
//! It adds no states. A state that holds such an end has a row of verdicts in place of one, and the next
//! character picks among them. Until the DFA is flattened a row is only a number, as a terminal is.

use felys_scan::{LOOKS_AHEAD, NONE, Table};
use indexmap::IndexSet;

use crate::automata::alphabet::Alphabet;
use crate::automata::limit::Budget;
use crate::automata::{Dfa, Limit};
use crate::pattern::CharSet;

/// What may follow an alternative of a lexeme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lookahead {
    pub(super) characters: CharSet,
    end_of_text: bool,
}

impl Lookahead {
    /// `&set`: the next character is one of these.
    pub fn is(set: CharSet) -> Self {
        Self { characters: set, end_of_text: false }
    }

    /// `!set`: the next character is none of these, or the text ends.
    pub fn is_not(set: CharSet) -> Self {
        Self { characters: set.complement(), end_of_text: true }
    }

    /// The characters before which it holds.
    pub fn characters(&self) -> &CharSet {
        &self.characters
    }

    /// Whether it holds before this character, or with `None` at the end of the text.
    pub fn holds(&self, next: Option<char>) -> bool {
        next.map_or(self.end_of_text, |character| self.characters.contains(character))
    }
}

/// The rows of verdicts of one DFA.
pub(super) struct Verdicts<'a> {
    /// That of each goal.
    lookaheads: &'a [Option<&'a Lookahead>],
    /// All the characters, in the classes that the lookaheads tell apart.
    classes: Vec<CharSet>,
    /// Each has a terminal or `NONE` for each class, and then for the end of the text.
    rows: IndexSet<Vec<u16>>,
}

impl<'a> Verdicts<'a> {
    pub(super) fn new(lookaheads: &'a [Option<&'a Lookahead>]) -> Result<Self, Limit> {
        let any = CharSet::any();
        let sets: Vec<&CharSet> = lookaheads.iter().flatten().map(|ahead| &ahead.characters).chain([&any]).collect();
        Ok(Self { lookaheads, classes: Alphabet::new(&sets, &mut Budget::default())?.classes, rows: IndexSet::new() })
    }

    /// What a state accepts, given the goals that end there. `winner` chooses among those that match.
    pub(super) fn judge(&mut self, ended: &[usize], winner: impl Fn(&[usize]) -> Option<u16>) -> Option<u16> {
        if ended.iter().all(|&goal| self.lookaheads[goal].is_none()) {
            return winner(ended);
        }
        let verdict = |next: Option<char>| {
            let matched =
                ended.iter().copied().filter(|&goal| self.lookaheads[goal].is_none_or(|ahead| ahead.holds(next)));
            winner(&matched.collect::<Vec<_>>()).unwrap_or(NONE)
        };
        let row: Vec<u16> = self.classes.iter().map(CharSet::example).chain([None]).map(verdict).collect();
        if row.iter().all(|&terminal| terminal == row[0]) {
            return Some(row[0]).filter(|&terminal| terminal != NONE);
        }
        Some(LOOKS_AHEAD + self.rows.insert_full(row).0 as u16)
    }

    /// Flattens the DFA, with columns fine enough for both its moves and the verdicts.
    pub(super) fn table(&self, dfa: &Dfa) -> Result<Table, Limit> {
        if self.rows.is_empty() {
            return Ok(Table::from(dfa));
        }
        let mut budget = Budget::default();
        let sets: Vec<&CharSet> = dfa.classes.iter().chain(&self.classes).collect();
        let Alphabet { classes, members } = Alphabet::new(&sets, &mut budget)?;
        budget.spend(classes.len() * (dfa.state_count() + self.rows.len()))?;
        // For each fine class, the coarse one that it is a part of.
        let parents = |members: &[Vec<usize>]| {
            let mut parents = vec![None; classes.len()];
            for (parent, parts) in members.iter().enumerate() {
                parts.iter().for_each(|&part| parents[part] = Some(parent));
            }
            parents
        };
        let (of_moves, of_verdicts) = members.split_at(dfa.classes.len());
        let (of_moves, of_verdicts) = (parents(of_moves), parents(of_verdicts));

        let row = |state| of_moves.iter().map(move |&parent| dfa.row(state)[parent?]);
        let moves = (0..dfa.state_count()).flat_map(row).collect();
        let mut table = Table::from(&Dfa { classes, moves, accepts: dfa.accepts.clone() });
        for row in &self.rows {
            // Every character is in a class now, so column 0 is never read.
            let by_column = of_verdicts.iter().flatten().map(|&parent| row[parent]);
            table.verdicts.to_mut().extend([NONE].into_iter().chain(by_column).chain(row.last().copied()));
        }
        Ok(table)
    }
}
