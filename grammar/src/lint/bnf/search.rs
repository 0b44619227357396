//! Derives the shortest programs that go on in a wanted way from one node of the graph.
//!
//! A derivation starts inside a program. It writes the words of its own items, and then climbs to each place that uses
//! the node, for what comes next there. After each word the caller says which terminals it wants to see next.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use felys_compile::rules::Set;
use indexmap::IndexSet;

use super::Bnf;
use crate::sample::{Gap, Graph, Items, NodeId, Op, TOKEN, Word};

/// The most that a program may cost. A longer one would prove little to a reader.
const MAX_COST: u32 = 40 * TOKEN;
/// What each word that was searched for adds to a path's place in the queue. So every use of a node is tried with a few
/// words, before any is tried with many.
const SEARCHED_WORD: u32 = 2 * TOKEN;
/// What it counts for to finish a program by one level.
const CLIMB_STEPS: usize = 8;
/// What it counts for to try one more way.
const BRANCH_STEPS: usize = 16;

/// A derivation under way.
#[derive(Clone)]
pub(in crate::lint) struct Path {
    /// The words from the starting node on.
    pub words: Vec<Word>,
    /// How many of them are from its own items, once those are done.
    pub own: Option<usize>,
    /// Whether its own items have a lookahead, which it has taken on trust.
    pub is_guess: bool,
    /// The item that ends with the own words and stands just before the item of the next word.
    pub ending: NodeId,
    /// The items still to derive, the next last. They lie inside `top`.
    pending: Vec<NodeId>,
    top: NodeId,
    /// The items inside `top` that come before the words, the nearest first.
    before: Vec<NodeId>,
    gap: Gap,
    wish: Wish,
}

/// How a path is to go on.
#[derive(Clone, Hash)]
pub(in crate::lint) struct Wish {
    /// The terminals of the next word.
    pub next: Set,
    /// Whether it may come from outside the items that are pending.
    pub climbs: bool,
    /// Of two paths that differ only in their words so far, the second is dropped unless this differs too.
    pub state: usize,
}

/// A whole program.
pub(in crate::lint) struct Program {
    pub words: Vec<Word>,
    /// The words that the path's own items gave.
    pub own: std::ops::Range<usize>,
    /// As in [`Path`].
    pub ending: NodeId,
    pub is_guess: bool,
}

/// What the caller makes of a path that has one more word.
pub(in crate::lint) enum Verdict<T> {
    Found(T),
    GoOn(Wish),
    Drop,
}

impl Path {
    /// It starts at `node`, and derives `own` in its place.
    pub fn new(node: NodeId, own: Option<NodeId>, next: Set) -> Self {
        Self {
            words: Vec::new(),
            own: None,
            is_guess: false,
            ending: node,
            pending: Vec::from_iter(own),
            top: node,
            before: Vec::new(),
            gap: Gap::Free,
            wish: Wish { next, climbs: true, state: 0 },
        }
    }

    /// It starts just after `node`, which gets its cheapest derivation.
    pub fn after(node: NodeId, next: Set) -> Self {
        Self { before: vec![node], ..Self::new(node, None, next) }
    }

    /// The cost of the cheapest program that it can become.
    fn cost(&self, graph: &Graph) -> u32 {
        let parts = [graph.cost_of(&self.pending), graph.cost_of(&self.before), graph[self.top].context.0];
        parts.into_iter().fold(self.words.len() as u32 * TOKEN, u32::saturating_add)
    }

    /// That program, unless it is too long.
    pub fn finish(&self, bnf: &Bnf<'_>) -> Option<Program> {
        let (graph, cost) = (bnf.graph, self.cost(bnf.graph));
        let mut path = (cost <= MAX_COST).then(|| self.clone())?;
        path.write_pending(graph);
        let own = *path.own.get_or_insert(path.words.len());
        let is_guess = path.is_guess;
        while let Some(parent) = graph[path.top].context.1 {
            bnf.spend(CLIMB_STEPS);
            path.climb(graph, parent);
            path.write_pending(graph);
        }
        let after = std::mem::take(&mut path.words);
        (path.pending, path.gap) = (std::mem::take(&mut path.before), Gap::Free);
        path.write_pending(graph);
        let start = path.words.len();
        path.words.extend(after);
        if let Some(first) = path.words.get_mut(start).filter(|_| path.gap != Gap::Free) {
            first.gap = path.gap;
        }
        // The search knows no columns, so it keeps to the first item of each aligned list.
        path.words.iter().all(|word| word.gap != Gap::Aligned).then_some(())?;
        Some(Program { words: path.words, own: start..start + own, ending: path.ending, is_guess })
    }

    /// Derives each pending item in its cheapest way.
    fn write_pending(&mut self, graph: &Graph) {
        while let Some(id) = self.pending.pop() {
            match &graph[id].op {
                Op::Token { choices, .. } => self.write(id, choices[0]),
                Op::Choice => self.pending.extend(graph[id].children.iter().min_by_key(|&&one| graph[one].cost)),
                Op::Loop => {}
                _ => self.open(graph, id),
            }
        }
    }

