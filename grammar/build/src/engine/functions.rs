//! Drafts each routine of a plan as a function.
//!
//! The functions take only the way of valid, ordinary input. At an error, a deep stack or too much
//! backtracking they give up, and the machine takes over with the same plan, so the two cannot disagree.

use std::collections::BTreeSet;

use felys_compile::rules::{Branch, Comparison, Components, Expr, FieldId, Form, Set};
use felys_compile::{Leaves, Plan, Routine};
use felys_notation::lower::Model;
use indexmap::IndexMap;

use super::sharing::{Draft, Functions, Hole, pattern};
use crate::writer::{Writer, emit, list};

/// `branches` says that the position after a token may be other than the next number.
pub(super) fn write(out: &mut Writer, model: &Model, plan: &Plan, branches: bool) {
    let name = |(index, routine): (usize, &Routine)| format!("rule_{index}_{}", snake(&model.rules[routine.rule].name));
    let names: Vec<String> = plan.routines.iter().enumerate().map(name).collect();
    let calls: Vec<Vec<usize>> = plan.routines.iter().map(|routine| routine.body.calls()).collect();
    let starts: BTreeSet<usize> = model.start_rules().map(|(rule, _)| rule).chain([model.start]).collect();
    let (mut used, mut pending) = (starts.clone(), Vec::from_iter(starts.iter().copied()));
    while let Some(routine) = pending.pop() {
        pending.extend(calls[routine].iter().filter(|&&callee| used.insert(callee)));
    }
    let recursive = Components::new(&calls).cyclic;
    let draft =
        |index: usize| Function { out: Draft::default(), plan, branches, labels: 0 }.draft(index, recursive[index]);
    let drafts: IndexMap<usize, Draft> = used.into_iter().map(|index| (index, draft(index))).collect();

    let functions = Functions::new(&drafts, &names);
    out.gap();
    out.block("#[inline]\nfn function(rule: u16) -> Rule", |out| {
        out.block("match rule", |out| {
            starts
                .iter()
                .filter(|&&rule| rule != model.start)
                .for_each(|&rule| emit!(out, "{rule} => {},", functions.rule(rule)));
            emit!(out, "_ => {},", functions.rule(model.start));
        });
    });
    out.narrow(|out| functions.write(out));
}

fn snake(name: &str) -> String {
    name.split(['_', '.']).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

/// The function that is being drafted.
struct Function<'a> {
    out: Draft,
    plan: &'a Plan,
    branches: bool,
    labels: usize,
}

/// What the code does where an expression fails, and where it raises an error.
#[derive(Clone, Copy)]
struct Exits<'a> {
    fail: &'a str,
    raise: &'a str,
}

const RETURN_MISS: &str = "return Miss::at(at)";
const RETURN_RAISED: &str = "return p.raise(at)";

