//! From a DFA to a pattern, by state elimination.
//!
//! Moves are labelled with patterns. A new start and a new final state go around the DFA, and its own
//! states are ripped out one at a time, until one move is left.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use super::Dfa;
use super::limit::{Budget, Limit, MAX_LENGTH};
use crate::pattern::Pattern;
use crate::pattern::simplify::{concat, star, union};

/// Up to this many states, several orders are tried.
const SMALL: usize = 16;
/// What a move costs in steps, beyond the size of its label: a new one, and one that is joined to another.
const NEW_MOVE: usize = 120;
const JOINED_MOVE: usize = 500;

/// A state during elimination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// The new start state.
    Start,
    /// A state of the DFA.
    State(usize),
    /// The new final state.
    Final,
}

/// Every step from a DFA to its pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elimination {
    /// The moves once the new states are added: from, to and label.
    pub moves: Vec<(Place, Place, Pattern)>,
    /// The states in the order that they go.
    pub rips: Vec<Rip>,
    /// The label that is left.
    pub pattern: Pattern,
}

/// The removal of one state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rip {
    /// The state.
    pub state: usize,
    /// The label of its move to itself.
    pub around: Option<Pattern>,
    /// The moves that take over its paths, with their new labels.
    pub moves: Vec<(Place, Place, Pattern)>,
}

impl Dfa {
    /// A pattern of the same language. It is shortest from a minimal DFA.
    ///
    /// ```
    /// use felys_lexer::automata::Nfa;
    ///
    /// let nfa = Nfa::from_state_list("0; a{1}  1+; a{1}, b{2}  2+;")?;
    /// assert_eq!(nfa.subsets()?.dfa.to_pattern()?.to_string(), "a+b?");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_pattern(&self) -> Result<Pattern, Limit> {
        Ok(Elimination::new(self)?.pattern)
    }
}

/// Ranks the states: the lowest goes next.
type Order = fn(&Graph, usize) -> i64;

impl Elimination {
    /// Rips out next the state that adds the least text. For a small DFA it also tries first to last and
    /// last to first, and keeps the shortest result, which [`Pattern::textbook`] can always read back.
    pub fn new(dfa: &Dfa) -> Result<Self, Limit> {
        let orders: [Order; 3] = [Graph::growth, |_, state| state as i64, |_, state| -(state as i64)];
        let mut budget = Budget::default();
        let attempts =
            orders.into_iter().take(if dfa.state_count() <= SMALL { orders.len() } else { 1 }).map(|order| {
                let elimination = Self::in_order(dfa, order, &mut budget)?;
                Ok((length(&elimination.pattern)?, elimination))
            });
        let best = attempts.min_by_key(|attempt| attempt.as_ref().map_or(usize::MAX, |(length, _)| *length));
        best.unwrap_or(Err(Limit::Length)).map(|(_, elimination)| elimination)
    }

    fn in_order(dfa: &Dfa, order: Order, budget: &mut Budget) -> Result<Self, Limit> {
        let mut graph = Graph::default();
        let mut moves = vec![graph.add(Place::Start, Place::State(0), Pattern::epsilon(), budget)?];
        for state in 0..dfa.state_count() {
            for (on, to) in dfa.edges(state) {
                budget.make(on.ranges().len())?;
                moves.push(graph.add(Place::State(state), Place::State(to), Pattern::class(on), budget)?);
            }
            if dfa.is_accepting(state) {
                moves.push(graph.add(Place::State(state), Place::Final, Pattern::epsilon(), budget)?);
            }
        }

        let mut ranks: Vec<i64> = (0..dfa.state_count()).map(|state| order(&graph, state)).collect();
        let mut queue: BTreeSet<(i64, usize)> = ranks.iter().copied().zip(0..).collect();
        let mut rips = Vec::new();
        while let Some((_, state)) = queue.pop_first() {
            let rip = graph.rip(state, budget)?;
            for place in rip.moves.iter().flat_map(|&(from, to, _)| [from, to]).collect::<BTreeSet<_>>() {
                if let Place::State(neighbour) = place {
                    budget.spend(graph.sources(place).count() + graph.leaving(place).count())?;
                    queue.remove(&(ranks[neighbour], neighbour));
                    ranks[neighbour] = order(&graph, neighbour);
                    queue.insert((ranks[neighbour], neighbour));
                }
            }
            rips.push(rip);
        }
        let pattern = graph.labels.remove(&(Place::Start, Place::Final)).unwrap_or_else(Pattern::nothing);
        Ok(Self { moves, rips, pattern })
    }
}

