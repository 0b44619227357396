//! The diagnostic of a mistake that the grammar names, with the fix that its fields spell.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Edit, Fix, quote};
use felys_tables::FixPiece;

use super::super::known::Sighting;
use crate::ids::FieldId;
use crate::tree::{Node, Tree};

pub(in crate::recovery) fn known_mistake(tree: &Tree<'_>, sighting: &Sighting) -> Option<Diagnostic> {
    let known = tree.language().known.of_shape(sighting.shape)?;
    let diagnostic = Diagnostic::error("known-mistake", &*known.message, sighting.error.clone());
    let lowest = tree.node_at(sighting.start);
    let node = [lowest].into_iter().chain(lowest.ancestors()).find(|node| node.shape() == sighting.shape);
    let fix = node.filter(|_| !known.fix.is_empty()).map(|node| fix(node, &known.fix));
    Some(fix.into_iter().fold(diagnostic, Diagnostic::with_fix))
}

/// From the first child of a field to its last.
fn span_of(node: Node<'_>, field: FieldId) -> Option<Range<usize>> {
    let mut children = node.children_by_id(field).map(|child| child.span());
    let first = children.next()?;
    Some(first.start..children.next_back().map_or(first.end, |last| last.end))
}

/// A field stays where it is if it can, so that the errors inside it can have fixes too.
fn fix(node: Node<'_>, pieces: &[FixPiece]) -> Fix {
    let text = node.tree().text();
    let (mut edits, mut whole, mut pending, mut kept_to) =
        (Vec::new(), String::new(), String::new(), node.span().start);
    for piece in pieces {
        let span = Some(piece.field).filter(|&field| field != FieldId::NONE).and_then(|field| span_of(node, field));
        let written = span.clone().map_or(&*piece.text, |span| &text[span]);
        whole += written;
        match span.filter(|span| span.start >= kept_to) {
            Some(span) => {
                edits.push(Edit::new(kept_to..span.start, core::mem::take(&mut pending)));
                kept_to = span.end;
            }
            None => pending += written,
        }
    }
    edits.push(Edit::new(kept_to..node.span().end, pending));
    edits.retain(|edit| text[edit.span.clone()] != edit.text);
    let message =
        if whole.is_empty() { format!("remove {}", quote(node.text())) } else { format!("write {}", quote(&whole)) };
    Fix::new(message, edits)
}
