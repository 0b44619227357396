//! Turns left recursion through several rules into that of one rule, which then becomes a loop.
//!
//! ```text
//! expr: call / atom ;                 expr: expr '(' ')' #call / atom ;
//! call: expr '(' ')' ;       into     call: copy '(' ')' ;
//!                                     copy: call / atom ;
//! ```
//!
//! Where `expr`, the *head* of the cycle, is called first, only its seed is ever read, so `call` may as well be written
//! in place. Where `call` is called first its own seed matters, so it goes on using the head as that was written.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use felys_tables::ids::{FieldId, RuleId};

use crate::rules::{Alternative, Components, Emptiness, Expr, Form, Rule};

/// The rules, with the copies after them, and for each of all these the rule that it comes from.
pub(super) fn unfold(rules: &[Rule]) -> (Cow<'_, [Rule]>, Vec<RuleId>) {
    let (emptiness, cycles) = Emptiness::with_cycles(rules);
    let search = Search { rules, cycles, emptiness };
    let mut heads = BTreeMap::new();
    for rule in (0..rules.len()).filter(|&rule| search.cycles.cyclic[rule]) {
        let cycle = search.cycles.of[rule];
        if !heads.contains_key(&cycle) {
            heads.extend(search.unfolded(rule).map(|unfolded| (cycle, (rule, unfolded))));
        }
    }

    let (mut rules, mut origins) = (Cow::Borrowed(rules), Vec::from_iter((0..rules.len()).map(RuleId::new)));
    for (head, Unfolded { alternatives, members }) in heads.into_values() {
        let (rules, copy) = (rules.to_mut(), origins.len());
        rules.push(rules[head].clone());
        origins.push(RuleId::new(head));
        rules[head].alternatives = alternatives;
        for member in members.into_iter().chain([copy]) {
            rules[member].alternatives.iter_mut().for_each(|it| retarget_opening(&mut it.expr, head, copy));
        }
    }
    (rules, origins)
}

fn retarget_opening(expr: &mut Expr, from: usize, to: usize) {
    match &mut expr.form {
        Form::Call(callee, _) if *callee == from => *callee = to,
        Form::Sequence(items) => items.iter_mut().take(1).for_each(|first| retarget_opening(first, from, to)),
        _ => {}
    }
}

#[derive(Default)]
struct Unfolded {
    alternatives: Vec<Alternative>,
    /// The rules that were written in place.
    members: BTreeSet<usize>,
}

struct Search<'a> {
    rules: &'a [Rule],
    emptiness: Emptiness,
    cycles: Components,
}

impl Search<'_> {
    /// `None` unless the rule passes through the others of its cycle, each once, and they come back to it only by an
    /// opening operand.
    fn unfolded(&self, head: usize) -> Option<Unfolded> {
        let is_plain = |rule: &Rule| !rule.inline && !rule.precedence;
        let is_in_cycle = |rule: usize| self.cycles.of[rule] == self.cycles.of[head];
        let mut unfolded = Unfolded::default();
        let mut pending = Vec::from_iter(self.rules[head].alternatives.iter().rev());
        while let Some(alternative) = pending.pop() {
            if let [Expr { form: Form::Call(member, FieldId::NONE), .. }] = *alternative.expr.items()
                && !alternative.makes_node
                && is_in_cycle(member)
            {
                // A description is found on the stack, so its rule must stay a call unless the head's hides it.
                let is_named = self.rules[member].description.is_some() && self.rules[head].description.is_none();
                if member == head || is_named || !is_plain(&self.rules[member]) || !unfolded.members.insert(member) {
                    return None;
                }
                pending.extend(self.rules[member].alternatives.iter().rev());
                continue;
            }
            let reentries = self.emptiness.left_calls(alternative.expr.items());
            let reentries = reentries.iter().filter(|&&(callee, _)| is_in_cycle(callee)).count();
            if reentries != usize::from(alternative.operator(head).opening.is_some()) {
                return None;
            }
            unfolded.alternatives.push(alternative.clone());
        }
        (is_plain(&self.rules[head]) && !unfolded.members.is_empty()).then_some(unfolded)
    }
}
