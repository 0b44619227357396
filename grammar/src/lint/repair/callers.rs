//! Cures a rule for just one of its uses, which passes it a lookahead as an argument.
//!
//! In `path '.' NAME '('`, the rule `path` must leave the last name, and elsewhere it must not. So the rule becomes
//! `peg path<After_path = yes>: NAME ('.' NAME After_path)* ;`, and that use becomes `path<&'.'>`.

use std::collections::HashSet;

use felys_notation::syntax::ast::{self, Declaration, Form, Span, Term};
use felys_peg::{Edit, Fix};

use super::followers::LONGEST;
use crate::lint::bnf::{Bnf, Cause};
use crate::lint::edits::{self, Side};
use crate::sample::{NodeId, Word};

/// The most proposals for one cause.
const PROPOSALS: usize = 2;
/// How the names of the parameters begin. A rule that has others gets none.
const PREFIX: &str = "After_";

impl Bnf<'_> {
    /// The proposals, with the nearest use first.
    pub(super) fn for_callers(&self, cause: &Cause, words: &[Word]) -> impl Iterator<Item = Fix> {
        let reached = cause.reached.filter(|_| cause.intended != Some(cause.node));
        let proposal = move |count: usize| {
            let calls = &cause.callers[..count];
            let guards = self.exact_guards(cause, calls, &words[reached?..]);
            self.passing(cause.rival, calls, guards.first()?)
        };
        (1..=cause.callers.len()).filter_map(proposal).take(PROPOSALS)
    }

    /// Makes the last of the calls pass a lookahead, by way of the others, to just after the rival.
    fn passing(&self, rival: NodeId, calls: &[NodeId], guard: &str) -> Option<Fix> {
        let (model, graph, document) = (self.model, self.graph, &self.model.document);
        let callee = |&call: &NodeId| model.declaration(graph[graph[call].children[0]].rule);
        let chain = calls.iter().map(callee).collect::<Option<Vec<_>>>()?;
        // An argument is handed on to each rule with a parameter of its name, so the name is the rule's own.
        let parameter = &*format!("{PREFIX}{}", chain[0].name.text);
        let has = |rule: &Declaration, name: &str| parameters(rule).iter().any(|own| own.text == name);
        let has_it = |rule: &Declaration| has(rule, parameter);
        let gaining: HashSet<&str> = chain.iter().filter(|rule| !has_it(rule)).map(|rule| &*rule.name.text).collect();
        let is_free = chain.iter().flat_map(|rule| parameters(rule)).all(|own| own.text.starts_with(PREFIX));
        let is_simple = HashSet::<&str>::from_iter(chain.iter().map(|rule| &*rule.name.text)).len() == chain.len();
        (is_free && is_simple && !model.names.contains_key(parameter) && !model.names.contains_key("yes"))
            .then_some(())?;

        let (mut edits, place) = (Vec::new(), self.extent(rival));
        let after = |span: &Span, text: String| Edit::new(span.end..span.end, text);
        let rest = document.text(&(place.end..chain[0].span.end));
        if !document.text(&place).contains(parameter) && !rest.trim_start().starts_with(parameter) {
            edits.extend(self.guarded(rival, Side::After, parameter)?.edits);
        }
        let has_or_gains = |rule: &Declaration| has_it(rule) || gaining.contains(&*rule.name.text);
        for rule in &document.declarations {
            let gains = gaining.contains(&*rule.name.text);
            edits.extend(gains.then(|| match rule.as_rule().and_then(|rule| rule.defaults.last()) {
                Some(last) => after(&last.span, format!(", {parameter} = yes")),
                None => after(&rule.name.span, format!("<{parameter} = yes>")),
            }));
            let has_call = calls.iter().any(|&call| edits::holds(&rule.span, &graph[call].span));
            for term in (has_or_gains(rule) || has_call).then(|| inner_uses(rule)).into_iter().flatten() {
                let Form::Name(name, given) = &term.form else { continue };
                let used = model.names.get(&name.text).map(|&id| &document.declarations[id]);
                let Some(used) = used.filter(|used| has_or_gains(used)) else { continue };
                let new = match calls.iter().position(|&call| graph[call].span == term.span) {
                    Some(index) if index + 1 == calls.len() => guard,
                    Some(_) if given.is_empty() => continue,
                    Some(_) => parameter,
                    // Any other use must not come to be handed the argument.
                    None if given.is_empty() && has_or_gains(rule) && (gains || !has_it(used)) => "yes",
                    None => continue,
                };
                // The arguments as they are now, whether they are written, handed on or left to their defaults.
                let mut arguments = Vec::from_iter(parameters(used).iter().enumerate().map(|(index, own)| {
                    let handed_on = (given.is_empty() && has(rule, &own.text)).then_some(&*own.text);
                    given.get(index).map(|given| document.text(&given.span)).or(handed_on).unwrap_or("yes").to_owned()
                }));
                match parameters(used).iter().position(|own| own.text == parameter).map(|index| &mut arguments[index]) {
                    Some(old) if old.contains(new) => continue,
                    Some(old) if old == "yes" => *old = new.to_owned(),
                    Some(old) => *old = Some(format!("{old} {new}")).filter(|both| both.len() <= LONGEST)?,
                    None => arguments.push(new.to_owned()),
                }
                edits.push(Edit::new(name.span.end..term.span.end, format!("<{}>", arguments.join(", "))));
            }
        }
        // An argument goes before a lookahead that is written at the same place.
        edits.reverse();
        let (own, outer) = (&chain[0].name.text, &chain[chain.len() - 1].name.text);
        let message = format!(
            "give `{own}` a parameter to stand after {}, and write `{outer}<{guard}>`",
            edits::shown(model, &place)
        );
        Some(Fix::new(message, edits))
    }
}

fn parameters(declaration: &Declaration) -> &[ast::Word] {
    declaration.as_rule().map_or(&[], |rule| &rule.parameters)
}

/// The names that a rule uses, but for its own at the ends of its alternatives, which must keep its arguments.
fn inner_uses(declaration: &Declaration) -> Vec<&Term> {
    let mut uses = Vec::new();
    for alternative in declaration.as_rule().into_iter().flat_map(|rule| &rule.alternatives) {
        let (items, [opens, _]) = (alternative.term.items(), edits::operands(declaration, alternative));
        let is_own = |term: &Term| term.as_name().is_some_and(|name| name.text == declaration.name.text);
        for (index, item) in items.iter().enumerate() {
            item.each(&mut |term| {
                let is_at_end = index == 0 && opens || index + 1 == items.len() && ends_with(item, term);
                uses.extend((matches!(term.form, Form::Name(..)) && !(is_at_end && is_own(term))).then_some(term));
            });
        }
    }
    uses
}

/// Whether a term can be the last thing that another takes.
fn ends_with(outer: &Term, inner: &Term) -> bool {
    let is_lookahead = |term: &&Term| matches!(term.form, Form::Ahead(_) | Form::Not(_));
    match &outer.form {
        _ if std::ptr::eq(outer, inner) => true,
        Form::Sequence(items) => {
            items.iter().rfind(|item| !is_lookahead(item)).is_some_and(|last| ends_with(last, inner))
        }
        Form::Ahead(_) | Form::Not(_) | Form::Name(..) => false,
        _ => outer.children().iter().any(|child| ends_with(child, inner)),
    }
}
