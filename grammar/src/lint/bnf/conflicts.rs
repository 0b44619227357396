//! Tries the places where the rules could go two ways on one token, since the parser takes the first for good.
//!
//! At each, programs are derived by the way that comes second. One is a trap if the parser rejects it, and would accept
//! it had it gone the second way just there. That proves both that the program is in the grammar, lookaheads and all,
//! and what the cause is.

use std::collections::HashSet;
use std::ops::Range;

use felys_compile::rules::Set;
use felys_notation::syntax::ast::Span;

use super::Bnf;
use super::search::{Path, Program, Verdict, Wish};
use crate::sample::{Decision, Gap, Matcher, NodeId, Op, Outcome};

/// The fewest and the most steps for one conflict. Between those, each has an equal share of what is left.
const STEPS: Range<usize> = 4_000..80_000;

/// A decision, and a way through it that the parser may not take.
pub(in crate::lint) struct Conflict<'a> {
    /// A loop, a choice, or a call into a cycle of left recursion.
    pub node: NodeId,
    /// What the parser tries first.
    pub rivals: &'a [NodeId],
    /// What the program has in its place: nothing, a later alternative, or any derivation of the call.
    pub intended: Option<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lint) enum Trap {
    /// The parser takes more than was meant.
    Greedy,
    /// An earlier alternative matches the start of what was meant.
    Early,
    /// Left recursion through several rules ends too soon.
    Stalled,
    /// The program is accepted, with an infix operator read as a prefix.
    Misread,
}

/// A program on which the parser goes the wrong way at a conflict.
pub(in crate::lint) struct Case<'a> {
    pub trap: Trap,
    pub conflict: &'a Conflict<'a>,
    /// What the parser matched in place of what was meant.
    pub rival: NodeId,
    pub program: &'a Program,
    /// The words that the rival took.
    pub taken: Range<usize>,
}

