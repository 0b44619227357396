//! Puts what went wrong at a conflict into words, with its cure.

use std::ops::Range;

use felys_diagnostic::quote;
use felys_notation::syntax::ast::Span;
use felys_peg::{Diagnostic, Fix};

use super::search::Program;
use super::{Finding, Probe, shown};
use crate::lint::fixes;
use crate::sample::{NodeId, Op, Spelling};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trap {
    /// The parser takes more than was meant.
    Greedy,
    /// An earlier alternative matches the start of what was meant.
    Early,
    /// Left recursion through several rules ends too soon.
    Stalled,
    /// The program is accepted, with an infix operator read as a prefix.
    Misread,
}

pub(super) struct Case<'a> {
    pub trap: Trap,
    /// The decision at which the parser went the other way.
    pub node: NodeId,
    /// What was meant there, unless that is to leave a loop.
    pub intended: Option<NodeId>,
    /// What the parser matched in place of what was meant.
    pub rival: NodeId,
    pub program: &'a Program,
    /// The words that the rival took.
    pub taken: Range<usize>,
    pub spelling: Spelling,
}

impl Case<'_> {
    fn text(&self, words: Range<usize>) -> String {
        let spans = &self.spelling.spans[words];
        quote(spans.first().zip(spans.last()).map_or("", |(first, last)| &self.spelling.text[first.start..last.end]))
    }
}

