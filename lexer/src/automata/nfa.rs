//! The nondeterministic automaton, and running it on a text.

use indexmap::IndexSet;

use super::Dfa;
use super::alphabet::Alphabet;
use super::limit::{Budget, Limit};
use crate::pattern::CharSet;

/// A nondeterministic finite automaton, which may have empty moves.
///
/// ```
/// use felys_lexer::automata::Nfa;
///
/// let nfa = Nfa::from_state_list("0; a{0, 1}, b{0}  1; b{2}  2+;")?;
/// assert_eq!(nfa.trace("ab")?, [vec![0], vec![0, 1], vec![0, 2]]);
/// assert!(nfa.accepts("aab")?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nfa {
    pub(super) start: usize,
    pub(super) states: Vec<State>,
}

/// A state of an [`Nfa`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// What to call it: the number that a list of states gave it, or else its index.
    pub number: usize,
    /// If it accepts, the index of the pattern that it accepts. With one pattern that is 0.
    pub accepts: Option<u16>,
    /// The moves out of it.
    pub edges: Vec<Edge>,
}

/// A move: the characters that it reads, or `None` for the empty move, and the index of its target.
pub type Edge = (Option<CharSet>, usize);

impl Nfa {
    /// An NFA from whether each state accepts, and its moves. `None` if an index is out of range.
    pub fn from_states(start: usize, states: impl IntoIterator<Item = (bool, Vec<Edge>)>) -> Option<Self> {
        let state =
            |(number, (accepts, edges)): (usize, (bool, _))| State { number, accepts: accepts.then_some(0), edges };
        let nfa = Self { start, states: states.into_iter().enumerate().map(state).collect() };
        let in_range = nfa.edges().map(|&(_, to)| to).chain([start]).all(|index| index < nfa.states.len());
        in_range.then_some(nfa)
    }

    /// The index of the start state.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The states.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.states.iter().flat_map(|state| &state.edges)
    }

    /// The fewest disjoint classes within which no move tells characters apart: the columns of its table.
    pub fn classes(&self) -> Result<Vec<CharSet>, Limit> {
        Ok(self.alphabet(&mut Budget::default())?.1.classes)
    }

    /// The distinct sets that moves read, and their classes.
    pub(super) fn alphabet(&self, budget: &mut Budget) -> Result<(IndexSet<&CharSet>, Alphabet), Limit> {
        let sets: IndexSet<&CharSet> = self.edges().filter_map(|(on, _)| on.as_ref()).collect();
        let alphabet = Alphabet::new(&sets.iter().copied().collect::<Vec<_>>(), budget)?;
        Ok((sets, alphabet))
    }

    /// The sorted indices of the states that it can be in: at the start, and after each character.
    pub fn trace(&self, text: &str) -> Result<Vec<Vec<usize>>, Limit> {
        let (mut closure, mut budget) = (Closure::new(self), Budget::default());
        let mut steps = vec![closure.of([self.start], &mut budget)?];
        for (index, character) in text.chars().enumerate() {
            let edges = steps[index].iter().flat_map(|&state| &self.states[state].edges);
            let taken = edges.filter(|(on, _)| on.as_ref().is_some_and(|set| set.contains(character)));
            steps.push(closure.of(taken.map(|&(_, to)| to), &mut budget)?);
        }
        Ok(steps)
    }

    /// Whether the whole text is accepted.
    pub fn accepts(&self, text: &str) -> Result<bool, Limit> {
        Ok(self.trace(text)?.last().and_then(|states| self.verdict(states)).is_some())
    }

    /// The earliest pattern that any of the states at these indices accepts.
    pub fn verdict(&self, states: &[usize]) -> Option<u16> {
        states.iter().filter_map(|&state| self.states.get(state)?.accepts).min()
    }
}

/// The same states, with one move for each target.
impl TryFrom<&Dfa> for Nfa {
    type Error = Limit;

    fn try_from(dfa: &Dfa) -> Result<Self, Limit> {
        let mut budget = Budget::default();
        let state = |number| {
            let edges = dfa.edges(number);
            budget.make(edges.iter().map(|(on, _)| on.ranges().len()).sum())?;
            let edges = edges.into_iter().map(|(on, to)| (Some(on), to)).collect();
            Ok(State { number, accepts: dfa.accepts[number], edges })
        };
        Ok(Self { start: 0, states: (0..dfa.state_count()).map(state).collect::<Result<_, _>>()? })
    }
}

/// Computes ε-closures, each in time proportional to its own size.
pub(super) struct Closure<'a> {
    nfa: &'a Nfa,
    /// All false between calls.
    seen: Vec<bool>,
}

impl<'a> Closure<'a> {
    pub(super) fn new(nfa: &'a Nfa) -> Self {
        Self { nfa, seen: vec![false; nfa.states.len()] }
    }

    /// These states and all that empty moves lead to, sorted.
    pub(super) fn of(
        &mut self,
        states: impl IntoIterator<Item = usize>,
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Limit> {
        let (mut pending, mut closure) = (Vec::from_iter(states), Vec::new());
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut self.seen[state], true) {
                closure.push(state);
                let edges = &self.nfa.states[state].edges;
                budget.spend(2 + edges.len())?;
                for (on, to) in edges {
                    if on.is_none() && !self.seen[*to] {
                        pending.push(*to);
                    }
                }
            }
        }
        closure.iter().for_each(|&state| self.seen[state] = false);
        // It is mostly runs, which the stable sort merges.
        closure.sort();
        Ok(closure)
    }
}
