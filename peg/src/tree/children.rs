//! Reads a node's children out of the log, last first.
//!
//! Tokens fill the positions that no child node covers. Trivia and skipped tokens lie in the gaps between
//! positions, and belong to the lowest node that has a token on both sides.

use std::ops::Range;

use super::node::{NO_PARENT, Place};
use super::{Element, Node, Token, Tree};
use crate::machine::{Entry, GROUP, LINK, MISSING, NO_FIELD};

/// The iterator of [`Node::children`].
#[derive(Clone, Debug)]
pub struct Children<'t>(std::iter::Rev<std::vec::IntoIter<Element<'t>>>);

impl<'t> Children<'t> {
    pub(super) fn new(node: Node<'t>, trivia: bool) -> Self {
        let mut reversed = Vec::with_capacity(8);
        read_backwards(node, trivia, |child| reversed.push(child));
        Self(reversed.into_iter().rev())
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Element<'t>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for Children<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back()
    }
}

impl ExactSizeIterator for Children<'_> {}

impl Tree<'_> {
    /// The tokens skipped in the gap before a position, with the trivia between them.
    pub(super) fn skipped(&self, position: usize) -> Range<usize> {
        let gap = self.input.gap(position);
        let is_skipped = |&index: &usize| !self.language.trivia[self.tokens.terminals()[index] as usize];
        match (gap.clone().find(is_skipped), gap.clone().rfind(is_skipped)) {
            (Some(first), Some(last)) => first..last + 1,
            _ => gap.start..gap.start,
        }
    }
}

pub(super) fn read_backwards<'t>(node: Node<'t>, trivia: bool, mut emit: impl FnMut(Element<'t>)) {
    let tree = node.tree;
    let place = Place { parent: node.index, floor: node.span().start as u32, field: NO_FIELD };
    let entry = match node.entry() {
        Ok(entry) => entry,
        Err(skipped) => {
            let tokens = skipped.rev().map(|index| Token { tree, index: index as u32, place });
            return tokens.filter(|token| trivia || !token.is_trivia()).map(Element::Token).for_each(emit);
        }
    };
    let is_root = node.place.parent == NO_PARENT;
    let mut reader = Reader {
        tree,
        place,
        trivia,
        emit: &mut emit,
        position: entry.end,
        gaps_from: entry.start + u32::from(!is_root),
    };
    if is_root {
        reader.gap();
    }

    // The field that the shape carries goes to the first child, so each node waits for the next to be read.
    let first_field = tree.language.shapes[entry.shape as usize].first_field;
    let mut waiting: Option<(u32, u16)> = None;
    let mut scope = Scope { entries: entry.first..node.index, start: None, field: NO_FIELD };
    let mut outer = Vec::new();
    loop {
        let Some(index) = scope.entries.next_back() else {
            if let Some(start) = scope.start {
                reader.flush(waiting.take());
                reader.tokens_down_to(start, scope.field);
            }
            let Some(next) = outer.pop() else { break };
            scope = next;
            continue;
        };
        let Entry { shape, field, start, end, first } = tree.entries[index as usize];
        scope.entries.end = first;
        let field = if field == NO_FIELD { scope.field } else { field };
        if shape == LINK {
            outer.push(std::mem::replace(&mut scope, Scope { entries: start..end, start: None, field }));
            continue;
        }
        reader.flush(waiting.take());
        reader.tokens_down_to(end, scope.field);
        match shape {
            GROUP if first == index => reader.tokens_down_to(start, field),
            GROUP => {
                outer.push(std::mem::replace(&mut scope, Scope { entries: first..index, start: Some(start), field }))
            }
            _ => waiting = Some((index, field)),
        }
    }
    reader.flush(waiting.map(|(index, field)| (index, if first_field == NO_FIELD { field } else { first_field })));
    reader.tokens_down_to(entry.start, NO_FIELD);
}

/// A run of sibling entries: a node's own, a group's or a link's.
struct Scope {
    entries: Range<u32>,
    /// The position at which a group starts.
    start: Option<u32>,
    /// The field of the children that have none of their own.
    field: u16,
}

struct Reader<'t, F> {
    tree: &'t Tree<'t>,
    place: Place,
    trivia: bool,
    emit: F,
    /// Everything from this position on has been emitted.
    position: u32,
    /// The first position whose gap belongs to this node.
    gaps_from: u32,
}

impl<'t, F: FnMut(Element<'t>)> Reader<'t, F> {
    fn flush(&mut self, waiting: Option<(u32, u16)>) {
        if let Some((index, field)) = waiting {
            (self.emit)(Element::Node(Node { tree: self.tree, index, place: Place { field, ..self.place } }));
            let start = self.tree.entries[index as usize].start;
            if std::mem::replace(&mut self.position, start) > start {
                self.gap();
            }
        }
    }

    fn tokens_down_to(&mut self, start: u32, field: u16) {
        while self.position > start {
            self.position -= 1;
            let origin = self.tree.input.origins[self.position as usize];
            let index = if origin & MISSING == 0 { origin } else { MISSING | self.position };
            (self.emit)(Element::Token(Token { tree: self.tree, index, place: Place { field, ..self.place } }));
            self.gap();
        }
    }

    /// Emits the gap before the current position.
    fn gap(&mut self) {
        let (tree, position) = (self.tree, self.position as usize);
        if self.position < self.gaps_from || !self.trivia && tree.is_ok() {
            return;
        }
        let gap = tree.input.gap(position);
        let skipped = if tree.is_ok() { gap.start..gap.start } else { tree.skipped(position) };
        self.emit_trivia(skipped.end..gap.end);
        if !skipped.is_empty() {
            (self.emit)(Element::Node(Node { tree, index: (tree.entries.len() + position) as u32, place: self.place }));
        }
        self.emit_trivia(gap.start..skipped.start);
    }

    fn emit_trivia(&mut self, indices: Range<usize>) {
        for index in indices.rev().filter(|_| self.trivia) {
            (self.emit)(Element::Token(Token { tree: self.tree, index: index as u32, place: self.place }));
        }
    }
}
