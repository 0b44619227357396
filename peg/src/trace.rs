//! Runs rules as they were written, and tells what they do.
//!
//! The parser proper merges, inlines and skips rules, so its own steps would mean little to their author.

use alloc::vec::Vec;
use core::ops::Range;

use felys_compile::Plan;
use felys_compile::rules::{Form, Rule};
use felys_tables::Program;

use crate::ids::{Position, RuleId, ShapeId};
use crate::language::Language;
use crate::machine::{Machine, Settings, Step, Watch};
use crate::readings::Readings;

/// What happened to a rule in a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TraceAction {
    /// It was entered.
    Try,
    /// It matched.
    Match,
    /// It did not match.
    Fail,
    /// It gave back tokens that it had matched, or looked ahead at.
    BackOut,
    /// The memo table had its result.
    Memo {
        /// Whether that is a match.
        matched: bool,
    },
    /// It called itself where it began, and got the result of its last round of left recursion.
    Seed {
        /// Whether that is a match.
        matched: bool,
    },
    /// It starts another round of left recursion.
    Grow,
    /// The parse ended inside it, with an error.
    Stop,
}

/// One thing that a rule did.
#[derive(Clone, Debug)]
pub struct RuleEvent {
    /// What it did.
    pub action: TraceAction,
    /// The rule.
    pub rule: RuleId,
    /// The number of rules that are open around it.
    pub depth: usize,
    /// The bytes of the tokens concerned.
    pub span: Range<usize>,
    /// Their number.
    pub tokens: usize,
    /// The bytes of the token that the scanner makes where they start, or `None` at the end of the input.
    pub next: Option<Range<usize>>,
    /// Whether the rule began at a token that an aligned list hides.
    pub is_hidden: bool,
    /// The alternative that matched.
    pub alternative: Option<ShapeId>,
}

/// A literal compilation of a grammar's rules.
pub struct Tracer {
    program: Program,
    /// The rule of each procedure that stands for a call in the grammar. The others are only parts of a rule.
    rules: Vec<Option<RuleId>>,
}

impl Tracer {
    /// For the rules from which `language` was compiled.
    pub fn new(rules: &[Rule], language: &Language) -> Self {
        let mut plan = Plan::literal(rules, &language.scanner);
        let routines = plan.routines.iter().enumerate();
        let mut owners: Vec<_> =
            routines.map(|(index, it)| (index < plan.rules || !it.inline).then_some(it.rule)).collect();
        // A precedence rule begins by calling the choice of its own operands.
        for (routine, _) in plan.routines.iter().zip(rules).filter(|(_, rule)| rule.precedence) {
            if let Some(&Form::Call(operands, _)) = routine.body.items().first().map(|first| &first.form) {
                owners[operands] = None;
            }
        }
        // With every rule remembered, each shows its work at a position only once.
        plan.routines.iter_mut().zip(&owners).for_each(|(routine, rule)| routine.memo = rule.is_some());
        Self { program: plan.program(), rules: owners }
    }

    /// Reports what the rules do, up to the first error. `matched` hears of every alternative that matches, those of
    /// inline rules and in lookaheads too.
    pub fn run(
        &self,
        language: &Language,
        text: &str,
        settings: Settings,
        tell: &mut dyn FnMut(RuleEvent),
        matched: &mut dyn FnMut(ShapeId),
    ) {
        let mut readings = Readings::new(language, text);
        let mut listener =
            Listener { tracer: self, tell, matched, procedures: Vec::new(), open: Vec::new(), hidden: None };
        Machine::new(&self.program, settings, &readings).run(&mut readings, &mut listener);
        if let Some(Open { rule, start, .. }) = listener.open.pop() {
            listener.tell(TraceAction::Stop, rule, start..start, None, &readings);
        }
    }
}

/// A rule that is being tried.
#[derive(Clone, Copy)]
struct Open {
    rule: RuleId,
    start: Position,
    is_hidden: bool,
    alternative: Option<ShapeId>,
    /// The end and the alternative of its longest round of left recursion.
    seed: Option<(Position, Option<ShapeId>)>,
}

struct Listener<'a> {
    tracer: &'a Tracer,
    tell: &'a mut dyn FnMut(RuleEvent),
    matched: &'a mut dyn FnMut(ShapeId),
    /// Whether each open procedure is a rule.
    procedures: Vec<bool>,
    open: Vec<Open>,
    /// Where the rule that is being told of began, if that was at a hidden token.
    hidden: Option<Position>,
}

impl Listener<'_> {
    fn tell(
        &mut self,
        action: TraceAction,
        rule: RuleId,
        tokens: Range<Position>,
        alternative: Option<ShapeId>,
        readings: &Readings<'_>,
    ) {
        let next = (!readings.is_end(tokens.start)).then(|| readings.span(tokens.start));
        let is_hidden = self.hidden == Some(tokens.start) && matches!(action, TraceAction::Try | TraceAction::Fail);
        let (count, span) = (readings.distance(tokens.start, tokens.end), readings.bytes(tokens, false));
        (self.tell)(RuleEvent {
            action,
            rule,
            depth: self.open.len(),
            span,
            tokens: count,
            next,
            is_hidden,
            alternative,
        });
    }
}

impl Watch for Listener<'_> {
    const PAUSES: bool = false;
    const TRACES: bool = true;

    fn step(&mut self, step: Step, readings: &Readings<'_>) {
        match (step, self.open.last_mut()) {
            (Step::Enter { procedure, position: start, is_hidden }, _) => {
                self.hidden = is_hidden.then_some(start);
                let rule = self.tracer.rules[procedure];
                self.procedures.push(rule.is_some());
                if let Some(rule) = rule {
                    self.tell(TraceAction::Try, rule, start..start, None, readings);
                    self.open.push(Open { rule, start, is_hidden, alternative: None, seed: None });
                }
            }
            (Step::Exit { end }, _) => {
                let is_rule = self.procedures.pop() == Some(true);
                let Some(Open { rule, start, is_hidden, alternative, seed }) = self.open.pop_if(|_| is_rule) else {
                    return;
                };
                self.hidden = is_hidden.then_some(start);
                let Some(end) = end else { return self.tell(TraceAction::Fail, rule, start..start, None, readings) };
                let alternative = seed.filter(|&(seed_end, _)| seed_end == end).map_or(alternative, |(_, own)| own);
                self.tell(TraceAction::Match, rule, start..end, alternative, readings);
            }
            (Step::Recall { procedure, position, end, seed }, _) => {
                let matched = end.is_some();
                let action = if seed { TraceAction::Seed { matched } } else { TraceAction::Memo { matched } };
                let rule = self.tracer.program.procedures[procedure].rule;
                self.tell(action, rule, position..end.unwrap_or(position), None, readings);
            }
            (Step::Grow { end }, Some(inner)) => {
                inner.seed = Some((end, inner.alternative));
                let Open { rule, start, alternative, .. } = *inner;
                self.tell(TraceAction::Grow, rule, start..end, alternative, readings);
            }
            (Step::BackOut { from, to }, Some(&mut Open { rule, .. })) => {
                self.tell(TraceAction::BackOut, rule, to..from, None, readings);
            }
            (Step::Alternative { shape }, inner) => {
                inner.into_iter().for_each(|inner| inner.alternative = Some(shape));
                (self.matched)(shape);
            }
            (_, None) => {}
        }
    }
}
