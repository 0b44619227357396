//! Proposes changes to the grammar that take away a [`Cause`]: another order, or a lookahead at what can follow.
//!
//! They are only proposals. Each is tried on the grammar before it is offered.

use std::collections::HashSet;

use felys_compile::rules::Set;
use felys_notation::syntax::ast::Span;
use felys_peg::Fix;

use super::followers::{LONGEST, grouped};
use crate::lint::bnf::{Bnf, Cause, Conflict, Path, Program};
use crate::lint::edits::{self, Side};
use crate::sample::{Matcher, NodeId, Op, Outcome, Word};

/// A lookahead of all that can follow goes before the others only up to this many bytes.
const SHORT: usize = 60;
/// How many programs are sought at each place that a proposal puts at risk, in how many steps, and at how many copies of it.
const RISKED: usize = 12;
const RISK_STEPS: usize = 20_000;
const COPIES: usize = 4;

/// A change to the grammar, and where it could take programs away.
pub(super) struct Proposal {
    pub fix: Fix,
    risk: Risk,
}

enum Risk {
    /// It refuses only what no program has.
    None,
    /// In a choice, the first of these alternatives will be tried before the second.
    Overtaking(NodeId, Vec<NodeId>, Vec<NodeId>),
    /// A node will be refused where these items stand on one side of it. They begin with these terminals.
    Refusal(NodeId, Side, Vec<NodeId>, Set),
}

impl Proposal {
    /// It refuses only what no program has.
    pub fn exact(fix: Fix) -> Self {
        Self { fix, risk: Risk::None }
    }

    pub fn is_move(&self) -> bool {
        matches!(self.risk, Risk::Overtaking(..))
    }

    /// Whether each program that it puts at risk would be lost, or else get another tree.
    pub fn is_refusal(&self) -> bool {
        matches!(self.risk, Risk::Refusal(..))
    }
}

