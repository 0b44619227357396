//! Finds why the parser rejects words that the BNF derives: the first decision at which it leaves every derivation.
//!
//! The derivation is unfolded from the root, and keeps to what the parser does wherever that can be completed. So the
//! parser disagrees with it only along the way down to a culprit.

use std::collections::BTreeSet;
use std::ops::Range;

use felys_compile::rules::Set;

use super::chart::Chart;
use crate::sample::{Graph, Matcher, NodeId, Op, Outcome, Word};

/// The most items of a derivation that a lookahead may spell out.
const ITEMS: usize = 4;
/// The most calls that a lookahead may be handed through.
const CALLERS: usize = 4;
/// So few words cannot nest deeper than the matcher goes.
const SHALLOW: usize = 40;

/// What the BNF makes of some words.
pub(in crate::lint) enum Reading {
    /// The rules take them as they are.
    Accepted,
    /// No program begins with more than this many of them. These terminals could come next.
    NotDerived(usize, Set),
    Derived(Box<Cause>),
}

/// A decision that the parser takes for good, and wrongly. Positions count the words before them.
pub(in crate::lint) struct Cause {
    /// A choice, a loop, or a call into a cycle of left recursion.
    pub node: NodeId,
    /// The last few calls from one rule to another on the way there, the innermost first.
    pub callers: Vec<NodeId>,
    /// The alternative that was meant, or the call. It is `None` where a loop should have stopped.
    pub intended: Option<NodeId>,
    /// The words that it derives.
    pub meant: Range<usize>,
    /// What the parser tried in its place.
    pub rival: NodeId,
    /// Where that ends. It is `None` if it raises an error.
    pub reached: Option<usize>,
    /// The tokens and calls that the derivation has from the start of the meant words on.
    pub items_meant: Vec<NodeId>,
    /// Those that it has from the rival's end on, and all the terminals that the BNF allows there.
    pub items_after: Vec<NodeId>,
    pub expected_after: Set,
}

/// A node of a derivation, with its words.
#[derive(Clone, Copy)]
struct Step {
    node: NodeId,
    start: usize,
    end: usize,
}

struct Reader<'a, 'g> {
    graph: &'g Graph,
    chart: Chart,
    matcher: &'a mut Matcher<'g>,
    root: Step,
}

/// The matcher holds the same words. `None` if its fuel runs out.
pub(in crate::lint) fn read<'g>(graph: &'g Graph, words: &[Word], matcher: &mut Matcher<'g>) -> Option<Reading> {
    let mut chart = Chart::new(graph, words, matcher, false)?;
    let is_derived = |chart: &Chart| chart.derivation(graph.root, 0, words.len()).is_some();
    let mut stuck = None;
    if !is_derived(&chart) {
        // A lookahead may have failed only by a trap further on, which is then the cause.
        stuck = Some(Reading::NotDerived(chart.reached(), chart.expected[chart.reached()].clone()));
        chart = Chart::new(graph, words, matcher, true)?;
        if !is_derived(&chart) {
            return Some(Reading::NotDerived(chart.reached(), chart.expected[chart.reached()].clone()));
        }
    }
    // With the rules run from the last position back, no later run recurses on the length of the text.
    for position in (0..words.len()).rev().take_while(|_| words.len() > SHALLOW) {
        let rules = chart.derived_from(position).filter(|&node| matches!(graph[node].op, Op::Rule { .. }));
        rules.for_each(|rule| _ = matcher.end_of(rule, position));
    }
    if matcher.accepts() {
        return Some(Reading::Accepted);
    }
    let root = Step { node: graph.root, start: 0, end: words.len() };
    let cause = Reader { graph, chart, matcher, root }.cause();
    cause.map(|cause| Reading::Derived(Box::new(cause))).or(stuck).filter(|_| matcher.fuel > 0)
}

