//! Writes each routine of a plan as a function.
//!
//! The functions take only the way of valid, ordinary input. At an error, a deep stack or too much
//! backtracking they give up, and the machine takes over with the same plan, so the two cannot disagree.

use std::collections::BTreeSet;

use felys_peg::compile::{Plan, Routine};
use felys_peg::rules::{Branch, Comparison, Components, Expr, FieldId, Form, Set};

use crate::generate::writer::{Writer, emit, list};
use crate::lower::Model;

/// `branches` says that the position after a token may be other than the next number.
pub(super) fn write(out: &mut Writer, model: &Model, plan: &Plan, branches: bool) {
    let name = |(index, routine): (usize, &Routine)| format!("rule_{index}_{}", snake(&model.rules[routine.rule].name));
    let names: Vec<String> = plan.routines.iter().enumerate().map(name).collect();
    let calls: Vec<Vec<usize>> = plan.routines.iter().map(|routine| routine.body.calls()).collect();
    let mut used: Vec<bool> = (0..calls.len()).map(|routine| routine < plan.rules).collect();
    let mut pending: Vec<usize> = (0..plan.rules).collect();
    while let Some(routine) = pending.pop() {
        pending.extend(calls[routine].iter().filter(|&&callee| !std::mem::replace(&mut used[callee], true)));
    }
    let recursive = Components::new(&calls).cyclic;
    out.gap();
    emit!(out, "static RULES: [Rule; {}] = [{}];", plan.rules, list(&names[..plan.rules]));
    for (index, routine) in plan.routines.iter().enumerate().filter(|&(index, _)| used[index]) {
        Function { out, plan, names: &names, branches, labels: 0 }.write(index, routine, recursive[index]);
    }
}

