//! Works out which alternatives a node passed through. The tree does not show it, and they may have actions.
//!
//! A node has come the first way that leads to its rule: had an earlier alternative led there, it would have matched.

use std::collections::{BTreeMap, HashMap, VecDeque};

use felys_compile::rules::Components;
use felys_diagnostic::Diagnostic;
use felys_notation::lower::Model;
use felys_notation::schema::Schema;

use crate::writer::{Writer, emit, list};

/// By rule and then by the rule that made the node: the shape that it passed through, and what that calls.
pub(super) struct Routes(Vec<BTreeMap<usize, (usize, usize)>>);

impl Routes {
    pub fn new(schema: &Schema) -> Self {
        let rules = schema.reach.len();
        let (mut passes, mut callers) = (vec![Vec::new(); rules], vec![Vec::new(); rules]);
        for (index, shape) in schema.shapes.iter().enumerate() {
            if let Some(callee) = shape.passes_to {
                passes[shape.rule].push((index, callee));
                callers[callee].push(shape.rule);
            }
        }
        let cycles = Components::new(&callers).of;
        let mut routes = vec![BTreeMap::new(); rules];
        let mut makers: Vec<usize> =
            schema.shapes.iter().filter(|shape| shape.kind.is_some()).map(|shape| shape.rule).collect();
        makers.dedup();
        for maker in makers {
            let distances = distances(maker, &callers);
            for (&rule, distance) in distances.iter().filter(|&(&rule, _)| rule != maker) {
                // Rules that pass through to each other take the shortest way, so that it ends.
                let leads_there = |&(_, callee): &(usize, usize)| {
                    distances.get(&callee).is_some_and(|next| cycles[callee] != cycles[rule] || next < distance)
                };
                routes[rule].extend(passes[rule].iter().copied().find(leads_there).map(|pass| (maker, pass)));
            }
        }
        Self(routes)
    }

    /// Two rules in one field can yield the same node, and then nothing tells which was called. That matters
    /// when the actions on the two ways differ.
    pub fn check(&self, model: &Model, schema: &Schema, errors: &mut Vec<Diagnostic>) {
        let actions = |rule: usize, maker: usize| {
            let next = |rule: usize| self.0[rule].get(&maker).copied();
            let passed = std::iter::successors(next(rule), |&(_, callee)| next(callee));
            passed
                .filter_map(|(shape, _)| Some(&schema.shapes[shape].written(model)?.action.as_ref()?.span))
                .collect::<Vec<_>>()
        };
        for shape in schema.shapes.iter().filter(|shape| shape.kind.is_some()) {
            for (_, field) in shape.fields.iter().filter(|(_, field)| field.callees.len() > 1) {
                let mut first_ways = HashMap::new();
                let ways = field.callees.iter().flat_map(|&rule| {
                    self.0[rule].keys().chain([&rule]).map(move |&maker| (rule, maker)).collect::<Vec<_>>()
                });
                let doubtful = ways.into_iter().find_map(|(rule, maker)| {
                    let own = actions(rule, maker);
                    let first = first_ways.entry(maker).or_insert_with(|| own.clone());
                    let mut both = own.iter().chain(&*first);
                    both.find(|&span| own.contains(span) != first.contains(span)).copied()
                });
                if let Some((action, written)) = doubtful.zip(shape.written(model)) {
                    let error = Diagnostic::error(
                        "ambiguous-action",
                        "the tree cannot show whether this action applies",
                        action.clone(),
                    )
                    .with_note(written.term.span.clone(), "two rules here yield the same node, and only one runs it");
                    errors.push(error.with_help("give the action's alternative a label, so that it makes a node"));
                }
            }
        }
    }

    pub fn write(&self, out: &mut Writer, schema: &Schema) {
        let makers = list(schema.shapes.iter().map(|shape| shape.rule));
        let calls = list(schema.shapes.iter().map(|shape| {
            let calls =
                shape.fields.iter().flat_map(|(id, field)| field.callees.iter().map(move |&rule| (id.index(), rule)));
            format!("&{:?}", Vec::from_iter(calls))
        }));
        let passes = list(self.0.iter().map(|routes| {
            format!("&{:?}", Vec::from_iter(routes.iter().map(|(maker, (shape, callee))| (maker, shape, callee))))
        }));
        emit!(
            out,
            "static ROUTES: rt::Routes = rt::Routes {{
                makers: &[{makers}],
                calls: &[{calls}],
                passes: &[{passes}],
            }};"
        );
    }
}

/// For each rule that can yield the maker's nodes, the fewest alternatives that they pass through.
fn distances(maker: usize, callers: &[Vec<usize>]) -> BTreeMap<usize, usize> {
    let (mut distances, mut queue) = (BTreeMap::new(), VecDeque::from([(maker, 0)]));
    while let Some((rule, distance)) = queue.pop_front() {
        if let std::collections::btree_map::Entry::Vacant(entry) = distances.entry(rule) {
            entry.insert(distance);
            queue.extend(callers[rule].iter().map(|&caller| (caller, distance + 1)));
        }
    }
    distances
}