impl Reader<'_, '_> {
    fn cause(&mut self) -> Option<Cause> {
        let (graph, (step, callers)) = (self.graph, self.culprit()?);
        let (node, children) = (&graph[step.node], &graph[step.node].children[..]);
        let (intended, start, rivals) = match node.op {
            Op::Choice => (Some(self.parts(step).first()?.node), step.start, children),
            Op::Loop if graph[children[0]].op == Op::Choice => (None, step.end, &graph[children[0]].children[..]),
            Op::Loop => (None, step.end, children),
            _ => (Some(step.node), step.start, children),
        };
        let place = self.root.end - start;
        // Inside a cycle, only what does not depend on the round of growth can be run alone.
        let rivals = rivals.iter().filter(|&&rival| !node.is_cyclic || !graph[rival].is_cyclic);
        let mut outcomes = rivals.map(|&rival| (rival, self.matcher.run(rival, place)));
        let (rival, reached) = match outcomes.find(|&(_, outcome)| outcome != Outcome::Failed) {
            Some((rival, Outcome::Matched(left))) => (rival, Some(self.root.end - left)),
            Some((rival, _)) => (rival, None),
            None => (*children.first()?, Some(start)),
        };
        let own = if node.op == Op::Choice { self.items_in(vec![step]) } else { Vec::new() };
        let after = reached.unwrap_or(start);
        Some(Cause {
            node: step.node,
            callers,
            intended,
            meant: start..step.end,
            rival,
            reached,
            items_meant: own.into_iter().chain(self.items_from(step.end)).take(ITEMS).collect(),
            items_after: self.items_from(after),
            expected_after: self.chart.expected[after].clone(),
        })
    }

    /// A step that the parser does not take, though it takes all the parts of it, and the last calls on the way
    /// to it.
    fn culprit(&mut self) -> Option<(Step, Vec<NodeId>)> {
        let (graph, mut pending) = (self.graph, vec![(self.root, Vec::new())]);
        // The call into the innermost cycle, which is blamed if nothing inside the cycle can be.
        let mut stalled = None;
        while let Some((step, mut callers)) = pending.pop().filter(|_| self.matcher.fuel > 0) {
            let is_suspect = |this: &mut Self, part: &Step| {
                graph[part.node].is_cyclic || this.matcher.end_of(part.node, part.start) != Some(part.end)
            };
            // A lookahead that was taken on trust is no culprit, and the search goes on after it.
            if graph[step.node].is_condition() || !is_suspect(self, &step) {
                continue;
            }
            let (node, mut parts) = (&graph[step.node], self.parts(step));
            if node.op == Op::Call && graph[node.children[0]].rule != node.rule {
                callers.insert(0, step.node);
                callers.truncate(CALLERS);
            }
            if node.is_cyclic {
                let earlier = node.children.iter().take_while(|&&one| parts.first().is_some_and(|it| it.node != one));
                let mut bases = earlier.filter(|&&one| node.op == Op::Choice && !graph[one].is_cyclic);
                if bases.any(|&base| self.matcher.end_of(base, step.start).is_some()) {
                    return Some((step, callers));
                }
                parts.retain(|part| is_suspect(self, part));
                pending.extend(parts.into_iter().rev().map(|part| (part, callers.clone())));
                continue;
            }
            let Some(first) = parts.iter().position(|part| is_suspect(self, part)) else {
                return Some((step, callers));
            };
            if graph[parts[first].node].is_cyclic {
                (stalled, pending) = (Some((step, callers.clone())), vec![(parts[first], callers)]);
                continue;
            }
            pending.extend(parts.drain(first..).rev().map(|part| (part, callers.clone())));
        }
        stalled
    }

