//! Turns the traps of the rules into warnings, once the real parser has fallen into them.

use std::collections::{BTreeSet, HashSet};

use felys_compile::rules::Set;
use felys_notation::syntax::ast::{Form, Span};
use felys_peg::Diagnostic;
use indexmap::IndexMap;

use super::wording::Spelt;
use super::{Probe, shown};
use crate::lint::bnf::{Case, Conflict, Program, Trap};
use crate::lint::{Finding, edits};
use crate::sample::{Matcher, NodeId, Op, Outcome};

/// The steps for showing that a hidden alternative would change no tree.
const STEPS: usize = 20_000;

/// A trap at a place that is `known` gives that finding its program. One that is known and does no harm is dropped.
pub(super) fn find(probe: &Probe<'_>, known: &mut Vec<Finding>) -> Vec<Finding> {
    let conflicts = probe.conflicts();
    let confirm = |case: &Case<'_>| {
        let spelling = Some(probe.spell(&case.program.words)).filter(|spelling| spelling.clashes.is_empty())?;
        (probe.accepts(&spelling.text) == (case.trap == Trap::Misread)).then_some(())?;
        let warning = probe.word(&Spelt { case, spelling: &spelling })?;
        let words = (case.trap != Trap::Misread).then(|| case.program.words.clone());
        let cycle = (case.trap == Trap::Stalled).then(|| probe.facts.cycles.of[probe.graph[case.rival].rule]);
        Some((Finding { words, ..Finding::new(warning, spelling.text) }, probe.known_at(case.conflict, known), cycle))
    };
    let mut found = probe.traps(&conflicts, confirm);
    // A cycle of left recursion is blamed once, and only where nothing in it explains the same program.
    found.sort_by_key(|(finding, _, cycle)| (cycle.is_some(), finding.program_length()));
    let (mut findings, mut programs, mut cycles) = (Vec::new(), HashSet::new(), HashSet::new());
    for (finding, same, cycle) in found {
        let is_new = cycle.is_none_or(|cycle| cycles.insert(cycle)) && programs.insert(finding.program.clone());
        match same.map(|index| &mut known[index]) {
            Some(same) if same.words.is_none() && finding.words.is_some() => adopt(same, finding, cycle.is_some()),
            None if is_new => findings.push(finding),
            _ => {}
        }
    }

    let redundant = conflicts.iter().filter_map(|conflict| {
        let index = probe.known_at(conflict, known).filter(|&index| known[index].program.is_none())?;
        probe.is_redundant(conflict, &known[index].warning).then_some(index)
    });
    BTreeSet::from_iter(redundant).into_iter().rev().for_each(|index| _ = known.remove(index));
    findings
}

/// Gives a finding of another pass the program of a trap at the same place.
fn adopt(known: &mut Finding, trap: Finding, is_in_cycle: bool) {
    let warning = &mut known.warning;
    if warning.code == "hidden-alternative" && !is_in_cycle {
        // With no proposal the two hide each other, which is not the point if the text is lost.
        if std::mem::take(&mut known.proposals).is_empty() {
            let program = shown(trap.program.as_deref().unwrap_or_default());
            warning.message = format!("{program} is rejected: this alternative is never taken, as an earlier one wins");
            warning.help = trap.warning.help;
        }
    }
    (known.program, known.words) = (trap.program, trap.words);
}

/// Finds `&x` where nothing that can follow it begins as `x` does.
pub(super) fn dead_lookaheads(probe: &Probe<'_>) -> Vec<Finding> {
    let (graph, model) = (probe.graph, probe.model);
    // What follows a rule inside a lookahead is not known, and a contextual token can stand where another does.
    let mut pending = Vec::from_iter(graph.ids().filter(|&id| graph[id].is_lookahead()));
    let mut is_looked_at = HashSet::new();
    while let Some(id) = pending.pop() {
        pending.extend(graph[id].children.iter().filter(|&&child| is_looked_at.insert(child)));
    }
    let is_scanned =
        |set: &Set| set.iter().all(|one| !model.kinds[one].contextual && model.kinds[one].border.is_none());

    let mut is_dead = IndexMap::new();
    for id in graph.reachable().filter(|&id| graph[id].op == Op::Ahead) {
        let (start, follow) = (&graph[graph[id].children[0]].start, probe.follow(id));
        let is_known = !is_looked_at.contains(&id) && !start.is_nullable && is_scanned(&start.first.or(follow));
        *is_dead.entry(&graph[id].span).or_insert(true) &= is_known && start.first.and(follow).is_empty();
    }
    let warning = |(span, _): (&Span, bool)| {
        let message = "no text that passes this lookahead is accepted: no rule takes what it asks for";
        let warning = Diagnostic::warning("dead-lookahead", message, span.clone())
            .with_label("this takes no token, and what comes next cannot begin with it");
        warning.with_help("leave out the `&` to take the token, or write an item after it that does").into()
    };
    is_dead.into_iter().filter(|&(_, is_dead)| is_dead).map(warning).collect()
}

