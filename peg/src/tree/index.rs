//! The log, unfolded for reading.
//!
//! The log is quick to write and slow to read: it runs backwards, leaves tokens out and has links. So the first look
//! inside a tree lists every node's children once, and all later reading is indexing.

use alloc::vec::Vec;
use core::ops::Range;

use felys_lexer::Tokens;

use crate::ids::{FieldId, Mark, NodeId, Position, ShapeId};
use crate::packrat::{ContextualToken, Entry, Log};
use crate::readings::Input;
use crate::tables::Language;

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// In source order, parents first.
    pub nodes: Vec<NodeRecord>,
    /// The children of each node in a row, trivia included. The first stands for the root.
    pub children: Vec<Child>,
}

#[derive(Clone, Debug)]
pub(super) struct NodeRecord {
    pub shape: ShapeId,
    /// The root is its own parent.
    pub parent: NodeId,
    /// Its own index among the children.
    pub slot: u32,
    pub children: Range<u32>,
    /// How many of the children are not trivia.
    pub visible: u32,
    pub span: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Child {
    pub sort: Sort,
    pub field: FieldId,
    /// Its sort says of what.
    pub number: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    /// The number is its id.
    Node,
    /// The number is its index among all tokens, as for trivia.
    Token,
    Trivia,
    /// A token that recovery supplied. The number is its position.
    Missing,
}

/// A node that has its slot, and whose own children are not listed yet.
struct Pending {
    content: Content,
    parent: NodeId,
    slot: usize,
    span: Range<usize>,
}

enum Content {
    Entry(Mark),
    /// An `ERROR` node, with the indices of its tokens.
    Skipped(Range<usize>),
}

/// Something directly in a node.
enum Part {
    Node { entry: Mark, field: FieldId, tokens: Range<Position> },
    Tokens { field: FieldId, tokens: Range<Position> },
}

/// A run of sibling entries: a node's own, a group's or a link's.
struct Siblings {
    entries: Range<Mark>,
    /// The position at which the node or group starts. A link has no tokens of its own.
    start: Option<Position>,
    /// The field of the children that have none of their own.
    field: FieldId,
}

pub(super) struct Builder<'a> {
    language: &'a Language,
    tokens: &'a Tokens<'a>,
    input: &'a Input,
    log: &'a Log,
    index: Index,
    /// The last comes next.
    pending: Vec<Pending>,
    /// Kept between nodes for their allocations.
    parts: Vec<Part>,
    outer: Vec<Siblings>,
}

impl<'a> Builder<'a> {
    pub(super) fn build(language: &'a Language, tokens: &'a Tokens<'a>, input: &'a Input, log: &'a Log) -> Index {
        let entries = log.mark().index();
        let index = Index { nodes: Vec::with_capacity(entries), children: Vec::with_capacity(entries + tokens.len()) };
        let (pending, parts, outer) = Default::default();
        let mut builder = Self { language, tokens, input, log, index, pending, parts, outer };
        builder.add_node(Content::Entry(log.root()), FieldId::NONE, 0..tokens.text().len());
        while let Some(node) = builder.pending.pop() {
            builder.list(node);
        }
        builder.index
    }

    /// Gives a node its id, and lists its children.
    fn list(&mut self, Pending { content, parent, slot, span }: Pending) {
        let (id, first_child, first_pending) =
            (NodeId::new(self.index.nodes.len()), self.index.children.len(), self.pending.len());
        self.index.children[slot].number = id.0;
        let span = span.start as u32..span.end as u32;
        let shape = self.language.error_shape();
        self.index.nodes.push(NodeRecord { shape, parent, slot: slot as u32, children: 0..0, visible: 0, span });
        match content {
            Content::Entry(entry) => self.list_entry(id, entry),
            Content::Skipped(indices) => indices.for_each(|index| self.add_token(index, FieldId::NONE)),
        }
        self.pending[first_pending..].reverse();
        let Index { nodes, children } = &mut self.index;
        nodes[id].children = first_child as u32..children.len() as u32;
        nodes[id].visible = children[first_child..].iter().filter(|child| child.sort != Sort::Trivia).count() as u32;
    }

