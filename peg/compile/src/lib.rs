//! From rules to a plan, and from the plan to the machine's program. Generated Rust starts from the same plan.
//!
//! The passes run in this order: `unfold`, `desugar`, `contextual`, `simplify`, `factor`, `memoize`, `inline` and
//! `leaves` make the plan, and `emit` and `link` make the program of it.
//!
//! It is a part of `felys-peg`, and has no stable API of its own.

mod contextual;
mod desugar;
mod emit;
mod expect;
mod factor;
mod inline;
mod leaves;
mod link;
mod memoize;
pub mod rules;
mod simplify;
mod unfold;

use felys_scan::Scanner;
use felys_tables::Program;
use felys_tables::ids::{FieldId, RuleId};
pub use leaves::Leaves;

use crate::rules::{Analysis, Expr, Rule};

/// A body that can be called. The first routines are the rules, and the rest their helpers.
#[derive(Clone, Debug)]
pub struct Routine {
    /// The rule that it comes from.
    pub rule: RuleId,
    /// What it matches.
    pub body: Expr,
    /// Whether it yields any number of children, and not exactly one node.
    pub inline: bool,
    /// Whether messages call it by its rule's description.
    pub described: bool,
    /// Whether its results are always remembered.
    pub memo: bool,
    /// Whether it lies on a cycle of left recursion that is not a plain loop.
    pub cyclic: bool,
    /// Whether it runs the algorithm of bounded left recursion.
    pub grows: bool,
}

/// Rules made ready to run.
pub struct Plan {
    /// The routines.
    pub routines: Vec<Routine>,
    /// The properties of their bodies.
    pub analysis: Analysis,
    /// For each shape, the field of the node's first child if the shape carries it.
    pub first_fields: Vec<FieldId>,
    /// For each routine, the results that two tokens decide.
    pub leaves: Vec<Leaves>,
    /// The number of rules.
    pub rules: usize,
    /// Whether every rule is called and tried as written, for a trace.
    literal: bool,
}

impl Plan {
    /// The optimised plan, for rules that have passed the grammar's checks.
    pub fn new(rules: &[Rule], scanner: &Scanner) -> Self {
        let (rules, origins) = unfold::unfold(rules);
        let mut plan = Self::analysed(&rules, scanner, false);
        plan.routines.iter_mut().for_each(|routine| factor::factor(&mut routine.body));
        memoize::choose(&mut plan);
        inline::inline(&mut plan, &rules);
        plan.leaves = leaves::find(&plan);
        plan.routines.iter_mut().for_each(|routine| routine.rule = origins[routine.rule]);
        plan
    }

    /// A plan that runs the rules as they were written.
    pub fn literal(rules: &[Rule], scanner: &Scanner) -> Self {
        Self::analysed(rules, scanner, true)
    }

    fn analysed(rules: &[Rule], scanner: &Scanner, literal: bool) -> Self {
        let shapes = rules.iter().flat_map(|rule| &rule.alternatives).map(|alternative| alternative.shape.index() + 1);
        let mut first_fields = vec![FieldId::NONE; shapes.max().unwrap_or(0)];
        let terminals = scanner.terminals.len();
        let mut routines = desugar::desugar(rules, &mut first_fields);
        let lexemes = contextual::Lexemes::new(scanner);
        routines.iter_mut().for_each(|routine| lexemes.mark(&mut routine.body));
        if !literal {
            simplify::simplify(&mut routines, &(0..=terminals).collect());
        }
        let bodies: Vec<&Expr> = routines.iter().map(|routine| &routine.body).collect();
        let mut analysis = Analysis::new(&bodies, terminals);
        let cyclic = analysis.left_recursion(&bodies).cyclic;
        analysis.see_through_calls(&bodies, &cyclic);
        for (index, (routine, cyclic)) in routines.iter_mut().zip(cyclic).enumerate() {
            (routine.cyclic, routine.grows) = (cyclic, cyclic && index < rules.len());
        }
        let leaves = vec![Leaves::default(); routines.len()];
        Self { routines, analysis, first_fields, leaves, rules: rules.len(), literal }
    }

    /// Compiles the plan for the machine.
    pub fn program(&self) -> Program {
        emit::emit(self)
    }
}
