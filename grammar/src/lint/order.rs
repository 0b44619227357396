//! The traps of never going back: an alternative behind one that always wins, and an item behind a loop that
//! leaves nothing for it.

use felys_compile::rules::{Expr, Form, Set};
use felys_peg::Diagnostic;

use super::cover::Cover;
use super::examples::Sentence;
use super::{Facts, each_sequence, edits, flatten};

/// How many calls deep a loop at the end of an item is looked for.
const CALLS: usize = 8;

pub(super) fn find(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let cover = Cover::new(facts);
    let mut warnings = Vec::new();
    for (rule, body) in facts.bodies.iter().enumerate() {
        let (check, before) = (Check { facts, cover: &cover, rule }, warnings.len());
        for rivals in check.rivals() {
            warnings.extend(check.hidden(&rivals));
        }
        each_sequence(body, &mut |_, _, items| {
            warnings.extend(check.starved(items));
            for item in items {
                // An option is a choice too, whose parts have its own span.
                if matches!(&item.form, Form::Choice(parts) if parts.last().is_some_and(|last| last.span != item.span))
                {
                    warnings.extend(check.hidden(&item.children().collect::<Vec<_>>()));
                }
            }
        });
        if let Some([first, .., last] | [first @ last]) = facts.model.instances.get(rule).map(|one| &one.arguments[..])
        {
            for warning in &mut warnings[before..] {
                *warning = warning
                    .clone()
                    .with_note(first.span.start..last.span.end.max(first.span.end), "with these arguments");
            }
        }
    }
    warnings
}

struct Check<'a> {
    facts: &'a Facts<'a>,
    cover: &'a Cover<'a>,
    rule: usize,
}

impl<'a> Check<'a> {
    /// The top-level alternatives, in groups that are always tried in order. In a precedence rule those that
    /// extend an operand compete only within a level, as a looser one is not always tried.
    fn rivals(&self) -> Vec<Vec<&'a Expr>> {
        let rule = &self.facts.model.rules[self.rule];
        let mut groups = indexmap::IndexMap::<_, Vec<_>>::new();
        for (written, expr) in rule.alternatives.iter().zip(self.facts.alternatives(self.rule)) {
            let extends = rule.precedence && written.operator(self.rule).opening.is_some();
            groups.entry(extends.then_some(written.level)).or_default().push(expr);
        }
        groups.into_values().collect()
    }

    fn hidden(&self, alternatives: &[&'a Expr]) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let (mut tried, mut taken) = (Set::default(), Set::default());
        // The earlier alternatives that are not hidden, each with where it is viable and where it is sure.
        let mut earlier: Vec<(&Expr, Set, Set)> = Vec::new();
        for &later in alternatives {
            let next = self.cover.viable(&[later]);
            let Some(lead) = next.iter().next() else { continue };
            let mut winners: Vec<&Expr> = Vec::new();
            if next.is_subset(&taken) {
                let sharing = earlier.iter().filter(|(_, _, sure)| !sure.and(&next).is_empty());
                winners.extend(sharing.map(|&(winner, ..)| winner).take(3));
            } else if next.is_subset(&tried) {
                let candidates = earlier.iter().take_while(|_| self.cover.has_fuel());
                let mut candidates =
                    candidates.filter(|(_, viable, _)| viable.contains(lead)).map(|&(first, ..)| first);
                winners.extend(candidates.find(|first| self.cover.covers(self.rule, &[first], &[later])));
            }
            if winners.is_empty() {
                let sure = self.cover.sure(self.rule, &[later]);
                (tried, taken) = (tried.or(&next), taken.or(&sure));
                earlier.push((later, next, sure));
            } else {
                warnings.push(self.hidden_warning(later, &winners));
            }
        }
        warnings
    }

    fn hidden_warning(&self, later: &Expr, winners: &[&Expr]) -> Diagnostic {
        let examples = &self.facts.examples;
        let mut message = "this alternative is never taken: an earlier one always wins".to_owned();
        message.extend(examples.of([later]).map(|input| format!(", as on {}", examples.show(&input))));
        let has_required = |expr: &Expr| flatten([expr]).iter().any(|item| matches!(item.form, Form::Required(..)));
        // To swap two that hide each other would cure nothing.
        let is_mutual = winners[0] == later || self.cover.covers(self.rule, &[later], &winners[..1]);
        let (note, help) = match winners[0] {
            first if first == later => ("this is the same", "remove one of the two"),
            _ if is_mutual => ("this matches first", "in either order the first hides the second: remove this one"),
            first if self.cover.sure(self.rule, &[first]) == self.facts.analysis.all => {
                ("this never fails", "an alternative that cannot fail goes last")
            }
            first if has_required(first) => (
                "this matches first, or raises an error",
                "once `[…]` is reached no other alternative is tried: put this one first, or require less",
            ),
            _ => (
                "this matches first",
                "a choice takes its first match and never comes back: put the longer alternative first",
            ),
        };
        let warning = Diagnostic::warning("hidden-alternative", message, later.span.clone());
        let mut warning = warning.with_label("never taken").with_help(help);
        warning.fix = edits::move_before(self.facts.model, std::slice::from_ref(&later.span), &winners[0].span)
            .filter(|_| !is_mutual);
        winners.iter().fold(warning, |warning, winner| warning.with_note(winner.span.clone(), note))
    }

    /// The loop that an item always ends in.
    fn final_loop(&self, mut item: &'a Expr) -> Option<&'a Expr> {
        for _ in 0..CALLS {
            item = match &item.form {
                Form::Star(_) | Form::Plus(..) => return Some(item),
                Form::Required(inner, _) => flatten([&**inner]).pop()?,
                Form::Call(rule, _) if !self.facts.cycles.cyclic[*rule] => match self.facts.alternatives(*rule) {
                    [only] => flatten([only]).pop()?,
                    _ => return None,
                },
                _ => return None,
            };
        }
        None
    }

    /// A loop stops only where its body fails, so what that body covers cannot come next.
    fn starved(&self, items: &[&'a Expr]) -> Option<Diagnostic> {
        (1..items.len()).take_while(|_| self.cover.has_fuel()).find_map(|index| {
            let repeat = self.final_loop(items[index - 1])?;
            let mut body: Vec<&Expr> = repeat.children().collect();
            body.reverse();
            let mut rest = items[index..].to_vec();
            if let Form::Required(inner, _) = &rest[0].form {
                rest[0] = inner;
            }
            if !self.cover.covers(self.rule, &body, &rest) || self.cover.viable(&rest).is_empty() {
                return None;
            }
            let examples = &self.facts.examples;
            let once = examples.of(body).filter(|_| matches!(repeat.form, Form::Star(_))).unwrap_or_default();
            let input = Sentence::join([examples.of(items[..index].iter().copied()), Some(once), examples.of(rest)]);
            let mut message = "this never matches: the loop before it leaves nothing for it".to_owned();
            message.extend(input.map(|input| format!(", as on {}", examples.show(&input))));
            let warning = Diagnostic::warning("greedy-loop", message, items[index].span.clone())
                .with_label("never matches")
                .with_note(repeat.span.clone(), "this takes all it can, and gives nothing back")
                .with_help("write `x+` for `x* x`, and stop a loop early with a lookahead, as in `(!end x)* end`");
            Some(warning)
        })
    }
}
