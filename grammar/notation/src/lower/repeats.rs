//! `NAME<field>`: checks that the field names one earlier token, and has the rule note where that token is.

use felys_compile::rules::{Expr, FieldId, Form, NoteId, Rule};
use felys_diagnostic::Diagnostic;

use super::TokenKind;
use crate::syntax::ast::Span;

/// How many `+` and `++` may lie around a comparison, and how many inline rules between a field and its token. Each
/// `+` doubles what it holds, since a comparison cannot move to a helper.
const MAX_LEVELS: usize = 6;

/// The notes before and after the token of the field that has this number among the repeated ones.
pub(super) fn first_note(number: usize) -> NoteId {
    NoteId::new(2 * number)
}

/// `repeated` has each field that some rule repeats, with its name.
pub(super) fn resolve(
    rules: &mut [Rule],
    repeated: &[(FieldId, &str)],
    kinds: &[TokenKind],
    errors: &mut Vec<Diagnostic>,
) {
    for rule in 0..rules.len() {
        for place in 0..rules[rule].alternatives.len() {
            let mut uses = Vec::new();
            rules[rule].alternatives[place].expr.each(&mut |expr| {
                uses.extend(if let Form::Same(comparison) = expr.form { Some(comparison.note) } else { None });
            });
            uses.sort_unstable();
            uses.dedup();
            for note in uses {
                let (field, name) = repeated[note.index() / 2];
                let mut expr = rules[rule].alternatives[place].expr.clone();
                let mut repeat = Repeat { rules, kinds, field, note, raw: false, fault: None };
                let count = repeat.count(&expr, Count::NONE, 0);
                let fault = repeat.fault.take().or_else(|| (count != Count::ONE).then(|| (NOT_ONE, expr.span.clone())));
                // A field that the alternative lacks altogether has been reported.
                let is_reported =
                    errors.iter().any(|error| error.code == "bad-arguments" && expr.span.contains(&error.span.start));
                errors.extend(fault.filter(|_| !is_reported).map(|(why, span)| {
                    let (why, help) = match expr.span.contains(&span.start) {
                        true => (why, "write it as in `'<' open=NAME '>' content '</' NAME<open> '>'`".to_owned()),
                        false => (OTHER_NODE, format!("mark `{}` `@(inline)`", rules[rule].name)),
                    };
                    Diagnostic::error("bad-arguments", format!("`{name}` cannot be repeated here: {why}"), span)
                        .with_help(help)
                }));
                repeat.add_notes(&mut expr);
                rules[rule].alternatives[place].expr = expr;
            }
        }
    }
}

const NOT_ONE: &str = "that field does not always name exactly one token of this alternative";
const NOT_EARLIER: &str = "that field does not always name exactly one earlier token of this alternative";
const OTHER_NODE: &str = "this is an argument of a rule that makes a node, and a field is known only in its own";
const TOO_DEEP: &str = "this lies inside too many `+` and `++`";

/// The fewest and the most children that a field may have named. Two stands for any more, and for a node.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Count(u8, u8);

impl Count {
    const NONE: Self = Self(0, 0);
    const ONE: Self = Self(1, 1);
    const OTHER: Self = Self(2, 2);

    fn plus(self, other: Self) -> Self {
        Self((self.0 + other.0).min(2), (self.1 + other.1).min(2))
    }

    fn or(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }
}

struct Repeat<'a> {
    rules: &'a [Rule],
    kinds: &'a [TokenKind],
    field: FieldId,
    note: NoteId,
    /// Whether the field's token is raw.
    raw: bool,
    fault: Option<(&'static str, Span)>,
}

impl Repeat<'_> {
    /// The count after an expression, given that before it. `doublings` counts the `+` around it.
    fn count(&mut self, expr: &Expr, before: Count, doublings: usize) -> Count {
        match &expr.form {
            Form::Token(_, field) | Form::Call(_, field) if *field == self.field => before.plus(self.yielded(expr, 0)),
            Form::Same(comparison) if comparison.note == self.note => {
                let why =
                    if before != Count::ONE { Some(NOT_EARLIER) } else { (doublings > MAX_LEVELS).then_some(TOO_DEEP) };
                self.fault = self.fault.take().or(why.map(|why| (why, expr.span.clone())));
                before
            }
            Form::Choice(options) => {
                options.iter().map(|option| self.count(option, before, doublings)).reduce(Count::or).unwrap_or(before)
            }
            Form::Ahead(inner) | Form::Not(inner) => {
                // A field in a lookahead names nothing, and takes no note.
                let after = self.count(inner, before, doublings);
                if after == before || !inner.has_notes() { before } else { Count::OTHER }
            }
            form => {
                let doublings = doublings + usize::from(matches!(form, Form::Plus(..)));
                let after = expr.children().fold(before, |count, child| self.count(child, count, doublings));
                if after != before && matches!(form, Form::Star(_) | Form::Plus(..)) { Count::OTHER } else { after }
            }
        }
    }

    /// What a token or a call with the field yields, through this many inline rules so far.
    fn yielded(&mut self, expr: &Expr, depth: usize) -> Count {
        match &expr.form {
            Form::Token(_, field) | Form::Call(_, field) if depth > 0 && *field != FieldId::NONE => Count::OTHER,
            Form::Token(terminals, _) => {
                self.raw |= terminals.iter().any(|terminal| self.kinds[terminal].raw);
                Count::ONE
            }
            Form::Call(rule, _) if self.rules[*rule].inline && depth < MAX_LEVELS => {
                self.yielded(&self.rules[*rule].body(), depth + 1)
            }
            Form::Call(..) | Form::Star(_) | Form::Plus(..) => Count::OTHER,
            Form::Ahead(_) | Form::Not(_) => Count::NONE,
            Form::Choice(options) => {
                options.iter().map(|it| self.yielded(it, depth)).reduce(Count::or).unwrap_or(Count::ONE)
            }
            _ => expr.children().fold(Count::NONE, |count, child| count.plus(self.yielded(child, depth))),
        }
    }

    fn add_notes(&self, expr: &mut Expr) {
        self.visit(expr, true);
    }

    fn visit(&self, expr: &mut Expr, names: bool) {
        match &mut expr.form {
            Form::Token(_, field) | Form::Call(_, field) if names && *field == self.field => {
                let note =
                    |side| Expr { form: Form::Note(NoteId::new(self.note.index() + side)), span: expr.span.clone() };
                expr.form = Form::Sequence(vec![note(0), expr.clone(), note(1)]);
            }
            Form::Same(comparison) if comparison.note == self.note => comparison.raw = self.raw,
            Form::Ahead(inner) | Form::Not(inner) => self.visit(inner, false),
            _ => expr.children_mut().for_each(|child| self.visit(child, names)),
        }
    }
}