impl Function<'_> {
    fn draft(mut self, index: usize, recursive: bool) -> Draft {
        let Leaves { shapes, unless_before } = &self.plan.leaves[index];
        self.open("");
        if !shapes.is_empty() {
            // The nodes of one token are made in the caller, which spares most calls.
            self.out.attributes = "#[inline]\n";
            let arms =
                list(shapes.iter().map(|(terminal, shape)| format!("{terminal} => {}", self.number(shape.index()))));
            emit!(self.out, "'leaf: {{\nlet shape = match p.peek(start) {{ {arms}, _ => break 'leaf }};");
            if self.branches {
                self.out.lines("if !p.is_in_row(start) { break 'leaf; }");
            }
            if !unless_before.is_empty() {
                let goes_on = self.terminals(unless_before);
                emit!(self.out, "if matches!(p.peek(start + 1), {goes_on}) {{ break 'leaf; }}");
            }
            let argument = self.out.hole(Hole::Argument);
            emit!(
                self.out,
                "p.node(shape, p.mark(), start, start + 1);\nreturn start + 1;\n}}\nreturn longer(p, start{argument});\n"
            );
            self.open("#[inline(never)]\nfn longer");
        }
        self.body(index, recursive);
        self.out.lines(if shapes.is_empty() { "}" } else { "}\n}" });
        self.out
    }

    fn open(&mut self, head: &str) {
        let parameter = self.out.hole(Hole::Parameter);
        emit!(self.out, "{head}(p: &mut Parser<'_>, start: usize{parameter}) -> usize {{");
    }

    fn body(&mut self, index: usize, recursive: bool) {
        let routine = &self.plan.routines[index];
        if routine.memo {
            let key = self.number(index);
            emit!(self.out, "p.remember({key}, {}, start, |p, start| {{", routine.cyclic);
        }
        if routine.grows {
            let key = self.number(index);
            emit!(self.out, "p.grow({key}, start, |p, start| {{");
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
        let exits = Exits { fail: RETURN_MISS, raise: RETURN_RAISED };
        self.expr(&routine.body, &self.plan.analysis.all, exits);
        emit!(self.out, "at{}", "\n})".repeat(usize::from(routine.memo) + usize::from(routine.grows)));
    }

    fn number(&mut self, number: usize) -> char {
        self.out.hole(Hole::Number(number))
    }

    fn terminals(&mut self, set: &Set) -> char {
        self.out.hole(Hole::Terminals(set.clone()))
    }

    /// Whether the next terminal is in the set.
    fn next_in(&mut self, set: &Set) -> String {
        format!("matches!(p.peek(at), {})", self.terminals(set))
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
                    let matches = self.next_in(set);
                    emit!(self.out, "if !{matches} {{ {fail}; }}");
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
            Form::End => emit!(self.out, "if p.peek(at) != {} {{ {fail}; }}", analysis.end),
            Form::Touch => emit!(self.out, "if !p.touches(at) {{ {fail}; }}"),
            Form::LineBreak(wanted) => emit!(self.out, "if p.breaks_line(at) != {wanted} {{ {fail}; }}"),
            Form::InColumn => emit!(self.out, "if !p.is_in_column(at) {{ {fail}; }}"),
            Form::Offside(item) => self.offside(item, known, exits),
            Form::Note(note) => emit!(self.out, "note_{note} = at;"),
            Form::Same(Comparison { note, raw, kind }) => {
                emit!(
                    self.out,
                    "if p.differs(at, {kind}, (note_{note}, note_{}), {raw}) {{ {fail}; }}",
                    note.index() + 1
                );
            }
            Form::Call(callee, field) => self.call(*callee, *field, exits),
            Form::Sequence(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.expr(item, if index == 0 { known } else { &analysis.all }, exits);
                }
            }
            Form::Choice(alternatives) => self.choice(&analysis.branches(alternatives, known), known, exits),
            Form::Star(item) | Form::Extend(item) => {
                let (on, again) = (analysis.viable(item), self.label("repeat"));
                let goes_on = self.next_in(&on);
                self.block(&format!("{again}: while {goes_on}"), |this| {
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
            Form::Finish { shape, node: true } => {
                let shape = self.number(shape.index());
                emit!(self.out, "p.node({shape}, mark, start, at);");
            }
            Form::Finish { node: false, .. } => {}
        }
    }

    /// Each way out of an item closes it.
    fn offside(&mut self, item: &Expr, known: &Set, exits: Exits<'_>) {
        let outer = self.label("margin").split_off(1);
        let [fail, raise] = [exits.fail, exits.raise].map(|exit| format!("{{ p.close_item({outer}); {exit} }}"));
        emit!(self.out, "let {outer} = p.open_item(at);");
        self.expr(item, known, Exits { fail: &fail, raise: &raise });
        emit!(self.out, "p.close_item({outer});");
    }

    fn call(&mut self, callee: usize, field: FieldId, Exits { fail, raise }: Exits<'_>) {
        if field != FieldId::NONE {
            self.out.lines("let before = (p.mark(), at);");
        }
        let call = self.out.hole(Hole::Call(callee));
        // A raised error has been noted, and a miss is already one.
        let on_miss = match (fail, raise) {
            _ if fail == raise => fail.to_owned(),
            (RETURN_MISS, RETURN_RAISED) => "return at".to_owned(),
            (_, RETURN_RAISED) => format!("if at == Miss::RAISED {{ return at; }} {fail}"),
            _ => format!("if at == Miss::RAISED {{ {raise}; }} {fail}"),
        };
        emit!(self.out, "at = {call};\nif Miss::is(at) {{ {on_miss}; }}");
        if field != FieldId::NONE {
            let method = if self.plan.routines[callee].inline { "name_all" } else { "name_node" };
            emit!(self.out, "p.{method}({field}, before, at);");
        }
    }

    fn choice(&mut self, branches: &[Branch<'_>], known: &Set, exits: Exits<'_>) {
        let Exits { fail, raise } = exits;
        if branches.iter().all(|branch| !branch.backtracks) {
            let covered = branches.iter().fold(Set::default(), |all, branch| all.or(&branch.on));
            let complete = known.is_subset(&covered);
            return self.block("match p.peek(at)", |this| {
                for (index, Branch { expr, on, .. }) in branches.iter().enumerate() {
                    let pattern = if complete && index + 1 == branches.len() { '_' } else { this.terminals(on) };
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
                let pattern = this.terminals(on);
                this.block(&format!("if matches!(next, {pattern})"), |this| {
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
        let (label, backs_up) = (self.label("attempt"), !self.plan.analysis.fails_in_place(expr));
        if backs_up {
            self.out.lines("let point = (p.mark(), at);");
        }
        self.block(&format!("{label}:"), |this| {
            this.expr(expr, known, Exits { fail: &format!("break {label}"), raise });
            emit!(this.out, "{matched};");
        });
        if backs_up {
            emit!(self.out, "if !p.back_up(point, at) {{ {raise}; }}\nat = point.1;");
        }
    }

    /// Finds out whether the expression matches here, and returns the condition that says so.
    fn lookahead(&mut self, item: &Expr, known: &Set) -> String {
        let on = self.plan.analysis.viable(item).and(known);
        let viable = self.next_in(&on);
        if matches!(item.form, Form::Token(..)) {
            return viable;
        }
        let label = self.label("look");
        let miss = format!("break {label} false");
        emit!(self.out, "let matched = {viable} && {{\nlet point = (p.mark(), at);\nlet matched = {label}: {{");
        self.expr(item, &on, Exits { fail: &miss, raise: &miss });
        self.out.lines("true\n};\nif !p.back_up(point, at) { return Miss::RAISED; }\nat = point.1;\nmatched\n};");
        "matched".to_owned()
    }
}
