//! The working of Algorithm 3.36, recorded by watching [`direct::build`].

use indexmap::IndexSet;

use super::Subsets;
use super::direct::{self, Ending, Facts, Observer, Symbol};
use super::limit::{Limit, MAX_EXPLAINED};
use crate::pattern::Pattern;

/// Every step of Algorithm 3.36. Positions count from 1, as in the book.
///
/// ```
/// use felys_lexer::automata::{Direct, Ending};
/// use felys_lexer::pattern::Pattern;
///
/// let patterns = [(Pattern::regex("(a|b)*abb")?, Ending::Longest)];
/// let working = Direct::new(&patterns)?;
/// assert_eq!(working.nodes[0].firstpos, [1, 2, 3]);
/// assert_eq!(working.followpos[2], [4]);
/// assert_eq!(working.states.sets[3], [1, 2, 3, 6]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Direct<'a> {
    /// The augmented tree of each pattern, parents before their children.
    pub nodes: Vec<Node<'a>>,
    /// What can follow each position. Position 1 is at index 0.
    pub followpos: Vec<Vec<usize>>,
    /// The DFA, with each state's positions.
    pub states: Subsets,
}

/// A node of an augmented tree, with its three functions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node<'a> {
    /// What it is.
    pub symbol: Symbol<'a>,
    /// How many nodes are above it.
    pub depth: usize,
    /// Whether it matches the empty string.
    pub nullable: bool,
    /// The positions that can come first in what it matches.
    pub firstpos: Vec<usize>,
    /// The positions that can come last.
    pub lastpos: Vec<usize>,
}

impl Node<'_> {
    /// Its own position, if it is a leaf that has one.
    pub fn position(&self) -> Option<usize> {
        self.firstpos.first().copied().filter(|_| matches!(self.symbol, Symbol::Leaf(_) | Symbol::Marker))
    }
}

impl<'a> Direct<'a> {
    /// Builds one DFA for the patterns, as [`Subsets::of_positions`] does, and keeps the working.
    pub fn new(patterns: &'a [(Pattern, Ending)]) -> Result<Self, Limit> {
        if patterns.iter().fold(0, |sum, (pattern, _)| pattern.size().saturating_add(sum)) > MAX_EXPLAINED {
            return Err(Limit::Explanation);
        }
        let mut recorder = Recorder { keeps_nodes: true, ..Recorder::default() };
        let states = recorder.build(patterns)?;
        let mut nodes = Vec::new();
        let mut pending: Vec<(usize, usize)> = recorder.roots.iter().rev().map(|&root| (root, 0)).collect();
        while let Some((index, depth)) = pending.pop() {
            let (node, children) = &recorder.nodes[index];
            nodes.push(Node { depth, ..node.clone() });
            pending.extend(children.iter().rev().map(|&child| (child, depth + 1)));
        }
        Ok(Self { nodes, followpos: recorder.followpos.iter().map(|set| from_one(set)).collect(), states })
    }
}

impl Subsets {
    /// Builds one DFA for several patterns by Algorithm 3.36, as for a scanner. On a tie the earlier pattern wins.
    pub fn of_positions(patterns: &[(Pattern, Ending)]) -> Result<Self, Limit> {
        Recorder::default().build(patterns)
    }
}

fn from_one(positions: &[u32]) -> Vec<usize> {
    positions.iter().map(|&position| position as usize + 1).collect()
}

#[derive(Default)]
struct Recorder<'a> {
    keeps_nodes: bool,
    /// In post-order, each with the indices of its children.
    nodes: Vec<(Node<'a>, Vec<usize>)>,
    /// The nodes that have no parent yet.
    roots: Vec<usize>,
    followpos: Vec<Vec<u32>>,
    states: IndexSet<Vec<u32>>,
}

impl<'a> Recorder<'a> {
    fn build(&mut self, patterns: &'a [(Pattern, Ending)]) -> Result<Subsets, Limit> {
        u16::try_from(patterns.len()).map_err(|_| Limit::Size)?;
        let dfa = direct::build(patterns, |ended| Some(ended[0] as u16), self)?;
        Ok(Subsets::without_dead(&dfa, self.states.iter().map(|set| from_one(set))))
    }
}

impl<'a> Observer<'a> for Recorder<'a> {
    fn node(&mut self, symbol: Symbol<'a>, facts: &Facts) {
        if !self.keeps_nodes {
            return;
        }
        let arity = match symbol {
            Symbol::Epsilon | Symbol::Leaf(_) | Symbol::Marker => 0,
            Symbol::Star | Symbol::Plus | Symbol::Optional => 1,
            Symbol::Concat | Symbol::Union => 2,
        };
        let children = self.roots.split_off(self.roots.len() - arity);
        self.roots.push(self.nodes.len());
        let (firstpos, lastpos) = (from_one(&facts.first), from_one(&facts.last));
        self.nodes.push((Node { symbol, depth: 0, nullable: facts.nullable, firstpos, lastpos }, children));
    }

    fn finish(&mut self, followpos: Vec<Vec<u32>>, states: IndexSet<Vec<u32>>) {
        (self.followpos, self.states) = (followpos, states);
    }
}