impl Probe<'_> {
    /// The finding of another pass which says that the intended way is never taken.
    fn known_at(&self, conflict: &Conflict<'_>, known: &[Finding]) -> Option<usize> {
        let (node, facts) = (&self.graph[conflict.node], self.facts);
        let own = &conflict.intended.map_or(node, |intended| &self.graph[intended]).span;
        let meets = |span: &Span| span.start < own.end && own.start < span.end;
        known.iter().position(|Finding { warning, .. }| match (warning.code, &node.op) {
            ("hidden-alternative" | "late-recursion", Op::Choice) => meets(&warning.span),
            ("greedy-loop", Op::Loop) => warning.notes.iter().any(|note| meets(&note.span)),
            ("hidden-alternative" | "late-recursion", Op::Call) => (0..facts.model.rules.len()).any(|rule| {
                facts.reenters(self.graph[node.children[0]].rule, rule)
                    && facts.model.declaration(rule).is_some_and(|rule| rule.span.contains(&warning.span.start))
            }),
            _ => false,
        })
    }

    /// Whether the alternatives that hide the intended one give its texts the trees that it would. A copy still gets its
    /// warning, since it was likely meant to differ.
    fn is_redundant(&self, conflict: &Conflict<'_>, warning: &Diagnostic) -> bool {
        let text = |span: &Span| self.model.document.text(span);
        let is_alike = |winner: &Span| text(winner) != text(&warning.span) && self.yields_alike(winner, &warning.span);
        let is_hidden =
            |&one: &NodeId| warning.code == "hidden-alternative" && edits::holds(&warning.span, &self.extent(one));
        if conflict.intended.filter(is_hidden).is_none() || !warning.notes.iter().all(|note| is_alike(&note.span)) {
            return false;
        }
        let mut has_case = false;
        let ends_elsewhere = |Program { words, own, .. }: &Program| {
            has_case = true;
            let run = |matcher: &mut Matcher<'_>| matcher.first_of(conflict.rivals, words.len() - own.start);
            let outcome = self.matching(words, run).flatten().map(|(_, outcome)| outcome);
            (outcome != Some(Outcome::Matched(words.len() - own.end))).then_some(())
        };
        self.explore(conflict, STEPS, ends_elsewhere).is_none() && has_case
    }

    /// Whether two parts of a rule make the same kind of node, and name the same rules and fields.
    fn yields_alike(&self, one: &Span, other: &Span) -> bool {
        let model = self.model;
        let yields = |span: &Span| {
            let (declaration, alternative) = edits::alternative_at(model, span)?;
            let is_rule = |name: &str| {
                model.names.get(name).is_none_or(|&id| model.document.declarations[id].as_rule().is_some())
            };
            let mut names = BTreeSet::new();
            alternative.term.each(&mut |term| match &term.form {
                Form::Field(name, _) if edits::holds(span, &term.span) => _ = names.insert((true, &name.text)),
                Form::Name(name, _) if edits::holds(span, &term.span) && is_rule(&name.text) => {
                    names.insert((false, &name.text));
                }
                _ => {}
            });
            let passes = !names.is_empty() && alternative.term.items().iter().all(|item| item.as_name().is_some());
            Some((&declaration.node_kind(alternative).text, passes && alternative.term.items().len() == 1, names))
        };
        yields(one).is_some_and(|one| Some(one) == yields(other))
    }
}
