//! The deterministic automaton that every construction ends in.

use std::collections::VecDeque;
use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};

use super::limit::{Budget, Limit, MAX_STATES};
use crate::pattern::CharSet;

/// A deterministic finite automaton. State 0 is the start, and a missing move rejects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    /// Disjoint, and ordered by first character.
    pub(crate) classes: Vec<CharSet>,
    /// A row for each state and a column for each class.
    pub(crate) moves: Vec<Option<u32>>,
    /// What each state accepts: in a scanner a token kind, otherwise 0.
    pub(crate) accepts: Vec<Option<u16>>,
}

/// What a construction says of one state: its verdict, and the states that follow, each for so many classes in a row.
pub(crate) type Row<S> = (Option<u16>, Vec<(Option<S>, usize)>);

impl Dfa {
    /// Numbers the states that can be reached from `start`, breadth first, and returns them with their DFA.
    pub(crate) fn explore<S: Hash + Eq>(
        classes: Vec<CharSet>,
        start: S,
        budget: &mut Budget,
        mut row: impl FnMut(&S, &mut Budget) -> Result<Row<S>, Limit>,
    ) -> Result<(Self, IndexSet<S>), Limit> {
        let mut dfa = Self { classes, moves: Vec::new(), accepts: Vec::new() };
        let mut states = IndexSet::from([start]);
        while let Some(state) = states.get_index(dfa.accepts.len()) {
            budget.spend(dfa.classes.len())?;
            let (accept, targets) = row(state, budget)?;
            dfa.accepts.push(accept);
            for (target, classes) in targets {
                let number = target.map(|target| states.insert_full(target).0 as u32);
                dfa.moves.extend(std::iter::repeat_n(number, classes));
            }
            if states.len() > MAX_STATES {
                return Err(Limit::States);
            }
        }
        Ok((dfa, states))
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    /// Whether this state accepts.
    pub fn is_accepting(&self, state: usize) -> bool {
        self.accepts.get(state).is_some_and(Option::is_some)
    }

    /// Forgets which of several patterns each state accepts, so that minimising can merge them.
    pub fn untagged(mut self) -> Self {
        self.accepts.iter_mut().flatten().for_each(|accept| *accept = 0);
        self
    }

    pub(crate) fn row(&self, state: usize) -> &[Option<u32>] {
        let width = self.classes.len();
        self.moves.get(state * width..(state + 1) * width).unwrap_or_default()
    }

    /// The moves out of a state, one for each target, ordered by first character.
    pub fn edges(&self, state: usize) -> Vec<(CharSet, usize)> {
        let mut edges: IndexMap<u32, Vec<(char, char)>> = IndexMap::new();
        for (class, target) in self.classes.iter().zip(self.row(state)) {
            if let Some(target) = target {
                edges.entry(*target).or_default().extend(class.ranges());
            }
        }
        edges.into_iter().map(|(target, ranges)| (CharSet::new(ranges), target as usize)).collect()
    }

    /// The state after reading a character.
    pub fn step(&self, state: usize, character: char) -> Option<usize> {
        let class = self.classes.iter().position(|class| class.contains(character))?;
        self.row(state).get(class)?.map(|target| target as usize)
    }

    /// Whether the whole text is accepted.
    pub fn accepts(&self, text: &str) -> bool {
        let end = text.chars().try_fold(0, |state, character| self.step(state, character));
        end.is_some_and(|state| self.is_accepting(state))
    }

    /// A shortest accepted string, or `None` if the language is empty.
    pub fn example(&self) -> Option<String> {
        let mut letters: Vec<(usize, char)> =
            self.classes.iter().enumerate().filter_map(|(index, class)| Some((index, class.example()?))).collect();
        letters.sort_by_key(|&(_, letter)| (!letter.is_ascii_alphanumeric(), !letter.is_ascii_graphic()));
        let mut came_from: Vec<Option<(usize, char)>> = vec![None; self.state_count()];
        let mut queue = VecDeque::from([0]);
        while let Some(state) = queue.pop_front() {
            if self.is_accepting(state) {
                let path = std::iter::successors(came_from[state], |&(previous, _)| came_from[previous]);
                return Some(path.map(|(_, letter)| letter).collect::<Vec<_>>().into_iter().rev().collect());
            }
            for &(class, letter) in &letters {
                if let Some(target) = self.row(state)[class].map(|target| target as usize)
                    && target != 0
                    && came_from[target].is_none()
                {
                    came_from[target] = Some((state, letter));
                    queue.push_back(target);
                }
            }
        }
        None
    }
}
