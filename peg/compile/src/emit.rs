//! Writes a plan as instructions.
//!
//! Where a failure goes is known when compiling, so each instruction that can fail names its target,
//! and a backtrack point is pushed only where an alternative may fail and another follow.

use std::collections::HashMap;

use felys_tables::ids::{Address, FieldId, ProcedureId, Row};
use felys_tables::{Calling, Leaf, Op, Procedure, Program};

use crate::expect::Expectations;
use crate::link::{self, Draft};
use crate::rules::{Branch, Expr, Form, Set};
use crate::{Leaves, Plan};

/// Stands for an address until linking.
type Label = Address;

pub(super) fn emit(plan: &Plan) -> Program {
    let (expect, has_growth) = (Expectations::new(plan), plan.routines.iter().any(|routine| routine.grows));
    let mut emitter = Emitter {
        plan,
        expect,
        draft: Draft::default(),
        sets: HashMap::new(),
        leaf_rows: HashMap::new(),
        saves: 0,
        has_growth,
    };
    // The labels of the routines come first, so that a routine's label is its index.
    let entries: Vec<Label> = plan.routines.iter().map(|_| emitter.label()).collect();
    let all = &plan.analysis.all;

    // The machine starts by calling its rule as if from address 0.
    let reject = emitter.label();
    emitter.op(Op::Call {
        entry: entries[0],
        fail: reject,
        procedure: ProcedureId::default(),
        field: FieldId::NONE,
        how: Calling::General,
        leaves: 0,
    });
    emitter.expr(&Form::End.into(), all, reject);
    emitter.op(Op::Accept);
    emitter.place(reject);
    emitter.op(Op::Reject);

    for (routine, &entry) in plan.routines.iter().zip(&entries) {
        let fail = emitter.label();
        emitter.place(entry);
        emitter.expr(&routine.body, all, fail);
        emitter.op(Op::Return);
        emitter.place(fail);
        emitter.op(Op::Fail);
    }
    let procedures = plan.routines.iter().zip(&entries).map(|(routine, &entry)| Procedure {
        entry: emitter.draft.labels[entry],
        rule: routine.rule,
        inline: routine.inline,
        described: routine.described,
        memo: routine.memo,
        cyclic: routine.cyclic,
        grows: routine.grows,
    });
    let procedures = procedures.collect();
    link::link(emitter.draft, procedures, plan.analysis.end + 1)
}

struct Emitter<'a> {
    plan: &'a Plan,
    expect: Expectations<'a>,
    draft: Draft,
    sets: HashMap<Set, Row>,
    /// The number of the row of each routine whose leaves have one.
    leaf_rows: HashMap<usize, u16>,
    /// The backtrack points and lookaheads that lie above the current call on the stack.
    saves: u16,
    /// Whether any routine grows a seed.
    has_growth: bool,
}

