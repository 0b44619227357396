//! Reads the rules as their author does: as plain BNF, with their lookaheads. Nothing here sees a text, only words.
//!
//! `search` derives short programs, and `conflicts` aims it at the places where the rules could go two ways. In the other
//! direction, `chart` recognises given words, and `cause` finds the decision at which the parser loses them.

mod cause;
mod chart;
mod conflicts;
mod search;

use std::cell::{Cell, OnceCell};

pub(super) use cause::{Cause, Reading, read};
pub(super) use conflicts::{Case, Conflict, Trap};
use felys_compile::rules::{Components, Set};
use felys_notation::lower::Model;
pub(super) use search::{Path, Program, Verdict, Wish};

use crate::sample::{Dice, Graph, Matcher, NodeId, Op, Semantics, Word, derive};

/// The steps of one run of the matcher, and those that it gets for each word.
const RUN_FUEL: usize = 20_000;
const WORD_FUEL: usize = 1_000;
/// How much longer than the shortest a random program may be.
const SPARE_WORDS: usize = 8;

/// The rules, and the steps that are left for searching them.
pub(super) struct Bnf<'a> {
    pub model: &'a Model,
    pub graph: &'a Graph,
    /// The terminals that some text becomes.
    pub writable: &'a Set,
    follow: OnceCell<Vec<Set>>,
    pub fuel: Cell<usize>,
}

impl<'a> Bnf<'a> {
    pub fn new(model: &'a Model, graph: &'a Graph, writable: &'a Set, fuel: usize) -> Self {
        Self { model, graph, writable, follow: OnceCell::new(), fuel: Cell::new(fuel) }
    }

    pub fn spend(&self, steps: usize) {
        self.fuel.set(self.fuel.get().saturating_sub(steps));
    }

    pub fn has_fuel(&self) -> bool {
        self.fuel.get() > 0
    }

    /// The terminals that can come after a node.
    pub fn follow(&self, id: NodeId) -> &Set {
        &self.follow.get_or_init(|| follow(self.graph))[id.index()]
    }

    /// Runs the matcher on some words. `None` if that takes too long.
    pub fn matching<T>(&self, words: &[Word], run: impl FnOnce(&mut Matcher<'a>) -> T) -> Option<T> {
        let fuel = RUN_FUEL.saturating_add(words.len().saturating_mul(WORD_FUEL));
        let mut matcher = Matcher::new(self.graph, words, fuel);
        let result = run(&mut matcher);
        self.spend(fuel - matcher.fuel + words.len());
        (matcher.fuel > 0).then_some(result)
    }

    /// Whether the parser's reading of the rules takes these words.
    pub fn takes(&self, words: &[Word]) -> bool {
        self.matching(words, Matcher::accepts) == Some(true)
    }

    /// The words of small random programs that go through a node. Of the `count` draws, some may fail.
    pub fn draws(&self, node: NodeId, semantics: Semantics, count: usize) -> impl Iterator<Item = Vec<Word>> {
        let mut dice = Dice(node.index() as u64);
        let shortest = self.graph.length_through(node);
        (0..count).filter_map(move |draw| {
            let (mut fuel, size) = (self.fuel.get(), shortest + draw * 3 % SPARE_WORDS);
            let derivation = derive(self.graph, semantics, &mut dice, size, Some(node), &mut fuel);
            self.fuel.set(fuel);
            Some(derivation?.words)
        })
    }

    /// The places where rules take a token, each with the terminals that are written there.
    pub fn sites(&self) -> impl Iterator<Item = (NodeId, &'a [u16])> + use<'a> {
        let graph = self.graph;
        graph.reachable().filter_map(move |id| match &graph[id].op {
            Op::Token { choices, .. } => Some((id, &choices[..])),
            _ => None,
        })
    }

    /// The alternatives of the choices and the bodies of the loops.
    pub fn branches(&self) -> impl Iterator<Item = NodeId> + use<'a> {
        let graph = self.graph;
        let decisions = graph.reachable().filter(move |&id| matches!(graph[id].op, Op::Choice | Op::Loop));
        decisions.flat_map(move |id| &graph[id].children).copied().filter(move |&id| graph.is_reachable(id))
    }

    /// A terminal as the rules write it.
    pub fn written(&self, terminal: usize) -> String {
        let kind = &self.model.kinds[terminal];
        let is_named = || {
            let mut sites = self.sites().filter(|(_, choices)| **choices == [terminal as u16]);
            sites.next().is_none_or(|(site, _)| self.model.document.text(&self.graph[site].span) == kind.name)
        };
        match (&kind.literal, kind.refines) {
            (Some(literal), Some(_)) => format!("{}<{literal}>", kind.name),
            (Some(literal), None) if kind.declaration.is_none() || !is_named() => literal.to_string(),
            _ => kind.name.clone(),
        }
    }

    /// Whether a terminal is a literal with no letters or digits.
    pub fn is_sign(&self, terminal: u16) -> bool {
        let is_mark = |one: char| !one.is_alphanumeric() && !one.is_whitespace() && one != '_';
        self.model.kinds[terminal as usize].literal.as_ref().is_some_and(|literal| literal.text.chars().all(is_mark))
    }
}

fn follow(graph: &Graph) -> Vec<Set> {
    let ids: Vec<NodeId> = graph.ids().collect();
    // The edges lead to the next item of a sequence too, so that a long one takes linear time.
    let next = |id: NodeId, parent: NodeId| graph.siblings(parent, id).1.first().copied();
    let parents = |id: NodeId| graph[id].parents.iter().copied().filter(|&parent| graph.is_reachable(parent));
    let edges = |&id: &NodeId| parents(id).map(|parent| next(id, parent).unwrap_or(parent).index()).collect();
    Components::solve(&ids.iter().map(edges).collect::<Vec<_>>(), Set::default(), |index, known: &[Set]| {
        let id = ids[index];
        parents(id).fold(Set::default(), |all, parent| match next(id, parent) {
            Some(next) if graph[next].start.is_nullable => all.or(&graph[next].start.first).or(&known[next.index()]),
            Some(next) => all.or(&graph[next].start.first),
            None if graph[parent].op == Op::Loop => all.or(&graph[id].start.first).or(&known[parent.index()]),
            None => all.or(&known[parent.index()]),
        })
    })
}