impl<'a> Bnf<'a> {
    pub fn conflicts(&self) -> Vec<Conflict<'a>> {
        let (graph, mut seen, mut conflicts) = (self.graph, HashSet::new(), Vec::new());
        for id in graph.reachable().take_while(|_| self.has_fuel()) {
            let (node, children) = (&graph[id], &graph[id].children[..]);
            let ways: Vec<_> = match node.op {
                _ if node.is_cyclic => continue,
                Op::Loop => vec![(children, None)],
                Op::Choice => (1..children.len()).map(|at| (&children[..at], Some(children[at]))).collect(),
                Op::Call if graph[children[0]].is_cyclic => vec![(children, Some(id))],
                _ => continue,
            };
            let ways = ways.into_iter().take_while(|_| self.has_fuel());
            let all = ways.map(|(rivals, intended)| Conflict { node: id, rivals, intended });
            // The uses of a rule with parameters are alike, unless their arguments are right here.
            conflicts.extend(all.filter(|one| !self.contested(one).is_empty() && seen.insert(self.spans(one))));
        }
        conflicts
    }

    /// For each conflict, what `confirm` makes of the first case that it accepts.
    pub fn traps<T>(&self, conflicts: &[Conflict<'_>], mut confirm: impl FnMut(&Case<'_>) -> Option<T>) -> Vec<T> {
        let examine = |(index, conflict): (usize, &Conflict<'_>)| {
            let steps = (self.fuel.get() / (conflicts.len() - index)).clamp(STEPS.start, STEPS.end);
            self.explore(conflict, steps, |program| confirm(&self.examine(conflict, program)?))
        };
        conflicts.iter().enumerate().filter_map(examine).collect()
    }

    /// Derives programs by the intended way on which a rival matches too, until `visit` finds something.
    pub fn explore<T>(
        &self,
        conflict: &Conflict<'_>,
        steps: usize,
        visit: impl FnMut(&Program) -> Option<T>,
    ) -> Option<T> {
        let start = Path::new(conflict.node, conflict.intended, self.contested(conflict));
        let rivals = |matcher: &mut Matcher<'_>, path: &Path| {
            let outcome = matcher.first_of(conflict.rivals, matcher.front());
            let is_dangling = matcher.opener.is_some_and(|opener| self.is_dangling(conflict, path, opener));
            (!is_dangling).then(|| outcome.map_or(Outcome::Failed, |(_, outcome)| outcome))
        };
        self.contest(start, conflict.intended == Some(conflict.node), steps, rivals, visit)
    }

    /// Goes on from a path with the words that a rival asks for, and shows `visit` each program on which it matches.
    /// `rival` runs it on the words so far, or drops the path. A cycle of left recursion is shown every program.
    pub fn contest<T>(
        &self,
        start: Path,
        is_cycle: bool,
        steps: usize,
        rival: impl Fn(&mut Matcher<'_>, &Path) -> Option<Outcome>,
        mut visit: impl FnMut(&Program) -> Option<T>,
    ) -> Option<T> {
        let mut tried = HashSet::new();
        self.search(start, steps, |path| {
            let run = |matcher: &mut Matcher<'_>| Some((rival(matcher, path)?, std::mem::take(&mut matcher.wanted)));
            let Some((outcome, wanted)) = self.matching(&path.words, run).flatten() else { return Verdict::Drop };
            let left = if let Outcome::Matched(left) = outcome { Some(left) } else { None };
            if (left.is_some() || is_cycle)
                && let Some(program) = path.finish(self).filter(|program| tried.insert(program.words.clone()))
                && let Some(found) = visit(&program)
            {
                return Verdict::Found(found);
            }
            let any = || self.writable.clone();
            Verdict::GoOn(match left {
                _ if is_cycle && path.own.is_none() => {
                    Wish { next: any(), climbs: true, state: left.map_or(0, |left| left.min(1) + 1) }
                }
                // The rival may have ended here, and then it matters what follows.
                Some(0) if wanted.is_empty() || path.own.is_some() => Wish { next: any(), climbs: false, state: 1 },
                Some(0) => Wish { next: any(), climbs: true, state: 1 },
                _ if wanted.is_empty() => return Verdict::Drop,
                _ => Wish { next: wanted, climbs: true, state: 0 },
            })
        })
    }

    /// Whether the rival begins with the same token of the same rule, one level out. The inner one is meant to win, as
    /// with a dangling `else`.
    fn is_dangling(&self, conflict: &Conflict<'_>, path: &Path, opener: NodeId) -> bool {
        let (graph, is_first) = (self.graph, path.own == Some(0) && path.words.len() == 1);
        let is_nested = path.ending != conflict.node && graph[path.ending].rule == graph[conflict.node].rule;
        is_first && is_nested && graph[opener].span == graph[path.words[0].site].span
    }

    /// The terminals with which both ways can begin.
    pub fn contested(&self, conflict: &Conflict<'_>) -> Set {
        self.spend(conflict.rivals.len());
        let starts = conflict.rivals.iter().map(|&rival| &self.graph[rival].start);
        let firsts = starts.map(|start| if start.is_nullable { self.writable } else { &start.first });
        let rivals = firsts.fold(Set::default(), |all, first| all.or(first));
        let follow = self.follow(conflict.node);
        rivals.and(&match conflict.intended.map(|intended| &self.graph[intended].start) {
            Some(start) if start.is_nullable => start.first.or(follow),
            Some(start) => start.first.clone(),
            None => follow.clone(),
        })
    }

    /// Where the tokens and calls of both ways are written.
    fn spans(&self, conflict: &Conflict<'_>) -> Vec<Span> {
        let (mut spans, mut pending) = (Vec::new(), Vec::from_iter(conflict.rivals.iter().chain(&conflict.intended)));
        while let Some(node) = pending.pop().map(|&id| &self.graph[id]) {
            self.spend(1);
            spans.push(node.span.clone());
            pending.extend(node.children.iter().filter(|_| !matches!(node.op, Op::Call | Op::Rule { .. })));
        }
        spans
    }

    fn examine<'c>(&self, conflict: &'c Conflict<'c>, program: &'c Program) -> Option<Case<'c>> {
        let Program { words, own, .. } = program;
        let (start, end) = (words.len() - own.start, words.len() - own.end);
        let body = &self.graph[conflict.rivals[0]];
        let is_choice_of_passes = conflict.intended.is_none() && body.op == Op::Choice;
        let rivals = if is_choice_of_passes { &body.children[..] } else { conflict.rivals };
        let run = |matcher: &mut Matcher<'_>| (matcher.first_of(rivals, matcher.front()), matcher.opener);
        let (taken, opener) = self.matching(&words[own.start..], run)?;
        let decision = match conflict.intended {
            None => Decision::Stop,
            Some(call) if call == conflict.node => (!program.is_guess).then_some(Decision::EndAt(end))?,
            Some(alternative) => Decision::Take(alternative),
        };
        let (rival, reached) = match taken {
            Some((rival, Outcome::Matched(reached))) => (rival, reached),
            None if conflict.intended == Some(conflict.node) => (rivals[0], start),
            // Whoever writes `[…]` means nothing else to be tried.
            _ => return None,
        };

        let is_misread = opener.is_some_and(|opener| self.is_prefix_for_infix(rival, opener, words[own.start].site));
        let crosses_line =
            words[own.end.min(words.len() - reached)..words.len() - reached].iter().any(|word| word.gap == Gap::Broken);
        if reached == end && !is_misread || crosses_line {
            return None;
        }
        let trap = match self.matching(words, Matcher::accepts)? {
            true if is_misread => Trap::Misread,
            true => return None,
            false if reached < end => Trap::Greedy,
            false if decision == Decision::EndAt(end) => Trap::Stalled,
            false => Trap::Early,
        };
        let forced = |matcher: &mut Matcher<'_>| {
            matcher.forced = Some((conflict.node, start, decision));
            matcher.accepts()
        };
        self.matching(words, forced).filter(|&accepts| accepts)?;
        Some(Case { trap, conflict, rival, program, taken: own.start..words.len() - reached })
    }

    /// Whether `rival` is an operand that stands next to another with no operator between, and takes as its own prefix
    /// what `site` has as an infix operator.
    fn is_prefix_for_infix(&self, rival: NodeId, opener: NodeId, site: NodeId) -> bool {
        let graph = self.graph;
        let first = if graph[rival].op == Op::Sequence { graph[rival].children.first().copied() } else { Some(rival) };
        first.is_some_and(|first| graph[first].op == Op::Call && graph[first].is_elastic)
            && graph[opener].span != graph[site].span
            && self.is_repeated(rival)
            && self.operator_of(opener).is_some_and(|prefix| !self.is_repeated(prefix))
            && self.operator_of(site).is_some_and(|infix| self.is_repeated(infix))
    }

    /// Whether a node is the body of a loop, or one of its alternatives.
    fn is_repeated(&self, mut id: NodeId) -> bool {
        while let [parent] = self.graph[id].parents[..] {
            match self.graph[parent].op {
                Op::Choice => id = parent,
                ref op => return *op == Op::Loop,
            }
        }
        false
    }

    /// The sequence that is this sign and then an operand, if there is one.
    fn operator_of(&self, site: NodeId) -> Option<NodeId> {
        let (graph, mut id) = (self.graph, site);
        let Op::Token { choices, .. } = &graph[site].op else { return None };
        self.is_sign(*choices.first()?).then_some(())?;
        // The sign may be one of a choice, and in a rule of its own.
        loop {
            let parent = graph[id].context.1?;
            let (before, after) = graph.siblings(parent, id);
            let mut after = after.iter().filter(|&&item| !graph[item].start.first.is_empty());
            match (after.next(), after.next()) {
                _ if !before.is_empty() || graph[parent].op == Op::Loop => return None,
                (None, _) => id = parent,
                (Some(&operand), None) if graph[operand].is_elastic => return Some(parent),
                _ => return None,
            }
        }
    }
}