impl Bnf<'_> {
    /// The proposals for a cause in these words, the best first. With `keeps_trees`, an alternative is given no text that
    /// another has now, if a lookahead will do.
    pub(super) fn cures(&self, cause: &Cause, words: &[Word], keeps_trees: bool) -> Vec<Proposal> {
        let (moves, mut guards) = (self.moves(cause), self.guards(cause, words));
        // A label says that the kind of node matters, and a move would hand the rival's text to the other alternative.
        let takes_over = |matcher: &mut Matcher<'_>| matcher.end_of(cause.intended?, 0);
        let taken = &words[cause.meant.start..cause.reached.unwrap_or(cause.meant.start)];
        let changes_kind = (keeps_trees || edits::is_labelled(self.model, &self.extent(cause.rival)))
            && self.matching(taken, takes_over).flatten() == Some(taken.len());
        let is_early = cause.reached.is_none_or(|reached| reached <= cause.meant.end);
        let place = if is_early && !changes_kind { 0 } else { guards.len() };
        guards.splice(place..place, moves);
        guards.extend(self.in_cycle(cause, words));
        guards
    }

    /// Programs that a proposal could take away, though the parser may reject some of them as it is.
    pub(super) fn at_risk(&self, proposal: &Proposal) -> Vec<Vec<Word>> {
        let mut programs = Vec::new();
        let mut add = |program: &Program| {
            programs.push(program.words.clone());
            programs.len().is_multiple_of(RISKED).then_some(())
        };
        match &proposal.risk {
            Risk::None => {}
            Risk::Overtaking(node, rivals, victims) => victims.iter().for_each(|&victim| {
                self.explore(&Conflict { node: *node, rivals, intended: Some(victim) }, RISK_STEPS, &mut add);
            }),
            Risk::Refusal(victim, side, items, first) => {
                let run = |matcher: &mut Matcher<'_>, _: &Path| {
                    let end = items.iter().try_fold(0, |position, &item| matcher.end_of(item, position));
                    Some(end.map_or(Outcome::Failed, |end| Outcome::Matched(matcher.front() - end)))
                };
                for copy in self.copies(*victim).into_iter().take(COPIES) {
                    let start = match side {
                        Side::Before => Path::new(copy, Some(copy), first.clone()),
                        Side::After => Path::after(copy, first.clone()),
                    };
                    self.contest(start, false, RISK_STEPS, run, &mut add);
                }
            }
        }
        programs
    }

    fn moves(&self, cause: &Cause) -> Vec<Proposal> {
        let node = &self.graph[cause.node];
        let is_written = |&one: &NodeId| node.op == Op::Choice && !self.graph[one].start.first.is_empty();
        let Some(intended) = cause.intended.filter(is_written) else { return Vec::new() };
        let (model, first, last) = (self.model, self.extent(cause.rival), self.extent(intended));
        let between = Vec::from_iter(node.children.iter().copied().filter(|&one| cause.rival < one && one < intended));
        let recursive = node.children.iter().filter(|&&one| one > cause.rival && self.graph[one].is_cyclic);
        let recursive = Vec::from_iter(recursive.map(|&one| self.extent(one)));
        let up = Risk::Overtaking(cause.node, vec![intended], [&[cause.rival], &between[..]].concat());
        let down = Risk::Overtaking(cause.node, [&between[..], &[intended]].concat(), vec![cause.rival]);
        let moves = [
            (edits::move_before(model, &recursive, &first).filter(|_| recursive.len() > 1), Risk::None),
            (edits::move_before(model, std::slice::from_ref(&last), &first), up),
            (edits::move_after(model, &first, &last).filter(|_| !between.is_empty()), down),
        ];
        moves.into_iter().filter_map(|(fix, risk)| Some(Proposal { fix: fix?, risk })).collect()
    }

    fn guards(&self, cause: &Cause, words: &[Word]) -> Vec<Proposal> {
        let Some(reached) = cause.reached.filter(|_| cause.intended != Some(cause.node)) else { return Vec::new() };
        let next = words.get(reached).map(|word| word.terminal as usize);
        let exact = self.exact_guards(cause, &[], &words[reached..]);
        let (short, long): (Vec<_>, Vec<_>) = exact.into_iter().partition(|guard| guard.len() <= SHORT);
        let exact = |guards: Vec<String>| guards.into_iter().map(|guard| (Side::After, guard, Risk::None));

        // These refuse it where the other reading is likely.
        let refusal = |side: Side, items: &[NodeId], count: usize| {
            let items = items.get(..count)?;
            let written = items.iter().map(|&item| self.item(item)).collect::<Option<Vec<_>>>()?;
            let risk = Risk::Refusal(cause.rival, side, items.to_vec(), self.graph[items[0]].start.first.clone());
            Some((side, format!("!{}", grouped(&[written.join(" ")])), risk))
        };
        let refusals = (1..=cause.items_after.len().max(cause.items_meant.len())).flat_map(|count| {
            [refusal(Side::After, &cause.items_after, count), refusal(Side::Before, &cause.items_meant, count)]
        });
        let token = next.map(|next| {
            let risk = Risk::Refusal(cause.rival, Side::After, Vec::new(), Set::single(next));
            (Side::After, format!("!{}", self.written(next)), risk)
        });

        let mut seen = HashSet::new();
        let all = exact(short).chain(refusals.flatten()).chain(exact(long)).chain(token);
        all.filter(|(side, guard, _)| guard.len() <= LONGEST && seen.insert((*side, guard.clone())))
            .filter_map(|(side, guard, risk)| Some(Proposal { fix: self.guarded(cause.rival, side, &guard)?, risk }))
            .collect()
    }

    /// Where left recursion through several rules grows too far, any of its rounds may be the one to refuse.
    fn in_cycle(&self, cause: &Cause, words: &[Word]) -> Vec<Proposal> {
        let is_greedy = |&reached: &usize| cause.intended == Some(cause.node) && reached > cause.meant.end;
        let Some(next) = cause.reached.filter(is_greedy).and_then(|reached| words.get(reached)) else {
            return Vec::new();
        };
        let (graph, first) = (self.graph, &self.graph[cause.node].start.first);
        let is_round = |&id: &NodeId| {
            graph[id].op == Op::Sequence
                && graph[id].is_cyclic
                && graph[id].start.first == *first
                && self.written_parts(id).len() > 1
        };
        let proposal = |round: NodeId| {
            let fix = self.guarded(round, Side::After, &format!("!{}", self.written(next.terminal as usize)))?;
            Some(Proposal {
                fix,
                risk: Risk::Refusal(round, Side::After, Vec::new(), Set::single(next.terminal as usize)),
            })
        };
        graph.reachable().filter(is_round).filter_map(proposal).take(COPIES).collect()
    }

    /// Writes a lookahead after a node, at the tokens that can follow it.
    pub(in crate::lint) fn lookahead_after(&self, id: NodeId) -> Option<Fix> {
        let copies = self.copies(id);
        let mut ways = Vec::from_iter(self.follow_through(&copies, &[]).iter().map(|terminal| self.written(terminal)));
        ways.extend(self.ways_after(&copies, &[], &[]).is_none().then(|| "EOF".to_owned()));
        self.guarded(id, Side::After, &Some(format!("&{}", grouped(&ways))).filter(|guard| guard.len() <= LONGEST)?)
    }

    /// Writes a lookahead beside a node.
    pub(super) fn guarded(&self, id: NodeId, side: Side, guard: &str) -> Option<Fix> {
        let items = self.written_parts(id);
        let mut items =
            items.into_iter().filter(|&item| !self.graph[item].is_condition()).map(|item| self.extent(item));
        let first = items.next()?;
        let last = items.next_back().unwrap_or(first.clone());
        // The pass through `x ++ s` is `s x`.
        let place = match side {
            _ if first.start <= last.start => self.extent(id),
            Side::Before => first,
            Side::After => last,
        };
        let edits = edits::guard(self.model, &place, side, guard)?;
        let text = edits::shown(self.model, &place);
        let word = if side == Side::Before { "before" } else { "after" };
        Some(Fix::new(format!("write `{guard}` {word} {text}"), edits))
    }

    /// The items of a sequence that stand in the grammar, or else the node itself.
    fn written_parts(&self, id: NodeId) -> Vec<NodeId> {
        let node = &self.graph[id];
        match node.op {
            Op::Call if self.graph.is_helper(id) => self.written_parts(self.graph[node.children[0]].children[0]),
            Op::Sequence => node.children.iter().flat_map(|&item| self.written_parts(item)).collect(),
            Op::Finish(_) | Op::Forbid | Op::Echo(_) => Vec::new(),
            _ => vec![id],
        }
    }

    /// From the first item of a node to its last.
    pub(in crate::lint) fn extent(&self, id: NodeId) -> Span {
        // An argument is written elsewhere than the items around it.
        let spans = Vec::from_iter(self.written_parts(id).into_iter().map(|item| self.graph[item].span.clone()));
        let home = self.model.declaration(self.graph[id].rule).and_then(|rule| rule.as_rule());
        let is_home =
            |span: &&Span| home.is_some_and(|rule| rule.alternatives.iter().any(|it| edits::holds(&it.span, span)));
        let spans = spans.iter().filter(is_home).cloned();
        let hull = spans.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end));
        edits::balanced(self.model, hull.unwrap_or_else(|| self.graph[id].span.clone()))
    }
}
