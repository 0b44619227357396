//! Reads the grammar as its author does, as plain BNF with its lookaheads, and finds short programs of it that the
//! real scanner and parser reject.
//!
//! `search` derives the programs. `conflicts` aims it at the places where the rules could go two ways, and `sites`,
//! `overlaps` and `neighbours` at those where the scanner could. Each warning shows a program that was put to the parser.

mod conflicts;
mod neighbours;
mod overlaps;
mod search;
mod sites;
mod wording;

use std::cell::Cell;

use felys_compile::rules::{Components, Set};
use felys_peg::{Diagnostic, printable};

use super::{Facts, fixes};
use crate::sample::{Dice, Graph, Matcher, NodeId, Op, Spelling, Stock, TOKEN, Word, derive};

/// The steps that the passes may take in all, and those of one run of the matcher.
const FUEL: usize = 12_000_000;
const RUN_FUEL: usize = 20_000;
/// What it counts for to spell a program, and to parse it.
const TEXT_STEPS: usize = 1_000;
/// How many random programs are drawn through one place, and how much longer than the shortest they may be.
const DRAWS: usize = 24;
const SPARE_WORDS: usize = 8;
/// How many fixes are tried on their programs. Each try loads the grammar again.
const FIX_TRIALS: usize = 4;

/// What the passes share.
struct Probe<'a> {
    facts: &'a Facts<'a>,
    stock: &'a Stock<'a>,
    graph: &'a Graph,
    /// For each node, the terminals that can come after it.
    follow: Vec<Set>,
    fuel: Cell<usize>,
}

/// A warning, and the program that proves it.
struct Finding {
    warning: Diagnostic,
    program: String,
}

/// `known` has the warnings of the other passes, which say more of the places that they point at.
pub(super) fn find(facts: &Facts<'_>, known: &[Diagnostic]) -> Vec<Diagnostic> {
    // With no rules there is nothing to hold the scanner to, and a mode that is never entered has had its warning.
    if facts.model.instances.is_empty() || known.iter().any(|warning| warning.code == "unused-mode") {
        return Vec::new();
    }
    let mut stock = Stock::new(facts.grammar.parser());
    stock.speller.is_natural = true;
    let probe = Probe { facts, stock: &stock, graph: &stock.graph, follow: follow(&stock.graph), fuel: Cell::new(0) };
    let mut findings = Vec::new();
    for pass in [sites::find, overlaps::find, neighbours::find, neighbours::line_breaks] {
        probe.fuel.set(FUEL / 8);
        findings.extend(pass(&probe));
    }
    probe.fuel.set(FUEL / 2);
    findings.extend(conflicts::find(&probe, known));

    // Of the warnings about one place, that with the shortest program stays.
    findings.sort_by_key(|finding| (finding.warning.span.start, finding.warning.span.end, finding.program.len()));
    findings.dedup_by(|later, first| later.warning.span == first.warning.span);
    let mut trials = 0..FIX_TRIALS;
    let checked = |Finding { mut warning, program }| {
        // A literal that is out of its mode seldom comes alone, so its fix need not be enough.
        let needs_trial = warning.code != "wrong-mode";
        warning
            .fix
            .take_if(|fix| needs_trial && (trials.next().is_none() || !fixes::cures(facts.model, fix, &program)));
        warning
    };
    findings.into_iter().map(checked).collect()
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

impl<'a> Probe<'a> {
    fn spend(&self, steps: usize) {
        self.fuel.set(self.fuel.get().saturating_sub(steps));
    }

    fn has_fuel(&self) -> bool {
        self.fuel.get() > 0
    }

    /// Runs the matcher on some words. `None` if that takes too long.
    fn matching<T>(&self, words: &[Word], run: impl FnOnce(&mut Matcher<'a>) -> T) -> Option<T> {
        let mut matcher = Matcher::new(self.graph, words, RUN_FUEL);
        let result = run(&mut matcher);
        self.spend(RUN_FUEL - matcher.fuel + words.len());
        (matcher.fuel > 0).then_some(result)
    }

    fn spell(&self, words: &[Word]) -> Spelling {
        self.spend(TEXT_STEPS);
        self.stock.speller.spell(self.graph, words, None)
    }

    fn accepts(&self, text: &str) -> bool {
        self.spend(TEXT_STEPS);
        self.stock.accepts(text)
    }

    /// The text of some words, if the scanner cuts it into those words and the parser accepts it.
    fn sound(&self, words: &[Word]) -> Option<Spelling> {
        Some(self.spell(words)).filter(|spelling| spelling.clashes.is_empty() && self.accepts(&spelling.text))
    }

    /// The words of some small random programs that go through a node.
    fn draws(&self, node: NodeId) -> impl Iterator<Item = Vec<Word>> {
        let mut dice = Dice(node.index() as u64);
        let shortest = (self.graph[node].context.0 / TOKEN) as usize + self.graph[node].length();
        (0..DRAWS).filter_map(move |draw| {
            let mut fuel = self.fuel.get();
            let derivation = derive(self.graph, &mut dice, shortest + draw % SPARE_WORDS, Some(node), &mut fuel);
            self.fuel.set(fuel);
            Some(derivation?.words)
        })
    }

    /// The places where rules take a token, each with the terminals that are written there.
    fn sites(&self) -> impl Iterator<Item = (NodeId, &'a [u16])> + use<'a> {
        let graph = self.graph;
        graph.reachable().filter_map(move |id| match &graph[id].op {
            Op::Token { choices, .. } => Some((id, &choices[..])),
            _ => None,
        })
    }
}

/// A whole program for a message, on one line.
fn shown(program: &str) -> String {
    let escaped = program.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t");
    let mark = if program.contains('`') { '"' } else { '`' };
    format!("{mark}{}{mark}", printable(&escaped))
}
