//! The shapes of a grammar's trees.

use core::fmt;

use felys_scan::Kind;
use felys_tables::SlotRow;

use super::{Schema, UnknownName};
use crate::ids::{FieldId, NodeKind};

/// The children that a kind of node has in one field, or those that it has in none.
///
/// Trivia and `ERROR` nodes can lie between any children, and are in no slot.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    schema: Schema<'a>,
    pub(crate) row: SlotRow,
}

impl<'a> Schema<'a> {
    /// The names of the rules that yield a node, which are those that are not inline.
    pub fn rules(self) -> impl Iterator<Item = &'a str> + Clone {
        self.language.structure.rules.iter().map(|name| &**name)
    }

    /// The kinds of node that a rule can yield, its own and those that it passes through to.
    pub fn rule_kinds(self, name: &str) -> Result<impl Iterator<Item = NodeKind> + Clone + use<'a>, UnknownName> {
        let structure = &self.language.structure;
        let set = UnknownName::find("rule", name, structure.yields.iter().zip(self.rules()))?;
        Ok(structure.set(*set).map(NodeKind::new))
    }

    /// What a kind of node holds: first the children without a field, if it has any, and then each field.
    ///
    /// This and the rules are not known for a module that felys 0.1.0 generated, nor for a grammar that is too large
    /// for a typed tree. An `ERROR` node can hold any tokens, and has `None` too.
    pub fn slots(self, kind: NodeKind) -> Option<impl Iterator<Item = Slot<'a>> + Clone> {
        Some(self.language.structure.slots(kind.index())?.map(move |row| Slot { schema: self, row }))
    }
}

impl<'a> Slot<'a> {
    /// The field.
    pub fn field(self) -> Option<FieldId> {
        self.row.field.named()
    }

    /// Whether it always has a child.
    pub fn is_required(self) -> bool {
        self.row.is_required
    }

    /// Whether it can have more than one.
    pub fn is_multiple(self) -> bool {
        self.row.is_multiple
    }

    /// The kinds of node that it can hold.
    pub fn node_kinds(self) -> impl Iterator<Item = NodeKind> + Clone + use<'a> {
        self.schema.language.structure.set(self.row.nodes).map(NodeKind::new)
    }

    /// The kinds of token that it can hold.
    pub fn token_kinds(self) -> impl Iterator<Item = Kind> + Clone + use<'a> {
        let language = self.schema.language;
        language.structure.set(self.row.tokens).map(|terminal| language.scanner.terminals[terminal].kind_id())
    }
}

impl fmt::Debug for Slot<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let field = &self.schema.language.fields[self.row.field];
        formatter.debug_struct("Slot").field("field", field).finish_non_exhaustive()
    }
}
