//! From an NFA to a DFA: the subset construction.

use super::alphabet::Alphabet;
use super::limit::{Budget, Limit};
use super::nfa::Closure;
use super::{Dfa, Nfa};

/// A DFA whose states stand for sets: of an NFA's states, or of a pattern's positions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subsets {
    /// The DFA. It has no dead state, but for the start of one that accepts nothing.
    pub dfa: Dfa,
    /// The sorted set of each state.
    pub sets: Vec<Vec<usize>>,
    /// The sets that were reached, and left out because nothing is accepted from them.
    pub dead: Vec<Vec<usize>>,
}

impl Subsets {
    pub(super) fn without_dead(all: &Dfa, all_sets: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let live = all.live_states();
        let (mut sets, mut dead, mut numbers, mut kept) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (state, set) in all_sets.into_iter().enumerate() {
            numbers.push(live[state].then_some(kept.len() as u32));
            if live[state] || state == 0 {
                kept.push(state);
                sets.push(set);
            } else {
                dead.push(set);
            }
        }
        let dfa = Dfa {
            classes: all.classes.clone(),
            moves: kept.iter().flat_map(|&state| all.row(state)).map(|&to| numbers[to? as usize]).collect(),
            accepts: kept.iter().map(|&state| all.accepts[state]).collect(),
        };
        Self { dfa, sets, dead }
    }
}

impl Nfa {
    /// Builds the DFA of the same language, whose states are ε-closed sets of indices of these states.
    pub fn subsets(&self) -> Result<Subsets, Limit> {
        let (mut closure, mut budget) = (Closure::new(self), Budget::default());
        let (sets, Alphabet { classes, members }) = self.alphabet(&mut budget)?;
        // For each state, the classes and the target of each move that reads.
        let reads = self.states.iter().map(|state| {
            let edges = state.edges.iter();
            edges.filter_map(|(on, to)| Some((&members[sets.get_index_of(on.as_ref()?)?], *to))).collect()
        });
        let reads: Vec<Vec<_>> = reads.collect();

        let (width, start) = (classes.len(), closure.of([self.start], &mut budget)?);
        let (dfa, sets) = Dfa::explore(classes, start, &mut budget, |states, budget| {
            let mut targets = vec![Vec::new(); width];
            for &(classes, to) in states.iter().flat_map(|&state| &reads[state]) {
                budget.spend(classes.len())?;
                classes.iter().for_each(|&class| targets[class].push(to));
            }
            let close = |to: Vec<usize>| (!to.is_empty()).then(|| closure.of(to, budget)).transpose();
            Ok((self.verdict(states), targets.into_iter().map(close).map(|it| Ok((it?, 1))).collect::<Result<_, _>>()?))
        })?;
        Ok(Subsets::without_dead(&dfa, sets))
    }
}