    fn write(&mut self, site: NodeId, terminal: u16) {
        self.words.push(Word {
            terminal,
            site,
            gap: std::mem::take(&mut self.gap),
            echo: None,
            items: Items::default(),
        });
    }

    /// Takes the one step that there is from a node with no decision in it.
    fn open(&mut self, graph: &Graph, id: NodeId) {
        let node = &graph[id];
        self.is_guess |= self.own.is_none() && (node.is_lookahead() || matches!(node.op, Op::End | Op::LineBreak(_)));
        self.gap = match node.op {
            Op::Touch => Gap::Touching,
            Op::LineBreak(true) => Gap::Broken,
            Op::InColumn => Gap::Aligned,
            _ => self.gap,
        };
        self.pending.extend(node.derived().iter().rev());
    }

    fn climb(&mut self, graph: &Graph, parent: NodeId) {
        let (before, after) = graph.siblings(parent, self.top);
        self.before.extend(before.iter().rev());
        self.pending.extend(after.iter().rev().chain((graph[parent].op == Op::Loop).then_some(&parent)));
        if graph[parent].op == Op::Call && parent != graph.root && self.own == Some(self.words.len()) {
            self.ending = parent;
        }
        self.top = parent;
    }
}

impl Bnf<'_> {
    /// Goes on from a path, cheapest program first, until `judge` finds something or `steps` are spent.
    pub fn search<T>(&self, start: Path, steps: usize, mut judge: impl FnMut(&Path) -> Verdict<T>) -> Option<T> {
        let (graph, reserve) = (self.graph, self.fuel.get().saturating_sub(steps));
        let (mut paths, mut queue, mut seen) = (Vec::new(), BinaryHeap::new(), HashSet::new());
        let mut branches = vec![start];
        while self.fuel.get() > reserve {
            for path in branches.drain(..) {
                self.spend(BRANCH_STEPS + path.pending.len() + path.before.len());
                let cost = Some(path.cost(graph)).filter(|&cost| cost <= MAX_COST);
                queue.extend(cost.map(|cost| Reverse((cost + path.words.len() as u32 * SEARCHED_WORD, paths.len()))));
                paths.push(Some(path));
            }
            let mut path = paths[queue.pop()?.0.1].take()?;
            let mut hasher = DefaultHasher::new();
            (&path.pending, path.top, &path.wish, path.gap, path.own.map(|own| own == path.words.len()))
                .hash(&mut hasher);
            if seen.insert(hasher.finish()) && self.advance(&mut path, &mut branches) {
                match judge(&path) {
                    Verdict::Found(found) => return Some(found),
                    Verdict::GoOn(wish) => branches.push(Path { wish, ..path }),
                    Verdict::Drop => {}
                }
            }
        }
        None
    }

    /// Up to `count` of the shortest programs. For a small grammar these are all that have up to some length.
    pub fn shortest_programs(&self, count: usize, steps: usize) -> IndexSet<Vec<Word>> {
        let (root, mut programs, mut state) = (self.graph.root, IndexSet::new(), 0);
        let mut add = |path: &Path| {
            programs.extend(path.finish(self).map(|program| program.words));
            state += 1;
            let onward = Wish { next: self.writable.clone(), climbs: false, state };
            if programs.len() < count { Verdict::GoOn(onward) } else { Verdict::Found(()) }
        };
        let start = Path::new(root, Some(root), self.writable.clone());
        add(&start);
        self.search(start, steps, add);
        programs
    }

    /// Derives up to the next word, and says whether it has written that. At a decision it adds each way to `branches`.
    fn advance(&self, path: &mut Path, branches: &mut Vec<Path>) -> bool {
        let (graph, wanted) = (self.graph, path.wish.next.clone());
        let can_start = |id: NodeId| graph[id].start.is_nullable || !graph[id].start.first.and(&wanted).is_empty();
        let mut branch = |path: &Path, items: &[NodeId]| {
            branches.push(path.clone());
            branches.last_mut().into_iter().for_each(|new| new.pending.extend(items));
        };
        while let Some(id) = path.pending.pop() {
            self.spend(1);
            let node = &graph[id];
            match &node.op {
                _ if !can_start(id) => return false,
                Op::Token { choices, .. } => {
                    let terminal = choices.iter().find(|&&terminal| wanted.contains(terminal as usize));
                    return terminal.map(|&terminal| path.write(id, terminal)).is_some();
                }
                // Where `$` ends a statement, the statement is meant to go on if it can.
                Op::End | Op::LineBreak(true) | Op::InColumn => return false,
                Op::Choice => {
                    node.children.iter().filter(|&&one| can_start(one)).for_each(|&one| branch(path, &[one]));
                    return false;
                }
                Op::Loop if can_start(node.children[0]) => branch(path, &[id, node.children[0]]),
                Op::Loop => {}
                _ => path.open(graph, id),
            }
        }
        path.own.get_or_insert(path.words.len());
        if path.wish.climbs && !self.follow(path.top).and(&wanted).is_empty() {
            for &parent in graph[path.top].parents.iter().filter(|&&parent| graph.is_reachable(parent)) {
                let mut higher = path.clone();
                higher.climb(graph, parent);
                branches.push(higher);
            }
        }
        false
    }
}