impl Probe<'_> {
    /// `None` if the warning is allowed, at its own place or at that of the rival.
    pub(super) fn word(&self, case: Case<'_>) -> Option<Finding> {
        let warning = match case.trap {
            Trap::Greedy => self.greedy(&case),
            Trap::Early => self.early(&case)?,
            Trap::Stalled => self.stalled(&case),
            Trap::Misread => self.misread(&case),
        };
        let is_allowed = |span: &Span| self.facts.allows(warning.code, span);
        let is_wanted = !is_allowed(&warning.span) && !is_allowed(&self.graph[case.rival].span);
        is_wanted.then_some(Finding { warning, program: case.spelling.text })
    }

    fn greedy(&self, case: &Case<'_>) -> Diagnostic {
        let Program { words, own, ending, .. } = case.program;
        let (item, rival) = (&self.graph[*ending].span, &self.graph[case.rival].span);
        let surplus = case.text(own.end..case.taken.end);
        let message = format!(
            "{} is rejected: {} takes {surplus}, which belongs to what follows",
            shown(&case.spelling.text),
            quote(self.facts.model.document.text(item))
        );
        let mut warning = Diagnostic::warning("greedy-item", message, item.clone())
            .with_label("this takes all it can, and gives nothing back");
        if rival != item && case.intended != Some(case.node) {
            warning = warning.with_note(rival.clone(), format!("{surplus} is taken here"));
        }
        let needed = case.text(own.end..own.end + 1);
        warning = warning.with_note(self.graph[words[own.end].site].span.clone(), format!("so this gets no {needed}"));

        // A token that can never follow the rival rightly shows where it must not match.
        let next = words.get(case.taken.end).map(|word| word.terminal as usize);
        let telltale = next.filter(|&next| !self.follow[case.rival.index()].contains(next));
        let Some(stop) =
            telltale.map(|next| self.written(next)).filter(|_| self.graph[case.rival].op != Op::Rule { grows: true })
        else {
            let (rule, model) = (self.graph[case.rival].rule, self.facts.model);
            let is_middle_operand = model.rules[rule].precedence && model.document.text(item) == model.rules[rule].name;
            return warning.with_help(match is_middle_operand {
                true => format!(
                    "only the operand that ends an alternative has a level: move the operators that are tighter than \
                     {needed} to a rule of their own, with the operands, and name that rule here"
                ),
                false => format!(
                    "write a narrower rule here, which cannot go on with {needed}, or put a token between the two"
                ),
            });
        };
        let help = format!("write `!{stop}` after what takes {surplus}, so that it does not match before `{stop}`");
        match self.last_item(case.rival).and_then(|last| fixes::append(self.facts.model, last, &format!("!{stop}"))) {
            Some(edit) => warning.with_fix(Fix::new(help, [edit])),
            None => warning.with_help(help),
        }
    }

    fn early(&self, case: &Case<'_>) -> Option<Diagnostic> {
        let (rival, intended) = (&self.graph[case.rival].span, &self.graph[case.intended?].span);
        let message = format!(
            "{} is rejected: an earlier alternative matches just {} of {}",
            shown(&case.spelling.text),
            case.text(case.taken.clone()),
            case.text(case.program.own.clone())
        );
        let mut warning = Diagnostic::warning("early-match", message, intended.clone())
            .with_label("this would match all of it, and is not tried")
            .with_note(rival.clone(), "this matches first")
            .with_help("a choice takes its first match and never comes back: put the longer alternative first");
        warning.fix = fixes::move_before(self.facts.model, &[intended], rival);
        Some(warning)
    }

    fn stalled(&self, case: &Case<'_>) -> Diagnostic {
        let rule = &self.facts.model.rules[self.graph[case.rival].rule];
        let outcome = match case.taken.is_empty() {
            true => "fails on".to_owned(),
            false => format!("stops after {} of", case.text(case.taken.clone())),
        };
        let (program, own) = (shown(&case.spelling.text), case.text(case.program.own.clone()));
        let message = format!("{program} is rejected: `{}` {outcome} {own}", rule.name);
        Diagnostic::warning("stalled-recursion", message, rule.span.clone())
            .with_label("this reaches itself through other rules, and stops at the first round that gets no further")
            .with_help(
                "write the recursion in one rule, with the alternatives that begin with it first, \
                 as in `peg e: e '.' NAME / e '(' ')' / NAME ;`",
            )
    }

    fn misread(&self, case: &Case<'_>) -> Diagnostic {
        let (start, rival) = (case.taken.start, &self.graph[case.rival]);
        let (sign, operator) = (case.text(start..start + 1), case.program.words[start]);
        let message = format!(
            "in {}, {sign} is read as a prefix: {} becomes an operand of its own",
            shown(&case.spelling.text),
            case.text(case.taken.clone())
        );
        let operand = if rival.op == Op::Sequence { &self.graph[rival.children[0]] } else { rival };
        let guard = format!("!{}", self.written(operator.terminal as usize));
        let warning = Diagnostic::warning("prefix-takes-infix", message, rival.span.clone())
            .with_label("this puts two operands side by side")
            .with_note(self.graph[operator.site].span.clone(), "so this is not tried");
        let help = format!("write `{guard}` before the second operand");
        match fixes::prepend(self.facts.model, &operand.span, &guard) {
            Some(edit) => warning.with_fix(Fix::new(help, [edit])),
            None => warning.with_help(help),
        }
    }

    /// The token or the call that a node ends with, if a lookahead can be put after it without changing an operator's level.
    fn last_item(&self, id: NodeId) -> Option<&Span> {
        let node = &self.graph[id];
        match node.op {
            Op::Token { .. } => Some(&node.span),
            Op::Call if self.graph[node.children[0]].rule != node.rule => Some(&node.span),
            Op::Sequence => {
                self.last_item(*node.children.iter().rfind(|&&item| !matches!(self.graph[item].op, Op::Finish(_)))?)
            }
            _ => None,
        }
    }

    /// A terminal as a rule writes it.
    pub(super) fn written(&self, terminal: usize) -> String {
        let kind = &self.facts.model.kinds[terminal];
        match (&kind.literal, kind.refines) {
            (Some(literal), Some(_)) => format!("{}<{literal}>", kind.name),
            (Some(literal), None) => literal.to_string(),
            (None, _) => kind.name.clone(),
        }
    }

    /// Whether a terminal is a literal with no letters or digits.
    pub(super) fn is_sign(&self, terminal: u16) -> bool {
        let literal = &self.facts.scanner.terminal(terminal).literal;
        !literal.is_empty() && literal.chars().all(|one| !one.is_alphanumeric() && !one.is_whitespace() && one != '_')
    }
}