    /// The parts of a step, in the derivation that is nearest to the parser's way.
    fn parts(&mut self, step: Step) -> Vec<Step> {
        let (node, chart) = (&self.graph[step.node], &self.chart);
        let rank = chart.derivation(step.node, step.start, step.end).map_or(0, |end| end.rank);
        // In a cycle, a part with the same words must have been found sooner, or the unfolding would never end.
        let is_sound = |part: NodeId, start: usize, end: usize| {
            let is_whole = node.is_cyclic && (start, end) == (step.start, step.end);
            chart.derivation(part, start, end).is_some_and(|end| !is_whole || end.rank > rank)
        };
        let ends = |part: NodeId, start: usize| {
            let ends = chart.ends(part, start).iter().map(|end| end.position);
            ends.filter(move |&end| end <= step.end && is_sound(part, start, end))
        };
        let mut parts: Vec<Step> = Vec::new();
        // Adds the part that the parser matches if it can be completed, or else the longest.
        let mut add = |matcher: &mut Matcher<'_>, part: NodeId, can_go_on: &dyn Fn(usize) -> bool| {
            let start = parts.last().map_or(step.start, |last| last.end);
            let options = Vec::from_iter(ends(part, start).filter(|&end| can_go_on(end)));
            let own = (options.len() > 1).then(|| matcher.end_of(part, start)).flatten();
            let end = own.filter(|end| options.contains(end)).or(options.last().copied())?;
            parts.push(Step { node: part, start, end });
            Some(end)
        };
        match node.op {
            Op::Choice => {
                let options = node.children.iter().filter(|&&one| is_sound(one, step.start, step.end));
                let mut exact = options.clone().filter(|&&one| self.matcher.end_of(one, step.start) == Some(step.end));
                let taken = exact.next().or(options.clone().next());
                return Vec::from_iter(taken.map(|&node| Step { node, ..step }));
            }
            Op::Loop => {
                let (body, mut live) = (node.children[0], BTreeSet::from([step.end]));
                for start in chart.ends(step.node, step.start).iter().rev().map(|end| end.position) {
                    self.matcher.fuel = self.matcher.fuel.saturating_sub(1 + chart.ends(body, start).len());
                    live.extend(ends(body, start).any(|end| live.contains(&end)).then_some(start));
                }
                let mut at = step.start;
                while let Some(end) = add(self.matcher, body, &|end| end > at && live.contains(&end)) {
                    at = end;
                }
            }
            _ => {
                // The positions before each item, and then only those from which the rest can be derived.
                let (items, mut live) = (node.derived(), vec![BTreeSet::from([step.start])]);
                for (index, &item) in items.iter().enumerate() {
                    live.push(live[index].iter().flat_map(|&start| ends(item, start)).collect());
                    self.matcher.fuel = self.matcher.fuel.saturating_sub(live[index].len());
                }
                live[items.len()].retain(|&end| end == step.end);
                for (index, &item) in items.iter().enumerate().rev() {
                    let (before, after) = live.split_at_mut(index + 1);
                    before[index].retain(|&start| ends(item, start).any(|end| after[0].contains(&end)));
                }
                for (&item, after) in items.iter().zip(&live[1..]) {
                    add(self.matcher, item, &|end| after.contains(&end));
                }
            }
        }
        parts
    }

    /// From the root down to the word at a position: the step that has the word, and the steps after it in its parent.
    fn path_to(&mut self, position: usize) -> Vec<Vec<Step>> {
        let mut path = Vec::from_iter((position < self.root.end).then(|| vec![self.root]));
        while let Some(&step) = path.last().and_then(|steps| steps.first()).filter(|_| self.matcher.fuel > 0) {
            let parts = Vec::from_iter(self.parts(step).into_iter().filter(|part| part.end > position));
            if parts.is_empty() {
                break;
            }
            path.push(parts);
        }
        path
    }

    /// The first items from a position on, in the innermost rule that has words on both sides of it.
    fn items_from(&mut self, position: usize) -> Vec<NodeId> {
        let path = self.path_to(position);
        let level = path.iter().rposition(|steps| steps[0].start < position).map_or(2, |level| level + 1);
        let Some(mut steps) = path.get(level).cloned() else { return Vec::new() };
        let outer = path[..level].iter().rev().take_while(|outer| !matches!(self.graph[outer[0].node].op, Op::Call));
        steps.extend(outer.flat_map(|outer| &outer[1..]));
        self.items_in(steps)
    }

    /// The first tokens and calls that some steps are made of.
    fn items_in(&mut self, mut steps: Vec<Step>) -> Vec<NodeId> {
        let mut items = Vec::new();
        steps.reverse();
        while let Some(step) = steps.pop().filter(|_| items.len() < ITEMS && self.matcher.fuel > 0) {
            match self.graph[step.node].op {
                _ if step.start == step.end => {}
                Op::Token { .. } | Op::Call if !self.graph.is_helper(step.node) => items.push(step.node),
                _ => steps.extend(self.parts(step).into_iter().rev()),
            }
        }
        items
    }
}
