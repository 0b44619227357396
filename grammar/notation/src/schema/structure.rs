//! The schema as a table, which trees and generated modules carry for the public [`felys_peg::Schema`].

use felys_tables::{SlotRow, Structure, StructureBuilder, Tables};
use indexmap::IndexMap;

use super::{Fields, Schema};
use crate::lower::Model;

impl Schema {
    /// The kinds have the numbers that `language` gives them.
    pub fn structure(&self, model: &Model, tables: &Tables) -> Structure {
        let kind_of = |shape: usize| self.shapes[shape].kind.as_ref().map(|_| tables.shapes[shape].kind.index());
        let yields = |rule: usize| self.reach[rule].iter().filter_map(|&shape| kind_of(shape));
        let mut builder = StructureBuilder::default();

        // A rule with parameters yields what any of its uses does.
        let mut rules = IndexMap::<&str, Vec<usize>>::new();
        for (index, _) in model.rules.iter().enumerate().filter(|(_, rule)| !rule.inline) {
            if let Some(declaration) = model.declaration(index) {
                rules.entry(&declaration.name.text).or_default().extend(yields(index));
            }
        }
        for (name, kinds) in rules {
            let set = builder.set(kinds);
            builder.rule(name.to_owned(), set);
        }

        // The last kind is `ERROR`, of which nothing can be said.
        let mut by_kind: Vec<Option<Fields>> = vec![None; tables.kinds.len() - 1];
        for (index, shape) in self.shapes.iter().enumerate() {
            if let Some(all) = kind_of(index).map(|kind| &mut by_kind[kind]) {
                *all = all.take().into_iter().chain([shape.fields.clone()]).reduce(Fields::or);
            }
        }
        // Many fields hold the same rules, which may yield very many kinds.
        let mut nodes = IndexMap::new();
        for fields in by_kind.iter().flatten() {
            let rows = fields.slots().map(|(id, field)| {
                let terminals = field.terminals.iter().filter_map(|terminal| tables.scanner.terminals.get(terminal));
                SlotRow {
                    field: id,
                    is_required: field.always,
                    is_multiple: field.several,
                    nodes: *nodes
                        .entry(&*field.callees)
                        .or_insert_with(|| builder.set(field.callees.iter().flat_map(|&rule| yields(rule)))),
                    tokens: builder.set(terminals.map(|terminal| terminal.kind_id().index())),
                    followers: field.followers,
                }
            });
            let rows: Vec<SlotRow> = rows.collect();
            builder.kind(rows);
        }
        builder.finish()
    }
}
