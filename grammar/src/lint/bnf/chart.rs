//! Recognises words by the rules read as plain BNF, in which every alternative and every length of a loop is possible.
//!
//! It is Earley's algorithm over the nodes of the graph. Only lookaheads keep the parser's meaning, so the matcher decides
//! those, unless they are taken on trust. Nothing recurses, since the words may be a whole file.

use std::collections::HashSet;

use felys_compile::rules::Set;

use crate::sample::{Graph, Matcher, NodeId, Op, Word};

/// What each node that the words before it allow can derive from each position. A position counts the words before it.
pub(in crate::lint) struct Chart {
    entries: Vec<Entry>,
    /// For each position that was reached, the nodes that start there with their entries, sorted.
    starts: Vec<Vec<(NodeId, u32)>>,
    /// For each such position, the terminals that can come next.
    pub expected: Vec<Set>,
}

/// A node at one position.
struct Entry {
    node: NodeId,
    ends: Vec<End>,
    /// What goes on after each of them.
    waiting: Vec<Item>,
}

/// Where a derivation of a node ends.
#[derive(Clone, Copy)]
pub(in crate::lint) struct End {
    pub position: usize,
    /// It falls from one that is found to the next, so the parts of the first derivation have more than the whole.
    pub rank: usize,
}

/// An entry, and how many of its node's children are derived.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    entry: u32,
    done: u32,
}

impl Chart {
    /// The matcher holds the same words. `None` if its fuel runs out, of which each item takes one. With `is_trusting`, a
    /// `&x` that has a rule in it holds wherever `x` can begin.
    pub fn new(graph: &Graph, words: &[Word], matcher: &mut Matcher<'_>, is_trusting: bool) -> Option<Self> {
        let root = Entry { node: graph.root, ends: Vec::new(), waiting: Vec::new() };
        let mut chart = Self { entries: vec![root], starts: Vec::new(), expected: Vec::new() };
        let (mut agenda, mut scanned) = (vec![Item { entry: 0, done: 0 }], Vec::new());
        let (mut starts, mut seen) = (vec![(graph.root, 0)], HashSet::new());
        // For each node, its latest entry. Those from `first_here` on start at the current position.
        let (mut latest, mut first_here) = (vec![0_u32; graph.ids().count()], 1);
        for position in 0..=words.len() {
            let (next, mut expected) = (words.get(position).map(|word| word.terminal as usize), Set::default());
            let begins = |id: NodeId| next.is_some_and(|next| graph[id].start.first.contains(next));
            while let Some(item) = agenda.pop() {
                matcher.fuel = matcher.fuel.checked_sub(1)?;
                let (id, done) = (chart.entries[item.entry as usize].node, item.done as usize);
                let node = &graph[id];
                let (is_complete, children) = match node.op {
                    Op::Token { .. } if done == 0 => {
                        expected = expected.or(&node.start.first);
                        scanned.push(Item { done: 1, ..item });
                        continue;
                    }
                    Op::Ahead if is_trusting && begins(node.children[0]) && graph.looks_into_rule(id) => {
                        (true, &[][..])
                    }
                    _ if node.is_condition() => (matcher.end_of(id, position) == Some(position), &[][..]),
                    Op::Choice if done == 0 => (false, &node.children[..]),
                    Op::Choice => (true, &[][..]),
                    Op::Loop => (true, &node.children[..]),
                    _ if done >= node.children.len() => (true, &[][..]),
                    _ if done > 0 && !seen.insert(item) => continue,
                    _ => (false, &node.children[done..=done]),
                };
                if is_complete {
                    let entry = &mut chart.entries[item.entry as usize];
                    if entry.ends.last().is_some_and(|end| end.position == position) {
                        continue;
                    }
                    entry.ends.push(End { position, rank: matcher.fuel });
                    agenda.extend(&entry.waiting);
                }
                for &child in children {
                    let start = &graph[child].start;
                    if !start.is_nullable && !begins(child) {
                        expected = expected.or(&start.first);
                        continue;
                    }
                    if latest[child.index()] < first_here {
                        latest[child.index()] = chart.entries.len() as u32;
                        chart.entries.push(Entry { node: child, ends: Vec::new(), waiting: Vec::new() });
                        starts.push((child, latest[child.index()]));
                        agenda.push(Item { entry: latest[child.index()], done: 0 });
                    }
                    let (entry, after) = (&mut chart.entries[latest[child.index()] as usize], item.done + 1);
                    entry.waiting.push(Item { done: after, ..item });
                    if entry.ends.last().is_some_and(|end| end.position == position) {
                        agenda.push(Item { done: after, ..item });
                    }
                }
            }
            starts.sort_unstable();
            chart.starts.push(std::mem::take(&mut starts));
            chart.expected.push(expected);
            if scanned.is_empty() {
                break;
            }
            seen.clear();
            agenda.append(&mut scanned);
            first_here = chart.entries.len() as u32;
        }
        (matcher.fuel > 0).then_some(chart)
    }

    /// The most words that begin some program.
    pub fn reached(&self) -> usize {
        self.starts.len() - 1
    }

    /// The nodes that have a derivation from a position.
    pub fn derived_from(&self, start: usize) -> impl Iterator<Item = NodeId> {
        let derived = self.starts[start].iter().filter(|&&(_, entry)| !self.entries[entry as usize].ends.is_empty());
        derived.map(|&(node, _)| node)
    }

    /// The ends of a node's derivations from a position, in order.
    pub fn ends(&self, node: NodeId, start: usize) -> &[End] {
        let here = self.starts.get(start).map_or(&[][..], Vec::as_slice);
        let found = here.binary_search_by_key(&node, |&(node, _)| node);
        found.map_or(&[], |index| &self.entries[here[index].1 as usize].ends)
    }

    pub fn derivation(&self, node: NodeId, start: usize, end: usize) -> Option<End> {
        let ends = self.ends(node, start);
        ends.binary_search_by_key(&end, |end| end.position).ok().map(|index| ends[index])
    }
}
