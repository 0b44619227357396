//! Puts what went wrong at a conflict into words.

use std::ops::Range;

use felys_diagnostic::quote;
use felys_notation::syntax::ast::Span;
use felys_peg::{Diagnostic, Fix};

use super::{Probe, shown};
use crate::lint::bnf::{Case, Program, Trap};
use crate::lint::edits::{self, Side};
use crate::sample::{Op, Spelling};

/// A case with its text.
pub(super) struct Spelt<'a> {
    pub case: &'a Case<'a>,
    pub spelling: &'a Spelling,
}

impl Spelt<'_> {
    fn text(&self, words: Range<usize>) -> String {
        let spans = &self.spelling.spans[words];
        quote(spans.first().zip(spans.last()).map_or("", |(first, last)| &self.spelling.text[first.start..last.end]))
    }
}

impl Probe<'_> {
    /// `None` if the warning is allowed, at its own place or at that of the rival.
    pub(super) fn word(&self, spelt @ Spelt { case, .. }: &Spelt<'_>) -> Option<Diagnostic> {
        let warning = match case.trap {
            Trap::Greedy => self.greedy(spelt),
            Trap::Early => self.early(spelt)?,
            Trap::Stalled => self.stalled(spelt),
            Trap::Misread => self.misread(spelt),
        };
        let is_allowed = |span: &Span| self.facts.allows(warning.code, span);
        let is_wanted = !is_allowed(&warning.span) && !is_allowed(&self.graph[case.rival].span);
        is_wanted.then_some(warning)
    }

    fn greedy(&self, spelt @ Spelt { case, spelling }: &Spelt<'_>) -> Diagnostic {
        let Program { words, own, ending, .. } = case.program;
        let (item, rival) = (&self.graph[*ending].span, &self.graph[case.rival].span);
        let surplus = spelt.text(own.end..case.taken.end);
        let message = format!(
            "{} is rejected: {} takes {surplus}, which belongs to what follows",
            shown(&spelling.text),
            quote(self.facts.model.document.text(item))
        );
        let mut warning = Diagnostic::warning("greedy-item", message, item.clone())
            .with_label("this takes all it can, and gives nothing back");
        if rival != item && case.conflict.intended != Some(case.conflict.node) {
            warning = warning.with_note(rival.clone(), format!("{surplus} is taken here"));
        }
        let needed = spelt.text(own.end..own.end + 1);
        warning = warning.with_note(self.graph[words[own.end].site].span.clone(), format!("so this gets no {needed}"));

        let (rule, document) = (&self.model.rules[self.graph[case.rival].rule], &self.model.document);
        warning.with_help(match rule.precedence && document.text(item) == rule.name {
            true => format!(
                "only the operand that ends an alternative has a level: move the operators that are tighter than \
                 {needed} to a rule of their own, with the operands, and name that rule here"
            ),
            false => {
                format!("write a narrower rule here, which cannot go on with {needed}, or put a token between the two")
            }
        })
    }

    fn early(&self, spelt @ Spelt { case, spelling }: &Spelt<'_>) -> Option<Diagnostic> {
        let (rival, intended) = (&self.graph[case.rival].span, &self.graph[case.conflict.intended?].span);
        let message = format!(
            "{} is rejected: an earlier alternative matches just {} of {}",
            shown(&spelling.text),
            spelt.text(case.taken.clone()),
            spelt.text(case.program.own.clone())
        );
        let warning = Diagnostic::warning("early-match", message, intended.clone())
            .with_label("this would match all of it, and is not tried")
            .with_note(rival.clone(), "this matches first")
            .with_help("a choice takes its first match and never comes back: put the longer alternative first");
        Some(warning)
    }

    fn stalled(&self, spelt @ Spelt { case, spelling }: &Spelt<'_>) -> Diagnostic {
        let rule = &self.facts.model.rules[self.graph[case.rival].rule];
        let outcome = match case.taken.is_empty() {
            true => "fails on".to_owned(),
            false => format!("stops after {} of", spelt.text(case.taken.clone())),
        };
        let (program, own) = (shown(&spelling.text), spelt.text(case.program.own.clone()));
        let message = format!("{program} is rejected: `{}` {outcome} {own}", rule.name);
        Diagnostic::warning("stalled-recursion", message, rule.span.clone())
            .with_label("this reaches itself through other rules, and stops at the first round that gets no further")
            .with_help(
                "write the recursion in one rule, with the alternatives that begin with it first, \
                 as in `peg e: e '.' NAME / e '(' ')' / NAME ;`",
            )
    }

    fn misread(&self, spelt @ Spelt { case, spelling }: &Spelt<'_>) -> Diagnostic {
        let (start, rival) = (case.taken.start, &self.graph[case.rival]);
        let (sign, operator) = (spelt.text(start..start + 1), case.program.words[start]);
        let message = format!(
            "in {}, {sign} is read as a prefix: {} becomes an operand of its own",
            shown(&spelling.text),
            spelt.text(case.taken.clone())
        );
        let operand = if rival.op == Op::Sequence { &self.graph[rival.children[0]] } else { rival };
        let guard = format!("!{}", self.written(operator.terminal as usize));
        let warning = Diagnostic::warning("prefix-takes-infix", message, rival.span.clone())
            .with_label("this puts two operands side by side")
            .with_note(self.graph[operator.site].span.clone(), "so this is not tried");
        let help = format!("write `{guard}` before the second operand");
        match edits::guard(self.model, &operand.span, Side::Before, &guard) {
            Some(edits) => warning.with_fix(Fix::new(help, edits)),
            None => warning.with_help(help),
        }
    }
}