/// The length of a pattern's text, if that is within the limit and can be read back.
fn length(pattern: &Pattern) -> Result<usize, Limit> {
    struct Capped(String);
    impl Write for Capped {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.push_str(text);
            if self.0.len() > MAX_LENGTH { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut text = Capped(String::new());
    write!(text, "{pattern}").map_err(|_| Limit::Length)?;
    Pattern::textbook(&text.0).map(|_| text.0.len()).map_err(|_| Limit::Length)
}

#[derive(Default)]
struct Graph {
    /// By source and then target.
    labels: BTreeMap<(Place, Place), Pattern>,
    /// The same moves, by target and then source.
    reversed: BTreeSet<(Place, Place)>,
}

impl Graph {
    /// Adds a path to the move between two states, and returns the move.
    fn add(
        &mut self,
        from: Place,
        to: Place,
        path: Pattern,
        budget: &mut Budget,
    ) -> Result<(Place, Place, Pattern), Limit> {
        let (cost, label) = match self.labels.remove(&(from, to)) {
            Some(label) => (JOINED_MOVE + 3 * label.size(), union([label, path])),
            None => (NEW_MOVE, path),
        };
        Limit::check(&label).map_err(|_| Limit::Length)?;
        budget.spend(label.size() + cost).map_err(|_| Limit::Length)?;
        self.labels.insert((from, to), label.clone());
        self.reversed.insert((to, from));
        Ok((from, to, label))
    }

    fn remove(&mut self, from: Place, to: Place) -> Option<Pattern> {
        self.reversed.remove(&(to, from));
        self.labels.remove(&(from, to))
    }

    /// The other states that move to this one.
    fn sources(&self, to: Place) -> impl Iterator<Item = Place> {
        let moves = self.reversed.range((to, Place::Start)..=(to, Place::Final));
        moves.map(|&(_, from)| from).filter(move |&from| from != to)
    }

    /// The moves from this state to others.
    fn leaving(&self, from: Place) -> impl Iterator<Item = (Place, &Pattern)> {
        let moves = self.labels.range((from, Place::Start)..=(from, Place::Final));
        moves.map(|(&(_, to), label)| (to, label)).filter(move |&(to, _)| to != from)
    }

    /// How much ripping a state out adds to the labels (Delgado and Morais, 2004).
    fn growth(&self, state: usize) -> i64 {
        let place = Place::State(state);
        let total = |(count, sum), label: &Pattern| (count + 1, sum + label.size() as i64);
        let (ins, in_size) = self.sources(place).map(|from| &self.labels[&(from, place)]).fold((0, 0), total);
        let (outs, out_size) = self.leaving(place).map(|(_, label)| label).fold((0, 0), total);
        let around = self.labels.get(&(place, place)).map_or(0, |label| label.size() as i64);
        let added = in_size * (outs - 1) + out_size * (ins - 1) + around * (ins * outs - 1);
        // On a tie the state with the shorter labels goes, so that a long chain is joined in halves.
        added.saturating_mul(1 << 16).saturating_add((in_size + out_size).min(0xffff))
    }

    fn rip(&mut self, state: usize, budget: &mut Budget) -> Result<Rip, Limit> {
        let place = Place::State(state);
        let around = self.remove(place, place);
        let turns = around.clone().map_or_else(Pattern::epsilon, star);
        let exits: Vec<(Place, Pattern)> = self.leaving(place).map(|(to, label)| (to, label.clone())).collect();
        exits.iter().for_each(|&(to, _)| drop(self.remove(place, to)));
        let mut moves = Vec::new();
        for from in self.sources(place).collect::<Vec<_>>() {
            let entry = concat(self.remove(from, place).into_iter().chain([turns.clone()]));
            for (to, exit) in &exits {
                moves.push(self.add(from, *to, concat([entry.clone(), exit.clone()]), budget)?);
            }
        }
        Ok(Rip { state, around, moves })
    }
}
