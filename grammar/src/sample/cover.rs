//! Finds a few programs that between them go through every alternative.

use std::collections::{BTreeSet, BinaryHeap, HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use felys_compile::rules::{ShapeId, TerminalId};
use felys_notation::lower::Model;
use felys_notation::syntax::DeclarationId;
use felys_peg::{Lines, Location};

use super::derive::allowance;
use super::graph::{NEVER, NodeId, Op};
use super::{Programs, Sampler};

/// How many programs are drawn before any is aimed, and how many are then aimed at each alternative that is missing.
const UNAIMED: usize = 50;
const AIMED: usize = 400;
/// The steps that may go into draws that fail, and the part of what is left of them that one alternative may have.
const PATIENCE: usize = 12_000_000;
const SHARES: usize = 4;

/// Programs that reach a grammar's alternatives, from [`Sampler::cover`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cover {
    /// The programs. Each reaches an alternative that none before it does.
    pub programs: Vec<String>,
    /// The alternatives that none of them reaches.
    pub missed: Vec<Missed>,
    /// How many alternatives there are in the rules that the start rule leads to.
    pub alternatives: usize,
}

/// A top-level alternative that no program was found for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Missed {
    /// The name of its rule.
    pub rule: String,
    /// Its text in the grammar, on one line.
    pub text: String,
    /// The file that it is in, if that has a path. A bundled grammar that is imported has its name in `<…>`.
    pub path: Option<PathBuf>,
    /// Its bytes there.
    pub span: Range<usize>,
    /// Where it starts.
    pub location: Location,
}

/// An alternative as it is written. It counts once, however many uses its rule has.
type Written = (DeclarationId, usize);

impl Sampler<'_> {
    /// A small set of programs that goes through every top-level alternative, as far as it can.
    ///
    /// It counts the rules that the start rule leads to, other than through a lookahead.
    pub fn cover(&self) -> Cover {
        let (model, mut programs) = (self.parser.grammar().model(), self.programs());
        let written = written(model);
        let mut goals: indexmap::IndexMap<Written, Vec<NodeId>> = indexmap::IndexMap::new();
        for (id, shape) in finishes(&programs, model.known.marker) {
            goals.extend(written.get(&shape).filter(|&goal| !goals.contains_key(goal)).map(|&goal| (goal, Vec::new())));
            if let Some(goal) = written.get(&shape).filter(|_| programs.stock.graph.is_reachable(id)) {
                goals[goal].push(id);
            }
        }

        let (mut drawn, mut reached) = (Vec::new(), BTreeSet::new());
        let mut patience = PATIENCE.saturating_add(allowance(self.size).saturating_mul(SHARES));
        let aims = goals.iter().filter(|(_, ids)| !ids.is_empty()).map(|(goal, ids)| (Some(goal), &ids[..]));
        for (goal, ids) in [(None, &[][..])].into_iter().chain(aims) {
            // One alternative that is out of reach must not use up the tries of the others.
            programs.patience = patience / SHARES;
            patience -= programs.patience;
            for attempt in 0..if goal.is_some() { AIMED } else { UNAIMED } {
                if goal.is_some_and(|goal| reached.contains(goal)) {
                    break;
                }
                // A short program has less that can go wrong.
                let size = if goal.is_some() { self.size >> (attempt % 4) } else { self.size };
                let Some((text, shapes)) = programs.draw(size, ids.get(attempt / 4 % ids.len().max(1)).copied()) else {
                    continue;
                };
                // The parser may have read the text otherwise, where tokens are contextual or have run together.
                let mut matched = HashSet::new();
                self.parser.cover(&text, |shape| _ = matched.insert(shape));
                let shapes = shapes.iter().filter(|shape| matched.contains(shape));
                let through: BTreeSet<Written> = shapes.filter_map(|shape| written.get(shape)).copied().collect();
                reached.extend(through.iter().copied());
                drawn.push((text, through));
            }
            patience += programs.patience;
        }

        // Greedily, the program that reaches the most of what is left. A count can only fall, so a stale one is a bound.
        let (mut programs, mut left) = (Vec::new(), reached.clone());
        let mut queue = BinaryHeap::from_iter(drawn.iter().map(|(_, through)| through.len()).zip(0..));
        while let Some((bound @ 1.., index)) = queue.pop() {
            let (text, through) = &drawn[index];
            match through.iter().filter(|goal| left.contains(goal)).count() {
                count if count < bound => queue.push((count, index)),
                _ => {
                    through.iter().for_each(|goal| _ = left.remove(goal));
                    programs.push(text.clone());
                }
            }
        }
        let missed: BTreeSet<_> = goals.keys().filter(|goal| !reached.contains(goal)).collect();
        Cover { programs, missed: describe(model, missed.into_iter().copied()), alternatives: goals.len() }
    }
}

/// The alternative that each shape comes from.
fn written(model: &Model) -> HashMap<ShapeId, Written> {
    let rules = model.instances.iter().zip(&model.rules);
    let shapes = rules.flat_map(|(instance, rule)| {
        rule.alternatives.iter().enumerate().map(|(place, one)| (one.shape, (instance.declaration, place)))
    });
    shapes.collect()
}

/// The ends of the alternatives that the start rule leads to, whether or not they can be derived. Those that are
/// there to refuse, as `!()` is, or to name a mistake, are left out.
fn finishes(programs: &Programs<'_>, marker: Option<TerminalId>) -> Vec<(NodeId, ShapeId)> {
    let graph = &programs.stock.graph;
    let is_marker =
        |&id: &NodeId| matches!((&graph[id].op, marker), (Op::Token { set, .. }, Some(it)) if set.contains(it.index()));
    let (mut seen, mut pending) = (BTreeSet::new(), vec![graph.root]);
    while let Some(id) = pending.pop() {
        if graph[id].op == Op::Sequence && graph[id].children.iter().any(is_marker) {
            continue;
        }
        pending.extend(graph[id].derived().iter().filter(|&&child| seen.insert(child)));
    }
    let refuses = |&id: &NodeId| graph[id].cost == NEVER && matches!(graph[id].op, Op::Not | Op::Finish(_));
    let is_meant = |id: NodeId| !graph[id].parents.iter().any(|&parent| graph[parent].children.iter().any(refuses));
    let shape = |id: NodeId| if let Op::Finish(shape) = graph[id].op { Some((id, shape)) } else { None };
    seen.into_iter().filter_map(shape).filter(|&(id, _)| is_meant(id)).collect()
}

fn describe(model: &Model, missed: impl Iterator<Item = Written>) -> Vec<Missed> {
    let document = &model.document;
    let lines: Vec<Lines<'_>> = document.files.iter().map(|file| Lines::new(&file.text)).collect();
    let describe = |(id, place): Written| {
        let declaration = &document.declarations[id];
        let whole = &declaration.as_rule()?.alternatives[place].term.span;
        let index = document.file_at(whole.start);
        let file = &document.files[index];
        let span = whole.start - file.base..whole.end - file.base;
        Some(Missed {
            rule: declaration.name.text.clone(),
            text: document.text(whole).split_whitespace().collect::<Vec<_>>().join(" "),
            path: file.name(),
            location: lines[index].locate(span.start),
            span,
        })
    };
    missed.filter_map(describe).collect()
}
