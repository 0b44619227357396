//! From patterns to an NFA: Thompson's construction, numbered as in the Dragon Book.
//!
//! No move enters a piece's first state and none leaves its last, so concatenation makes them one state.

use super::limit::{Budget, Limit};
use super::{Nfa, State};
use crate::pattern::{CharSet, Pattern, Shape};

impl Nfa {
    /// Builds the NFA of a pattern by Thompson's construction. State 0 is the start, and only the last accepts.
    pub fn new(pattern: &Pattern) -> Result<Self, Limit> {
        Self::of_patterns(std::slice::from_ref(pattern))
    }

    /// One NFA for several patterns, with an accepting state for each.
    pub fn of_patterns(patterns: &[Pattern]) -> Result<Self, Limit> {
        let mut builder = Builder::default();
        let start = builder.state()?;
        for (index, pattern) in patterns.iter().enumerate() {
            Limit::check(pattern)?;
            let first = if patterns.len() == 1 { start } else { builder.follow(start)? };
            let last = builder.piece(pattern, first)?;
            builder.states[last].accepts = Some(u16::try_from(index).map_err(|_| Limit::Size)?);
        }
        Ok(Self { start, states: builder.states })
    }
}

#[derive(Default)]
struct Builder {
    states: Vec<State>,
    budget: Budget,
}

impl Builder {
    /// Builds a pattern from the state `first`, and returns its last state.
    fn piece(&mut self, pattern: &Pattern, first: usize) -> Result<usize, Limit> {
        match pattern.shape() {
            Shape::Epsilon => self.follow(first),
            Shape::Class(set) => self.read(set, first),
            Shape::Concat(parts) => parts.iter().try_fold(first, |state, part| self.piece(part, state)),
            Shape::Union(parts) => {
                let branch = |part| self.follow(first).and_then(|state| self.piece(part, state));
                let ends = parts.iter().map(branch).collect::<Result<Vec<_>, _>>()?;
                self.join(&ends)
            }
            Shape::Repeat(inner, min, None) => {
                let before = (1..*min).try_fold(first, |state, _| self.piece(inner, state))?;
                let again = self.follow(before)?;
                let end = self.piece(inner, again)?;
                self.states[end].edges.push((None, again));
                if *min == 0 { self.join(&[end, before]) } else { self.follow(end) }
            }
            Shape::Repeat(inner, min, Some(max)) => {
                let mut state = (0..*min).try_fold(first, |state, _| self.piece(inner, state))?;
                let mut exits = vec![state];
                for _ in *min..*max {
                    state = self.follow(state).and_then(|state| self.piece(inner, state))?;
                    exits.push(state);
                }
                if min == max { Ok(state) } else { self.join(&exits) }
            }
        }
    }

    fn state(&mut self) -> Result<usize, Limit> {
        self.budget.make(1)?;
        self.states.push(State { number: self.states.len(), accepts: None, edges: Vec::new() });
        Ok(self.states.len() - 1)
    }

    /// A new state, reached by reading one of the set. For ∅ nothing reaches it.
    fn read(&mut self, set: &CharSet, from: usize) -> Result<usize, Limit> {
        self.budget.make(set.ranges().len())?;
        let to = self.state()?;
        self.states[from].edges.extend((!set.is_empty()).then(|| (Some(set.clone()), to)));
        Ok(to)
    }

    fn follow(&mut self, from: usize) -> Result<usize, Limit> {
        self.join(&[from])
    }

    /// A new state, reached by an empty move from each of these.
    fn join(&mut self, from: &[usize]) -> Result<usize, Limit> {
        let to = self.state()?;
        from.iter().for_each(|&state| self.states[state].edges.push((None, to)));
        Ok(to)
    }
}
