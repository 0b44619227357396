//! What the grammar implies of its trees: the nodes that each rule yields, and what each field holds.

mod fields;
mod structure;

use std::collections::HashSet;

use felys_compile::rules::{Components, Expr, Form};
use felys_diagnostic::Diagnostic;
pub use fields::{Count, Field, Fields};

use crate::lower::Model;
use crate::syntax::ast;

/// The most alternatives that the rules reach by passing through, summed. Each becomes a variant of an enum.
const MAX_REACH: usize = 200_000;

/// The trees that a grammar can give.
pub struct Schema {
    /// Every alternative, by its number.
    pub shapes: Vec<Shape>,
    /// By rule, the shapes that it can reach by passing through, in the order in which they are tried.
    pub reach: Vec<Vec<usize>>,
}

/// One top-level alternative.
pub struct Shape {
    /// The rule that it belongs to.
    pub rule: usize,
    /// Its place among the alternatives of its rule.
    pub place: usize,
    /// The kind of its nodes and where that is written, if it makes any.
    pub kind: Option<ast::Word>,
    /// The rule that it passes through to.
    pub passes_to: Option<usize>,
    /// What its nodes hold.
    pub fields: Fields,
}

/// The first rule that an alternative calls as one of its own items, and so not inside a lookahead.
fn first_call(alternative: &Expr) -> Option<usize> {
    alternative.items().iter().find_map(|item| if let Form::Call(rule, _) = item.form { Some(rule) } else { None })
}

impl Schema {
    /// It fails only where the rules pass through to too many alternatives.
    pub fn new(model: &Model) -> Result<Self, Box<Diagnostic>> {
        let is_inline = |&rule: &usize| model.rules[rule].inline;
        // Only an inline rule adds fields to its caller.
        let bodies: Vec<Expr> =
            model.rules.iter().map(|rule| if rule.inline { rule.body() } else { Expr::choice([]) }).collect();
        let calls: Vec<Vec<usize>> =
            bodies.iter().map(|body| body.calls().into_iter().filter(is_inline).collect()).collect();
        let inlined = Components::solve(&calls, None, |rule, inlined| Fields::of(&bodies[rule], model, inlined));

        let mut shapes = Vec::new();
        for (index, rule) in model.rules.iter().enumerate() {
            shapes.extend(rule.alternatives.iter().enumerate().map(|(place, alternative)| {
                let (kind, span) = model.node_kind(index, place);
                Shape {
                    rule: index,
                    place,
                    kind: alternative.makes_node.then(|| ast::Word { text: kind.to_owned(), span: span.clone() }),
                    passes_to: first_call(&alternative.expr).filter(|_| !alternative.makes_node && !rule.inline),
                    fields: Fields::of(&alternative.expr, model, &inlined).unwrap_or_default().with_separators(),
                }
            }));
        }

        let (mut reach, mut total) = (Vec::new(), 0);
        for (index, rule) in model.rules.iter().enumerate() {
            reach.push(reached(index, model, &shapes));
            total += reach[index].len();
            if total > MAX_REACH {
                let message = format!("at `{}` the typed tree is over the limit of {MAX_REACH} variants", rule.name);
                let error = Diagnostic::error("grammar-too-large", message, rule.span.clone());
                return Err(Box::new(error.with_help("label some of the alternatives that pass through")));
            }
        }
        Ok(Self { shapes, reach })
    }
}

impl Shape {
    /// The alternative as it was written. A grammar without rules has a shape that nobody wrote.
    pub fn written<'a>(&self, model: &'a Model) -> Option<&'a ast::Alternative> {
        model.alternative(self.rule, self.place)
    }
}

fn reached(rule: usize, model: &Model, shapes: &[Shape]) -> Vec<usize> {
    let backwards = |rule: usize| model.rules[rule].alternatives.iter().rev().map(|each| each.shape.index());
    let (mut seen, mut pending, mut reached) = (HashSet::from([rule]), Vec::from_iter(backwards(rule)), Vec::new());
    while let Some(shape) = pending.pop() {
        reached.push(shape);
        pending.extend(shapes[shape].passes_to.filter(|&callee| seen.insert(callee)).into_iter().flat_map(backwards));
    }
    reached
}