    /// Trivia and skipped tokens lie in the gaps between positions. A gap belongs to the lowest node that has a token
    /// on both sides of it, or else to the root.
    fn list_entry(&mut self, id: NodeId, entry: Mark) {
        let Entry::Node { shape, tokens: own, first, .. } = self.log.entry(entry) else { unreachable!("it is a node") };
        self.index.nodes[id].shape = shape;
        self.collect_parts(Siblings { entries: first..entry, start: Some(own.start), field: FieldId::NONE }, own.end);
        let owns_gap = |position: Position| position > own.start || id == NodeId::ROOT;
        let mut first_field = Some(self.language.shapes[shape].first_field).filter(|&field| field != FieldId::NONE);
        while let Some(part) = self.parts.pop() {
            match part {
                Part::Tokens { field, tokens } => {
                    for position in (tokens.start.0..tokens.end.0).map(Position) {
                        if owns_gap(position) {
                            self.add_gap(position);
                        }
                        self.add_position(position, field);
                    }
                }
                Part::Node { entry, field, tokens } => {
                    if owns_gap(tokens.start) && !tokens.is_empty() {
                        self.add_gap(tokens.start);
                    }
                    let span = self.span(tokens, self.index.nodes[id].span.start as usize);
                    self.add_node(Content::Entry(entry), first_field.take().unwrap_or(field), span);
                }
            }
        }
        if id == NodeId::ROOT {
            self.add_gap(own.end);
        }
    }

    /// Reads the parts of a node off the log, last first. Tokens fill the positions that no node covers.
    fn collect_parts(&mut self, mut siblings: Siblings, mut position: Position) {
        let mut tokens_down_to = |parts: &mut Vec<Part>, start: Position, field: FieldId, skip_to: Position| {
            parts.extend((start < position).then_some(Part::Tokens { field, tokens: start..position }));
            position = skip_to;
        };
        loop {
            if siblings.entries.is_empty() {
                siblings
                    .start
                    .into_iter()
                    .for_each(|start| tokens_down_to(&mut self.parts, start, siblings.field, start));
                let Some(outer) = self.outer.pop() else { return };
                siblings = outer;
                continue;
            }
            let (index, inherited) = (Mark(siblings.entries.end.0 - 1), siblings.field);
            let or_inherited = |field| if field == FieldId::NONE { inherited } else { field };
            let (first, inner) = match self.log.entry(index) {
                Entry::Node { field, tokens, first, .. } => {
                    tokens_down_to(&mut self.parts, tokens.end, inherited, tokens.start);
                    self.parts.push(Part::Node { entry: index, field: or_inherited(field), tokens });
                    (first, None)
                }
                Entry::Contextual(ContextualToken { field, tokens, .. }) => {
                    tokens_down_to(&mut self.parts, tokens.end, inherited, tokens.start);
                    self.parts.push(Part::Tokens { field: or_inherited(field), tokens });
                    (index, None)
                }
                Entry::Group { field, tokens, first } => {
                    tokens_down_to(&mut self.parts, tokens.end, inherited, tokens.end);
                    (first, Some(Siblings { entries: first..index, start: Some(tokens.start), field }))
                }
                Entry::Link { shown, first } => {
                    (first, Some(Siblings { entries: shown, start: None, field: inherited }))
                }
            };
            siblings.entries.end = first;
            self.outer.extend(inner.map(|inner| core::mem::replace(&mut siblings, inner)));
        }
    }

    /// From a node's first token to its last. An empty node stands after the token before it, but not before `floor`.
    fn span(&self, tokens: Range<Position>, floor: usize) -> Range<usize> {
        let end = self.tokens.start(self.input.gap(tokens.end).start);
        match tokens.is_empty() {
            true => end.max(floor)..end.max(floor),
            false => self.tokens.start(self.input.token_after(tokens.start))..end,
        }
    }

    fn add_node(&mut self, content: Content, field: FieldId, span: Range<usize>) {
        let (parent, slot) = (NodeId::new(self.index.nodes.len().saturating_sub(1)), self.index.children.len());
        self.pending.push(Pending { content, parent, slot, span });
        self.index.children.push(Child { sort: Sort::Node, field, number: 0 });
    }

    fn add_position(&mut self, position: Position, field: FieldId) {
        match self.input.is_missing(position) {
            true => self.index.children.push(Child { sort: Sort::Missing, field, number: position.0 }),
            false => self.add_token(self.input.token_after(position), field),
        }
    }

    fn is_trivia(&self, index: usize) -> bool {
        self.language.trivia[usize::from(self.tokens.terminals()[index])]
    }

    fn add_token(&mut self, index: usize, field: FieldId) {
        let sort = if self.is_trivia(index) { Sort::Trivia } else { Sort::Token };
        self.index.children.push(Child { sort, field, number: index as u32 });
    }

    /// The skipped tokens of a gap, and the trivia between them, go in one `ERROR` node.
    fn add_gap(&mut self, position: Position) {
        let mut gap = self.input.gap(position);
        while let Some(index) = gap.next() {
            if self.is_trivia(index) {
                self.add_token(index, FieldId::NONE);
                continue;
            }
            gap.start = gap.clone().rfind(|&later| !self.is_trivia(later)).unwrap_or(index) + 1;
            let span = self.tokens.start(index)..self.tokens.start(gap.start);
            self.add_node(Content::Skipped(index..gap.start), FieldId::NONE, span);
        }
    }
}