fn snake(name: &str) -> String {
    name.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

/// The set as a pattern.
fn pattern(set: &Set) -> String {
    let members: Vec<usize> = set.iter().collect();
    let runs = members.chunk_by(|left, right| left + 1 == *right).map(|run| match run {
        [first, .., last] => format!("{first}..={last}"),
        only => only[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(" | ")
}

/// Whether the next terminal is in the set.
fn next_in(set: &Set) -> String {
    if set.is_empty() { "false".to_owned() } else { format!("matches!(p.peek(at), {})", pattern(set)) }
}

/// The function that is being written.
struct Function<'a> {
    out: &'a mut Writer,
    plan: &'a Plan,
    names: &'a [String],
    branches: bool,
    labels: usize,
}

/// What the code does where an expression fails, and where it raises an error.
#[derive(Clone, Copy)]
struct Exits<'a> {
    fail: &'a str,
    raise: &'a str,
}

impl Function<'_> {
    fn write(&mut self, index: usize, routine: &Routine, recursive: bool) {
        const SIGNATURE: &str = "(p: &mut Parser<'_>, start: usize) -> usize";
        let (name, leaves) = (&self.names[index], self.leaves(routine));
        self.out.gap();
        self.out.lines("#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]");
        if leaves.is_empty() {
            return self.block(&format!("fn {name}{SIGNATURE}"), |this| this.body(index, routine, recursive));
        }
        // The nodes of one token are made in the caller, which spares most calls.
        self.block(&format!("#[inline(always)]\nfn {name}{SIGNATURE}"), |this| {
            this.block(&format!("fn longer{SIGNATURE}"), |this| this.body(index, routine, recursive));
            emit!(
                this.out,
                "let shape = match p.peek(start) {{
                    {}
                    _ => return longer(p, start),
                }};
                let end = p.next(start);
                p.node(shape, p.mark(), start, end);
                end",
                leaves.join("\n")
            );
        });
    }

    fn body(&mut self, index: usize, routine: &Routine, recursive: bool) {
        if routine.memo {
            emit!(self.out, "p.remember({index}, {}, start, |p, start| {{", routine.cyclic);
        }
        if routine.grows {
            emit!(self.out, "p.grow({index}, start, |p, start| {{");
        }
        if recursive {
            self.out.lines("if p.is_too_deep() { return Miss::RAISED; }");
        }
        // Calls that take no token could multiply without ever backing up, which is what else uses up the fuel.
        if self.plan.analysis.is_nullable(&routine.body) && !routine.body.calls().is_empty() {
            self.out.lines("if p.is_exhausted() { return Miss::RAISED; }");
        }
        self.out.lines("let (mark, mut at) = (p.mark(), start);");
        let mut notes = BTreeSet::new();
        routine.body.each(&mut |expr| notes.extend(if let Form::Note(note) = expr.form { Some(note) } else { None }));
        notes.iter().for_each(|note| emit!(self.out, "let mut note_{note} = 0;"));
        let exits = Exits { fail: "return Miss::at(at)", raise: "return p.raise(at)" };
        self.expr(&routine.body, &self.plan.analysis.all, exits);
        self.out.lines("at");
        self.out.lines(&"})\n".repeat(usize::from(routine.memo) + usize::from(routine.grows)));
    }

    /// An arm from terminals to a shape for each alternative that is one token, and the first that they try.
    fn leaves(&self, routine: &Routine) -> Vec<String> {
        let (Form::Choice(alternatives), false) = (&routine.body.form, routine.grows) else { return Vec::new() };
        let mut taken = Set::default();
        let arms = alternatives.iter().filter_map(|alternative| {
            let viable = self.plan.analysis.viable(alternative);
            let on = viable.without(&taken);
            taken = taken.or(&viable);
            let [
                Expr { form: Form::Token(_, FieldId::NONE), .. },
                Expr { form: Form::Finish { shape, node: true }, .. },
            ] = alternative.items()
            else {
                return None;
            };
            (!on.is_empty()).then(|| format!("{} => {shape},", pattern(&on)))
        });
        arms.collect()
    }

    fn block(&mut self, head: &str, body: impl FnOnce(&mut Self)) {
        emit!(self.out, "{head} {{");
        body(self);
        self.out.lines("}");
    }

    fn label(&mut self, name: &str) -> String {
        self.labels += 1;
        format!("'{name}_{}", self.labels)
    }

    /// Statements that match at `at` and move it on. `known` holds the terminals that can be next.
    fn expr(&mut self, expr: &Expr, known: &Set, exits: Exits<'_>) {
        let (analysis, Exits { fail, raise }) = (&self.plan.analysis, exits);
        match &expr.form {
            Form::Token(set, field) => {
                if !known.is_subset(set) {
                    emit!(self.out, "if !{} {{ {fail}; }}", next_in(set));
                }
                match *field {
                    FieldId::NONE => self.out.lines(if self.branches { "at = p.next(at);" } else { "at += 1;" }),
                    field => emit!(self.out, "at = p.next_named({field}, at);"),
                }
            }
            Form::Contextual { lexeme, terminals, field, .. } => {
                let taken = format!("p.contextual({lexeme}, {field}, at, |it| matches!(it, {}))", pattern(terminals));
                emit!(self.out, "at = match {taken} {{ Some(after) => after, None => {fail} }};");
            }
            Form::LineBreak(wanted) => emit!(self.out, "if p.breaks_line(at) != {wanted} {{ {fail}; }}"),
            Form::Note(note) => emit!(self.out, "note_{note} = at;"),
            Form::Same(Comparison { note, raw, kind }) => {
                emit!(
                    self.out,
                    "if p.differs(at, {kind}, (note_{note}, note_{}), {raw}) {{ {fail}; }}",
                    note.index() + 1
                );
            }
            Form::End => emit!(self.out, "if !{} {{ {fail}; }}", next_in(&Set::single(analysis.end))),
            Form::Touch => emit!(self.out, "if !p.touches(at) {{ {fail}; }}"),
            Form::Call(callee, field) => {
                if *field != FieldId::NONE {
                    self.out.lines("let before = (p.mark(), at);");
                }
                emit!(self.out, "at = {}(p, at);", self.names[*callee]);
                emit!(self.out, "if Miss::is(at) {{ if at == Miss::RAISED {{ {raise}; }} {fail}; }}");
                if *field != FieldId::NONE {
                    let method = if self.plan.routines[*callee].inline { "name_all" } else { "name_node" };
                    emit!(self.out, "p.{method}({field}, before, at);");
                }
            }
            Form::Sequence(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.expr(item, if index == 0 { known } else { &analysis.all }, exits);
                }
            }
            Form::Choice(alternatives) => self.choice(&analysis.branches(alternatives, known), known, exits),
            Form::Star(item) | Form::Extend(item) => {
                let (on, again) = (analysis.viable(item), self.label("repeat"));
                self.block(&format!("{again}: while {}", next_in(&on)), |this| {
                    if analysis.cannot_fail(item, &on) {
                        this.expr(item, &on, Exits { fail: &format!("break {again}"), raise });
                    } else {
                        this.attempt(item, &on, raise, &format!("continue {again}"));
                        this.out.lines("break;");
                    }
                });
            }
            Form::Plus(..) => unreachable!("desugaring leaves no `+`"),
            Form::Ahead(item) | Form::Not(item) | Form::Forbid(item) => {
                let matches = self.lookahead(item, known);
                match expr.form {
                    Form::Ahead(_) => emit!(self.out, "if !{matches} {{ {fail}; }}"),
                    Form::Not(_) => emit!(self.out, "if {matches} {{ {fail}; }}"),
                    _ => emit!(self.out, "if {matches} {{ {raise}; }}"),
                }
            }
            Form::Required(item, _) => self.expr(item, known, Exits { fail: raise, raise }),
            Form::Finish { shape, node: true } => emit!(self.out, "p.node({shape}, mark, start, at);"),
            Form::Finish { node: false, .. } => {}
        }
    }

    fn choice(&mut self, branches: &[Branch<'_>], known: &Set, exits: Exits<'_>) {
        let Exits { fail, raise } = exits;
        if branches.iter().all(|branch| !branch.backtracks) {
            let covered = branches.iter().fold(Set::default(), |all, branch| all.or(&branch.on));
            let complete = known.is_subset(&covered);
            return self.block("match p.peek(at)", |this| {
                for (index, Branch { expr, on, .. }) in branches.iter().enumerate() {
                    let pattern = if complete && index + 1 == branches.len() { "_".to_owned() } else { pattern(on) };
                    this.block(&format!("{pattern} =>"), |this| this.expr(expr, on, exits));
                }
                if !complete || branches.is_empty() {
                    emit!(this.out, "_ => {fail},");
                }
            });
        }
        let done = self.label("choice");
        self.block(&format!("{done}:"), |this| {
            this.out.lines("let next = p.peek(at);");
            for Branch { expr, on, backtracks } in branches {
                this.block(&format!("if matches!(next, {})", pattern(on)), |this| {
                    if *backtracks {
                        this.attempt(expr, on, raise, &format!("break {done}"));
                    } else {
                        this.expr(expr, on, exits);
                        emit!(this.out, "break {done};");
                    }
                });
            }
            emit!(this.out, "{fail};");
        });
    }

    /// Runs `matched`, or backs up and falls through.
    fn attempt(&mut self, expr: &Expr, known: &Set, raise: &str, matched: &str) {
        let label = self.label("attempt");
        self.out.lines("let point = (p.mark(), at);");
        self.block(&format!("{label}:"), |this| {
            this.expr(expr, known, Exits { fail: &format!("break {label}"), raise });
            emit!(this.out, "{matched};");
        });
        emit!(self.out, "if !p.back_up(point, at) {{ {raise}; }}\nat = point.1;");
    }

    /// Finds out whether the expression matches here, and returns the condition that says so.
    fn lookahead(&mut self, item: &Expr, known: &Set) -> String {
        let on = self.plan.analysis.viable(item).and(known);
        if matches!(item.form, Form::Token(..)) {
            return next_in(&on);
        }
        let label = self.label("look");
        let miss = format!("break {label} false");
        emit!(self.out, "let matched = {} && {{\nlet point = (p.mark(), at);\nlet matched = {label}: {{", next_in(&on));
        self.expr(item, &on, Exits { fail: &miss, raise: &miss });
        self.out.lines(
            "       true
                };
                if !p.back_up(point, at) { return Miss::RAISED; }
                at = point.1;
                matched
            };",
        );
        "matched".to_owned()
    }
}
