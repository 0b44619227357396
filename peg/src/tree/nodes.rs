//! How a tree is stored: its nodes in one array, parents first, so that an index is a [`NodeId`].
//!
//! A node has a range of the tokens, trivia included. Those that no child node covers are its own, so a token needs no
//! record but its field. For `f (x)`:
//!
//! ```text
//! id  kind  tokens  after  parent         tokens   0    1    2    3    4
//! 0   call  0..5    3      0                       f   " "   (    x    )
//! 1   name  0..1    2      0
//! 2   name  3..4    3      0
//! ```

use alloc::vec::Vec;
use core::hint::{cold_path, select_unpredictable};
use core::ops::Range;

use felys_tables::Shape;

use super::preorder::{self, TokenFields};
use crate::ids::{FieldId, NodeId, ShapeId};
use crate::language::Language;
use crate::packrat::{Entry, Postorder};
use crate::readings::Input;

/// As large as an entry of the log, whose place it takes.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct Record {
    pub shape: ShapeId,
    pub field: FieldId,
    /// The indices of its first token and of the one after its last.
    pub start: u32,
    pub end: u32,
    /// The first node that is after it and not in it.
    pub after: NodeId,
}

#[derive(Clone, Debug)]
pub(super) struct Nodes {
    pub records: Vec<Record>,
    /// The root is its own parent.
    pub parents: Vec<NodeId>,
    /// The field of each token.
    pub token_fields: Vec<FieldId>,
}

impl Nodes {
    /// `input` has no supplied tokens, and `skipped` are the tokens of each `ERROR` node, in order.
    #[inline]
    pub(super) fn new(language: &Language, input: Input, log: Postorder, skipped: &[Range<u32>]) -> Self {
        let (indices, mut token_fields) = input.into_indices_and_fields();
        let mut scratch = Vec::with_capacity(log.entries.len() - log.offset + 1);
        let entries = preorder::sort(log, TokenFields { indices: &indices, fields: &mut token_fields }, &mut scratch);
        // This reuses the memory, and compiles to nothing.
        let mut records = Vec::from_iter(entries.into_iter().map(|Entry { tag, field, start, end, first }| Record {
            shape: ShapeId(tag),
            field,
            start,
            end,
            after: NodeId(first),
        }));
        let mut parents = first_guesses(records.len(), scratch);
        resolve(&mut records, &mut parents, &indices, &language.shapes);
        if !skipped.is_empty() {
            add_errors(&mut records, skipped, language.error_shape());
            parents = first_guesses(records.len(), Vec::new());
            records.iter().enumerate().for_each(|(id, record)| pass_parent_on(&mut parents, id, record.after));
        }
        Self { records, parents, token_fields }
    }

    /// The last child of `parent` that comes before the node `next`, which is a later child or the parent's `after`.
    ///
    /// It is both a sibling of the first child and an ancestor of the node before `next`. Either way can be long, so
    /// they are followed in turns.
    pub(super) fn child_before(&self, parent: NodeId, next: NodeId) -> Option<NodeId> {
        let (mut sibling, mut ancestor) = (parent.plus_one(), NodeId(next.0 - 1));
        while ancestor != parent {
            if self.records[sibling].after == next {
                return Some(sibling);
            }
            if self.parents[ancestor] == parent {
                return Some(ancestor);
            }
            (sibling, ancestor) = (self.records[sibling].after, self.parents[ancestor]);
        }
        None
    }
}

/// Turns positions into the indices of tokens, gives each first child the field that its parent's shape carries, and
/// finds the parents.
fn resolve(records: &mut [Record], parents: &mut [NodeId], indices: &[u32], shapes: &[Shape]) {
    let Some((root, others)) = records.split_first_mut() else { return };
    (root.start, root.end) = (0, indices[indices.len() - 1]);
    // A shape that carries a field always has a child node, which is the next in order.
    let (mut first_field, mut last_start) = (shapes[root.shape].first_field, 0);
    for (id, node) in (1..).zip(others) {
        pass_parent_on(parents, id, node.after);
        if node.start < node.end {
            (node.start, node.end) = (indices[node.start as usize], indices[node.end as usize - 1] + 1);
        } else {
            // An empty node stands straight after the token before it, unless that is outside its parent.
            cold_path();
            node.start = node.end.checked_sub(1).map_or(0, |last| indices[last as usize] + 1).max(last_start);
            node.end = node.start;
        }
        node.field = select_unpredictable(first_field == FieldId::NONE, node.field, first_field);
        (first_field, last_start) = (shapes[node.shape].first_field, node.start);
    }
}

/// Takes each node for the first child of the one before it. There is a slot for the root's `after` too.
fn first_guesses(count: usize, mut memory: Vec<u32>) -> Vec<NodeId> {
    memory.clear();
    memory.push(0);
    memory.extend(0..count as u32);
    Vec::from_iter(memory.into_iter().map(NodeId))
}

/// A node that is no first child is the `after` of its previous sibling, and of some nodes inside that one, whose
/// parents come later. So the least of their parents is its own, and finding it takes no branch.
#[inline(always)]
fn pass_parent_on(parents: &mut [NodeId], id: usize, after: NodeId) {
    parents[after] = parents[after].min(parents[id]);
}

/// Merges in the `ERROR` nodes. Each lands in the lowest node that has a token on both sides of it, or else in the root.
#[cold]
fn add_errors(records: &mut Vec<Record>, skipped: &[Range<u32>], shape: ShapeId) {
    for record in &mut *records {
        record.after.0 += skipped.partition_point(|error| error.start < record.end) as u32;
    }
    let mut unmoved = records.len();
    records.resize(unmoved + skipped.len(), records[0]);
    for (earlier, &Range { start, end }) in skipped.iter().enumerate().rev() {
        let index = records[..unmoved].partition_point(|record| record.start <= start);
        records.copy_within(index..unmoved, index + earlier + 1);
        let after = NodeId::new(index + earlier + 1);
        (records[index + earlier], unmoved) = (Record { shape, field: FieldId::NONE, start, end, after }, index);
    }
}
