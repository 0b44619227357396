//! Tries the places where the rules could go two ways on one token, since the parser takes the first for good.
//!
//! At each, programs are derived by the way that comes second. One is a trap if the parser rejects it, and would accept
//! it had it gone the second way just there. That proves both that the program is in the grammar, lookaheads and all,
//! and what the cause is.

use std::collections::HashSet;
use std::ops::Range;

use felys_compile::rules::Set;
use felys_notation::syntax::ast::Span;
use felys_peg::Diagnostic;

use super::search::{Path, Program, Verdict, Wish};
use super::wording::{Case, Trap};
use super::{Finding, Probe};
use crate::sample::{Decision, Gap, Matcher, NodeId, Op, Outcome, Word};

/// The fewest and the most steps for one conflict. Between those, each has an equal share of what is left.
const STEPS: Range<usize> = 4_000..80_000;

/// A decision, and a way through it that the parser may not take.
pub(super) struct Conflict<'a> {
    /// A loop, a choice, or a call into a cycle of left recursion.
    pub node: NodeId,
    /// What the parser tries first.
    rivals: &'a [NodeId],
    /// What the program has in its place: nothing, a later alternative, or any derivation of the call.
    pub intended: Option<NodeId>,
}

pub(super) fn find(probe: &Probe<'_>, known: &[Diagnostic]) -> Vec<Finding> {
    let (graph, mut seen) = (probe.graph, HashSet::new());
    let mut conflicts: Vec<Conflict<'_>> = Vec::new();
    for id in graph.reachable().take_while(|_| probe.has_fuel()) {
        let node = &graph[id];
        let ways: Vec<_> = match node.op {
            _ if node.is_cyclic => continue,
            Op::Loop => vec![(&node.children[..], None)],
            Op::Choice => (1..node.children.len()).map(|at| (&node.children[..at], Some(node.children[at]))).collect(),
            Op::Call if graph[node.children[0]].is_cyclic => vec![(&node.children[..], Some(id))],
            _ => continue,
        };
        for (rivals, intended) in ways.into_iter().take_while(|_| probe.has_fuel()) {
            let conflict = Conflict { node: id, rivals, intended };
            // The uses of a rule with parameters are alike, unless their arguments are right here.
            if !probe.contested(&conflict).is_empty() && seen.insert(probe.spans(&conflict)) {
                conflicts.extend(Some(conflict).filter(|conflict| !probe.is_known(conflict, known)));
            }
        }
    }
    let examine = |(index, conflict): (usize, &Conflict<'_>)| {
        let steps = (probe.fuel.get() / (conflicts.len() - index)).clamp(STEPS.start, STEPS.end);
        let (path, mut tried) =
            (Path::new(conflict.node, conflict.intended, probe.contested(conflict)), HashSet::new());
        probe.search(path, steps, |path| probe.judge(conflict, path, &mut tried))
    };
    // One warning is enough for a cycle, whichever of its rules is called.
    let mut stalled = HashSet::new();
    let is_new = |(conflict, finding): &(&Conflict<'_>, Finding)| {
        finding.warning.code != "stalled-recursion"
            || stalled.insert(probe.facts.cycles.of[graph[conflict.rivals[0]].rule])
    };
    let mut found: Vec<_> = conflicts.iter().enumerate().filter_map(|one| Some((one.1, examine(one)?))).collect();
    found.sort_by_key(|(_, finding)| finding.program.len());
    let mut findings: Vec<Finding> = found.into_iter().filter(is_new).map(|(_, finding)| finding).collect();
    // A cycle of left recursion is blamed only where nothing in it explains the same program.
    findings.sort_by_key(|finding| (finding.warning.code == "stalled-recursion", finding.program.len()));
    let mut programs = HashSet::new();
    findings.retain(|finding| programs.insert(finding.program.clone()));
    findings
}

impl Probe<'_> {
    /// The terminals with which both ways can begin.
    fn contested(&self, conflict: &Conflict<'_>) -> Set {
        self.spend(conflict.rivals.len());
        let firsts = conflict.rivals.iter().map(|&rival| &self.graph[rival].start.first);
        let rivals = firsts.fold(Set::default(), |all, first| all.or(first));
        let follow = &self.follow[conflict.node.index()];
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

    /// Whether another pass has said that the intended way is never taken.
    fn is_known(&self, conflict: &Conflict<'_>, known: &[Diagnostic]) -> bool {
        let (node, facts) = (&self.graph[conflict.node], self.facts);
        let own = &conflict.intended.map_or(node, |intended| &self.graph[intended]).span;
        let meets = |span: &Span| span.start < own.end && own.start < span.end;
        known.iter().any(|warning| match (warning.code, &node.op) {
            ("hidden-alternative" | "late-recursion", Op::Choice) => meets(&warning.span),
            ("greedy-loop", Op::Loop) => warning.notes.iter().any(|note| meets(&note.span)),
            ("hidden-alternative" | "late-recursion", Op::Call) => (0..facts.model.rules.len()).any(|rule| {
                facts.reenters(self.graph[node.children[0]].rule, rule)
                    && facts.model.declaration(rule).is_some_and(|rule| rule.span.contains(&warning.span.start))
            }),
            _ => false,
        })
    }

    /// Runs the rivals on the words of a path. They say what to derive next, and when to try a whole program.
    fn judge(&self, conflict: &Conflict<'_>, path: &Path, tried: &mut HashSet<Vec<Word>>) -> Verdict<Finding> {
        let run = |matcher: &mut Matcher<'_>| {
            let outcome = matcher.first_of(conflict.rivals, matcher.front()).map(|(_, outcome)| outcome);
            (outcome, std::mem::take(&mut matcher.wanted), matcher.opener)
        };
        let Some((outcome, wanted, opener)) = self.matching(&path.words, run) else { return Verdict::Drop };
        // The same token of the same rule, one level out. The inner one is meant to win, as with a dangling `else`.
        let (graph, is_first) = (self.graph, path.own == Some(0) && path.words.len() == 1);
        let is_same_token = opener.is_some_and(|opener| graph[opener].span == graph[path.words[0].site].span);
        let is_nested = path.ending != conflict.node && graph[path.ending].rule == graph[conflict.node].rule;
        if is_first && is_same_token && is_nested {
            return Verdict::Drop;
        }
        let is_cycle = conflict.intended == Some(conflict.node);
        let left = if let Some(Outcome::Matched(left)) = outcome { Some(left) } else { None };
        if (left.is_some() || is_cycle)
            && let Some(program) = path.finish(self).filter(|program| tried.insert(program.words.clone()))
            && let Some(finding) = self.examine(conflict, &program)
        {
            return Verdict::Found(finding);
        }
        let any = || self.stock.speller.writable.clone();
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
    }

    fn examine(&self, conflict: &Conflict<'_>, program: &Program) -> Option<Finding> {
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
        let spelling = Some(self.spell(words)).filter(|spelling| spelling.clashes.is_empty())?;
        let &Conflict { node, intended, .. } = conflict;
        let case = Case { trap, node, intended, rival, program, taken: own.start..words.len() - reached, spelling };
        (self.accepts(&case.spelling.text) == (trap == Trap::Misread)).then(|| self.word(case))?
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
