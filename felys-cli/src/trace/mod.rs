//! Runs a grammar's rules as they were written, and tells what they do.
//!
//! The parser proper merges, inlines and skips rules, so its own steps would mean little to their author.

mod log;
mod profile;

use std::ops::Range;

use felys_grammar::internal::ast::Declaration;
use felys_grammar::{Grammar, Tokens};
use felys_peg::compile::Plan;
use felys_peg::internal::{Program, Settings, Step};
use felys_peg::rules::Form;
pub use log::Log;
pub use profile::Profile;

/// What happened to a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Try,
    Match,
    Fail,
    /// It gave back tokens that it had matched, or looked ahead at.
    BackOut,
    /// The memo table had its result.
    Memo {
        matched: bool,
    },
    /// It called itself where it began, and got the result of its last round.
    Seed {
        matched: bool,
    },
    /// It starts another round of left recursion.
    Grow,
    /// The parse ended inside it.
    Stop,
}

/// One thing that a rule did.
#[derive(Clone)]
pub struct Event<'a> {
    pub action: Action,
    pub rule: usize,
    /// The number of rules that are open around it.
    pub depth: usize,
    /// The tokens concerned, not counting trivia.
    pub tokens: Range<usize>,
    /// The alternative that matched, as [`alternative_name`] gives it.
    pub alternative: &'a str,
}

/// ` #label`, or else ` #2` for the second of several alternatives, to follow a rule's name.
pub fn alternative_name(declaration: &Declaration, index: usize) -> String {
    let alternatives = declaration.as_rule().map_or(&[][..], |rule| &rule.alternatives);
    match alternatives.get(index).and_then(|alternative| alternative.label.as_ref()) {
        Some(label) => format!(" #{}", label.text),
        None if alternatives.len() > 1 => format!(" #{}", index + 1),
        None => String::new(),
    }
}

pub struct Tracer<'a> {
    grammar: &'a Grammar,
    settings: Settings,
    program: Program,
    /// The rule of each procedure that stands for a call in the grammar. The others are only parts of a rule.
    rules: Vec<Option<usize>>,
    /// The name of each shape.
    alternatives: Vec<String>,
}

/// A rule that is being tried.
struct Open<'a> {
    rule: usize,
    start: usize,
    alternative: &'a str,
    /// The end and the alternative of its longest round of left recursion.
    seed: Option<(usize, &'a str)>,
}

impl<'a> Tracer<'a> {
    pub fn new(grammar: &'a Grammar, settings: Settings) -> Self {
        let model = grammar.model();
        let mut plan = Plan::literal(&model.rules, model.kinds.len());
        let routines = plan.routines.iter().enumerate();
        let mut rules: Vec<_> =
            routines.map(|(index, routine)| (index < plan.rules || !routine.inline).then_some(routine.rule)).collect();
        // A precedence rule begins by calling the choice of its own operands.
        for (routine, _) in plan.routines.iter().zip(&model.rules).filter(|(_, rule)| rule.precedence) {
            if let Some(&Form::Call(operands, _)) = routine.body.items().first().map(|first| &first.form) {
                rules[operands] = None;
            }
        }
        // With every rule remembered, each shows its work at a position only once.
        plan.routines.iter_mut().zip(&rules).for_each(|(routine, rule)| routine.memo = rule.is_some());

        let alternatives = model.rules.iter().enumerate().flat_map(|(number, rule)| {
            let name = move |index| model.declaration(number).map(|written| alternative_name(written, index));
            (0..rule.alternatives.len()).map(move |index| name(index).unwrap_or_default())
        });
        Self { grammar, settings, program: plan.program(), rules, alternatives: alternatives.collect() }
    }

    /// Reports the machine's own steps, up to the first error.
    pub fn steps(&self, tokens: &Tokens<'_>, watch: &mut dyn FnMut(Step)) {
        self.grammar.language().trace(&self.program, tokens, self.settings, watch);
    }

    /// Reports what the rules do, up to the first error.
    pub fn events<'t>(&'t self, tokens: &Tokens<'_>, mut watch: impl FnMut(Event<'t>)) {
        // Whether each open procedure is a rule, and those that are.
        let (mut procedures, mut open) = (Vec::new(), Vec::<Open<'t>>::new());
        self.steps(tokens, &mut |step| {
            let depth = open.len();
            let mut tell = |action, rule, depth, tokens, alternative| {
                watch(Event { action, rule, depth, tokens, alternative });
            };
            match (step, open.last_mut()) {
                (Step::Enter { procedure, position }, _) => {
                    let (rule, start) = (self.rules[procedure as usize], position as usize);
                    procedures.push(rule.is_some());
                    if let Some(rule) = rule {
                        tell(Action::Try, rule, depth, start..start, "");
                        open.push(Open { rule, start, alternative: "", seed: None });
                    }
                }
                (Step::Exit { end }, _) => {
                    let is_rule = procedures.pop() == Some(true);
                    let Some(Open { rule, start, alternative, seed }) = open.pop_if(|_| is_rule) else { return };
                    let Some(end) = end.map(|end| end as usize) else {
                        return tell(Action::Fail, rule, depth - 1, start..start, "");
                    };
                    let alternative = seed.filter(|seed| seed.0 == end).map_or(alternative, |seed| seed.1);
                    tell(Action::Match, rule, depth - 1, start..end, alternative);
                }
                (Step::Recall { procedure, position, end, seed }, _) => {
                    let matched = end.is_some();
                    let action = if seed { Action::Seed { matched } } else { Action::Memo { matched } };
                    let rule = self.program.procedures[procedure as usize].rule as usize;
                    tell(action, rule, depth, position as usize..end.unwrap_or(position) as usize, "");
                }
                (Step::Grow { end }, Some(inner)) => {
                    inner.seed = Some((end as usize, inner.alternative));
                    tell(Action::Grow, inner.rule, depth, inner.start..end as usize, inner.alternative);
                }
                (Step::BackOut { from, to }, Some(inner)) => {
                    tell(Action::BackOut, inner.rule, depth, to as usize..from as usize, "");
                }
                (Step::Alternative { shape, .. }, Some(inner)) => {
                    inner.alternative = &self.alternatives[shape as usize]
                }
                (_, None) => {}
            }
        });
        if let Some(Open { rule, start, .. }) = open.pop() {
            watch(Event { action: Action::Stop, rule, depth: open.len(), tokens: start..start, alternative: "" });
        }
    }

    fn rule_name(&self, rule: usize) -> &'a str {
        &self.grammar.model().rules[rule].name
    }
}