impl Emitter<'_> {
    fn label(&mut self) -> Label {
        self.draft.labels.push(Address::default());
        Label::new(self.draft.labels.len() - 1)
    }

    fn place(&mut self, label: Label) {
        self.draft.labels[label] = Address::new(self.draft.ops.len());
    }

    fn op(&mut self, op: Op) {
        self.test(op, Set::default());
    }

    fn test(&mut self, op: Op, expected: Set) {
        self.draft.ops.push(op);
        self.draft.expected.push(expected);
    }

    fn set(&mut self, set: &Set) -> Row {
        *self.sets.entry(set.clone()).or_insert_with(|| {
            self.draft.sets.push(set.clone());
            Row::new(self.draft.sets.len() - 1)
        })
    }

    fn leaf_row(&mut self, routine: usize) -> u16 {
        let (Leaves { shapes, unless_before }, width) = (&self.plan.leaves[routine], self.plan.analysis.end + 1);
        if shapes.is_empty() || self.draft.leaves.len() > link::MAX_CELLS {
            return 0;
        }
        *self.leaf_rows.entry(routine).or_insert_with(|| {
            let shape = |terminal| shapes.iter().find(|&&(own, _)| own == terminal).map(|&(_, shape)| shape);
            let leaf = |terminal| Leaf { shape: shape(terminal), goes_on: unless_before.contains(terminal) };
            self.draft.leaves.extend((0..width).map(|terminal| leaf(terminal).pack()));
            (self.draft.leaves.len() / width) as u16
        })
    }

    /// Goes to `otherwise` unless the next terminal is in `set`.
    fn guard(&mut self, set: &Set, otherwise: Label, expected: Set) {
        let set = self.set(set);
        self.test(Op::Test { set, otherwise, fails: true }, expected);
    }

    /// `known` holds the terminals that can be next.
    fn expr(&mut self, expr: &Expr, known: &Set, fail: Label) {
        let all = &self.plan.analysis.all;
        match &expr.form {
            Form::Token(set, field) if known.is_subset(set) => self.op(Op::Advance { field: *field }),
            Form::Token(set, field) => {
                let index = self.set(set);
                self.test(Op::Take { set: index, fail, field: *field }, set.clone());
            }
            Form::End => self.guard(&Set::single(self.plan.analysis.end), fail, self.expect.of(expr)),
            Form::Touch => self.op(Op::Touch { fail }),
            Form::Contextual { lexeme, terminals, field, .. } => {
                let set = self.set(terminals);
                self.test(Op::TakeContextual { lexeme: *lexeme, set, fail, field: *field }, terminals.clone());
            }
            Form::LineBreak(wanted) => self.test(Op::LineBreak { wanted: *wanted, fail }, self.expect.of(expr)),
            Form::InColumn => self.op(Op::InColumn { fail }),
            Form::Offside(item) => {
                let (failed, done) = (self.label(), self.label());
                self.op(Op::OpenItem);
                self.expr(item, known, failed);
                self.op(Op::CloseItem { to: done });
                self.place(failed);
                self.op(Op::CloseItem { to: fail });
                self.place(done);
            }
            Form::Note(note) => self.op(Op::Note { note: *note, saves: self.saves }),
            Form::Same(comparison) => self.op(Op::Same { comparison: *comparison, saves: self.saves, fail }),
            Form::Call(index, field) => {
                let routine = &self.plan.routines[*index];
                let leaves = self.leaf_row(*index);
                let how = match (routine.memo, routine.inline) {
                    _ if routine.grows => Calling::General,
                    (false, false) => Calling::Node,
                    (false, true) => Calling::Inline,
                    (true, false) if !routine.cyclic => Calling::Memoised,
                    (true, _) => Calling::General,
                };
                self.op(Op::Call {
                    entry: Label::new(*index),
                    fail,
                    procedure: ProcedureId::new(*index),
                    field: *field,
                    how,
                    leaves,
                });
            }
            Form::Sequence(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.expr(item, if index == 0 { known } else { all }, fail);
                }
            }
            Form::Choice(alternatives) => self.choice(alternatives, known, fail),
            Form::Star(item) | Form::Extend(item) => self.repeat(expr, item),
            Form::Plus(..) => unreachable!("desugaring leaves no `+`"),
            Form::Ahead(item) => self.lookahead(item, known, None, Some(fail)),
            Form::Not(item) => self.lookahead(item, known, Some(fail), None),
            Form::Required(item, message) => {
                self.raising(Op::Raise { message: *message }, |this, raise| this.expr(item, known, raise));
            }
            Form::Forbid(item) => {
                self.raising(Op::Unchain, |this, raise| this.lookahead(item, known, Some(raise), None))
            }
            Form::Finish { shape, node } => {
                if self.plan.literal {
                    self.op(Op::Mark { shape: *shape });
                }
                if *node {
                    self.op(Op::Node { shape: *shape, saves: self.saves });
                }
            }
        }
    }

    fn raising(&mut self, error: Op, body: impl FnOnce(&mut Self, Label)) {
        let (raise, done) = (self.label(), self.label());
        body(self, raise);
        self.op(Op::Jump { to: done });
        self.place(raise);
        self.op(error);
        self.place(done);
    }

    fn choice(&mut self, alternatives: &[Expr], known: &Set, fail: Label) {
        let branches = if self.plan.literal {
            alternatives.iter().map(|expr| Branch { expr, on: known.clone(), backtracks: true }).collect()
        } else {
            self.plan.analysis.branches(alternatives, known)
        };
        let done = self.label();
        let mut open = known.clone();
        for Branch { expr, on, backtracks } in branches {
            let next = self.label();
            if !open.is_subset(&on) {
                self.guard(&on, next, self.expect.of(expr));
            }
            if backtracks && self.can_fall_through(expr) {
                self.expr(expr, &on, next);
                self.op(Op::Jump { to: done });
            } else if backtracks {
                self.attempt(expr, &on, done);
            } else {
                self.expr(expr, &on, fail);
                self.op(Op::Jump { to: done });
                open = open.without(&on);
            }
            self.place(next);
        }
        self.op(Op::Jump { to: fail });
        self.place(done);
    }

    /// Backing up also notes a failure. A later one lies at least as far on, unless a left recursion starts over.
    fn can_fall_through(&self, expr: &Expr) -> bool {
        !self.plan.literal && !self.has_growth && self.plan.analysis.fails_in_place(expr)
    }

    /// Goes to `matched`, or backs up and falls through.
    fn attempt(&mut self, expr: &Expr, known: &Set, matched: Label) {
        let failed = self.label();
        self.op(Op::Save);
        self.saves += 1;
        self.expr(expr, known, failed);
        self.saves -= 1;
        self.op(Op::Commit { to: matched });
        self.place(failed);
        self.op(Op::Restore);
    }

    fn repeat(&mut self, whole: &Expr, item: &Expr) {
        let analysis = &self.plan.analysis;
        let (again, head, ended, exit) = (self.label(), self.label(), self.label(), self.label());
        self.place(again);
        // The column is tested before the head, so that the rest of the loop does not depend on where the list began.
        let (is_aligned, item) = match item.items() {
            [Expr { form: Form::InColumn, .. }, offside] => (true, offside),
            _ => (false, item),
        };
        if is_aligned {
            self.op(Op::InColumn { fail: ended });
        }
        let on = if self.plan.literal { analysis.all.clone() } else { analysis.viable(item) };
        let remembered = matches!(whole.form, Form::Star(_)) && !item.has_notes();
        self.place(head);
        let set = self.set(&on);
        self.test(
            if remembered { Op::Loop { set, exit } } else { Op::Test { set, otherwise: exit, fails: true } },
            self.expect.of(whole),
        );
        let can_fail = self.plan.literal || !analysis.cannot_fail(item, &on);
        if can_fail {
            self.attempt(item, &on, again);
        } else {
            self.expr(item, &on, exit);
            self.op(Op::Jump { to: again });
        }
        self.place(ended);
        if remembered && (can_fail || is_aligned) {
            self.op(Op::Leave { head });
        }
        self.place(exit);
    }

    /// Looks ahead, and goes to `matched` or `failed`. `None` is the next instruction.
    fn lookahead(&mut self, item: &Expr, known: &Set, matched: Option<Label>, failed: Option<Label>) {
        let done = self.label();
        let (matched, failed) = (matched.unwrap_or(done), failed.unwrap_or(done));
        let on = self.plan.analysis.viable(item).and(known);
        if !self.plan.literal || matches!(item.form, Form::Token(..)) {
            let expected = if matched == done { self.expect.of(item) } else { Set::default() };
            let set = self.set(&on);
            self.test(Op::Test { set, otherwise: failed, fails: matched == done }, expected);
        }
        if matches!(item.form, Form::Token(..)) {
            self.op(Op::Jump { to: matched });
        } else {
            let inner_failed = self.label();
            self.op(Op::Look { failed: inner_failed });
            self.saves += 1;
            self.expr(item, if self.plan.literal { known } else { &on }, inner_failed);
            self.saves -= 1;
            self.op(Op::Unlook { to: matched });
            self.place(inner_failed);
            self.op(Op::Unlook { to: failed });
        }
        self.place(done);
    }
}
