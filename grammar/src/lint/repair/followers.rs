//! Spells out what can follow a node, as the operand of a lookahead.

use std::collections::HashSet;
use std::mem::discriminant;

use felys_compile::rules::Set;
use indexmap::IndexSet;

use crate::lint::bnf::{Bnf, Cause};
use crate::sample::{Matcher, NodeId, Op, Word};

/// The most bytes of a lookahead. A reader would not want a longer one.
pub(super) const LONGEST: usize = 240;
/// The most items in one alternative of a lookahead, and the steps for finding them all.
const DEPTH: usize = 6;
const STEPS: usize = 20_000;

/// A way in which a program can go on after a node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Way {
    /// Its items so far, as written. All of them match the program at hand, up to `position`.
    items: Vec<String>,
    position: usize,
    /// The nodes that come next, the first last. They lie inside `top`.
    pending: Vec<NodeId>,
    top: NodeId,
    /// How many of the given callers it has returned to.
    returns: usize,
}

impl Bnf<'_> {
    /// Lookaheads that refuse a rival before these words, and never where something could follow it. The shortest is
    /// first. The way out of its rule leads through the `callers`, innermost first.
    pub(super) fn exact_guards(&self, cause: &Cause, callers: &[NodeId], words: &[Word]) -> Vec<String> {
        let rivals = if callers.is_empty() { self.copies(cause.rival) } else { vec![cause.rival] };
        let strangers = Some(cause.expected_after.and(self.writable).without(&self.follow_through(&rivals, callers)));
        let strangers = strangers.filter(|set| words.first().is_some_and(|next| set.contains(next.terminal as usize)));
        let strangers =
            strangers.filter(|it| it.iter().count() < LONGEST / 4).map(|it| format!("!{}", self.any_of(&it)));
        let followers = self.ways_after(&rivals, callers, words).map(|ways| format!("&{}", grouped(&ways)));
        let mut guards = Vec::from_iter(strangers.into_iter().chain(followers).filter(|guard| guard.len() <= LONGEST));
        guards.sort_by_key(String::len);
        guards
    }

    /// The nodes that one edit changes together. The plan has copies of what is repeated, of each level of operators, and
    /// of a rule with parameters.
    pub(super) fn copies(&self, id: NodeId) -> Vec<NodeId> {
        let (graph, extent) = (self.graph, self.extent(id));
        let is_near = |&other: &NodeId| {
            discriminant(&graph[other].op) == discriminant(&graph[id].op) && graph[other].span == graph[id].span
        };
        graph.reachable().filter(is_near).filter(|&other| self.extent(other) == extent).collect()
    }

    /// The terminals that can come after some nodes, when the way out of their rule leads through these calls.
    pub(super) fn follow_through(&self, nodes: &[NodeId], callers: &[NodeId]) -> Set {
        let (graph, mut follow, mut seen) = (self.graph, Set::default(), HashSet::new());
        let mut pending = Vec::from_iter(nodes.iter().map(|&node| (node, 0)));
        while let Some((top, returns)) = pending.pop() {
            match callers.get(returns) {
                _ if !seen.insert((top, returns)) => {}
                None => follow = follow.or(self.follow(top)),
                Some(&call) if graph[call].children[0] == top => pending.push((call, returns + 1)),
                Some(_) => graph[top].parents.iter().for_each(|&parent| {
                    let again = (graph[parent].op == Op::Loop).then_some(&parent);
                    let mut starts = graph.siblings(parent, top).1.iter().chain(again).map(|&next| &graph[next].start);
                    let may_end = starts.all(|start| {
                        follow = follow.or(&start.first);
                        start.is_nullable
                    });
                    pending.extend(may_end.then_some((parent, returns)));
                }),
            }
        }
        follow
    }

    /// A token or a call, as any rule can write it.
    pub(super) fn item(&self, id: NodeId) -> Option<String> {
        let (node, document) = (&self.graph[id], &self.model.document);
        let has_parameters = |rule: usize| self.model.instances.get(rule).is_none_or(|it| !it.arguments.is_empty());
        match &node.op {
            Op::Token { set, .. } if has_parameters(node.rule) || self.graph.has_echoes => Some(self.any_of(set)),
            // In a rule with parameters, a name may be one of those, or be handed their arguments.
            _ if !has_parameters(node.rule) => Some(document.text(&node.span).to_owned()),
            _ => {
                let callee = self.graph[*node.children.first()?].rule;
                let is_alike = !has_parameters(callee) || self.model.instances[callee].is_default;
                is_alike.then(|| self.model.rules[callee].name.clone())
            }
        }
    }

    /// One token of a set.
    fn any_of(&self, terminals: &Set) -> String {
        let is_implied = |one: usize| self.model.kinds[one].refines.is_some_and(|kind| terminals.contains(kind));
        grouped(&Vec::from_iter(terminals.iter().filter(|&one| !is_implied(one)).map(|one| self.written(one))))
    }

    /// All that can come after some nodes, each spelt out just far enough that it does not match these words. `None` if
    /// something matches too much of them.
    pub(super) fn ways_after(&self, nodes: &[NodeId], callers: &[NodeId], words: &[Word]) -> Option<Vec<String>> {
        let graph = self.graph;
        let (mut found, mut seen) = (IndexSet::new(), HashSet::new());
        let mut open = Vec::from_iter(nodes.iter().map(|&top| Way {
            items: Vec::new(),
            position: 0,
            pending: Vec::new(),
            top,
            returns: 0,
        }));
        let mut matcher = Matcher::new(graph, words, usize::from(u16::MAX) * DEPTH + words.len() * STEPS);
        while let Some(mut way) = open.pop() {
            if !seen.insert(way.clone()) {
                continue;
            }
            (seen.len() <= STEPS && way.items.len() < DEPTH && found.len() <= LONGEST).then_some(())?;
            let Some(next) = way.pending.pop() else {
                if way.top == graph.root {
                    (way.position < words.len()).then_some(())?;
                    found.insert([way.items.clone(), vec!["EOF".to_owned()]].concat());
                }
                let call = callers.get(way.returns).filter(|&&call| graph[call].children[0] == way.top);
                let parents = call.map_or(&graph[way.top].parents[..], std::slice::from_ref);
                way.returns += usize::from(call.is_some());
                for &parent in parents.iter().rev().filter(|&&parent| graph.is_reachable(parent)) {
                    let again = (graph[parent].op == Op::Loop).then_some(&parent);
                    let pending = graph.siblings(parent, way.top).1.iter().rev().chain(again).copied().collect();
                    open.push(Way { pending, top: parent, ..way.clone() });
                }
                continue;
            };
            let node = &graph[next];
            let with = |items: &[NodeId]| Way { pending: [&way.pending, items].concat(), ..way.clone() };
            let is_item = matches!(node.op, Op::Token { .. } | Op::Call);
            match node.op {
                _ if let Some(text) = self.item(next).filter(|_| is_item && !graph.is_helper(next)) => {
                    way.items.push(text);
                    match matcher.end_of(next, way.position) {
                        Some(position) => open.push(Way { position, ..way }),
                        None => _ = found.insert(way.items),
                    }
                }
                Op::End if way.position == words.len() => return None,
                Op::End => _ = found.insert([way.items, vec!["EOF".to_owned()]].concat()),
                Op::Choice => open.extend(node.children.iter().rev().map(|&one| with(&[one]))),
                Op::Loop => open.extend([with(&[]), with(&[next, node.children[0]])]),
                _ => open.push(with(&Vec::from_iter(node.derived().iter().rev().copied()))),
            }
        }
        self.spend(seen.len());
        let ways = Vec::from_iter(found);
        (!ways.is_empty() && matcher.fuel > 0).then(|| factored(&Vec::from_iter(ways.iter().map(Vec::as_slice))))
    }
}

/// The alternatives for some rows of items, with those that begin alike as one.
fn factored(rows: &[&[String]]) -> Vec<String> {
    let heads = IndexSet::<&String>::from_iter(rows.iter().filter_map(|row| row.first()));
    let alternative = |head: &String| {
        let tails = Vec::from_iter(rows.iter().filter(|row| row.first() == Some(head)).map(|row| &row[1..]));
        match &factored(&tails)[..] {
            _ if tails.iter().any(|tail| tail.is_empty()) => head.clone(),
            [only] => format!("{head} {only}"),
            several => format!("{head} {}", grouped(several)),
        }
    };
    heads.into_iter().map(alternative).collect()
}

/// Alternatives as one item.
pub(super) fn grouped(alternatives: &[String]) -> String {
    match alternatives {
        [only] if !only.contains(' ') => only.clone(),
        _ => format!("({})", alternatives.join(" / ")),
    }
}
