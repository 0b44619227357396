//! Finds out whether an error is one of the mistakes that the grammar names. This comes before any search.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Edit, Fix, quote};
use felys_tables::FixPiece;

use super::expected::tested_row;
use super::probe::Probe;
use crate::ids::{Address, FieldId, Position, ShapeId, TerminalId};
use crate::machine::{Machine, Pause, Stop, Watch};
use crate::readings::Change;
use crate::tree::{Node, Tree};

/// A known mistake starts at most this many tokens before its error, and ends at most this many after it.
const BEHIND: usize = 256;
const AHEAD: usize = 2000;

/// A known mistake in a text.
#[derive(Clone, Debug)]
pub(super) struct Sighting {
    pub shape: ShapeId,
    /// The offset of the first token after the marker.
    pub start: usize,
    /// Where the error is, as it would be if the grammar did not name the mistake.
    pub error: Range<usize>,
    /// Whether the text before it was read as the writer meant it.
    pub is_safe: bool,
}

impl Sighting {
    /// Its diagnostic, with the fix that its fields spell, unless that would drop a comment.
    pub(super) fn diagnostic(&self, tree: &Tree<'_>) -> Option<Diagnostic> {
        let known = tree.language().known.of_shape(self.shape)?;
        let diagnostic = Diagnostic::error("known-mistake", &*known.message, self.error.clone());
        let lowest = tree.node_at(self.start);
        let node = [lowest].into_iter().chain(lowest.ancestors()).find(|node| node.shape() == self.shape);
        let Some(mut fix) = node.filter(|_| !known.fix.is_empty()).map(|node| fix(node, &known.fix)) else {
            return Some(diagnostic);
        };
        let (tokens, is_kept) =
            (tree.tokens(), |comment: &str| fix.edits.iter().any(|edit| edit.text.contains(comment)));
        let drops_comment = fix.edits.iter().any(|edit| {
            let gone = (tokens.index_at(edit.span.start)..)
                .map_while(|index| tokens.get(index).filter(|it| it.span().start < edit.span.end));
            gone.filter(|token| token.is_trivia() && !token.text().trim().is_empty())
                .any(|comment| !is_kept(comment.text()))
        });
        fix.safe = self.is_safe;
        Some(if drops_comment { diagnostic.with_help(fix.message) } else { diagnostic.with_fix(fix) })
    }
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

/// Lists the positions at which the marker would have made a difference.
struct Openings {
    marker: TerminalId,
    positions: Vec<Position>,
}

impl Watch for Openings {
    fn test(&mut self, machine: &Machine<'_>, address: Address, position: Position) {
        if self.positions.last() != Some(&position)
            && tested_row(machine.program, address).is_some_and(|row| row.distinguishes(self.marker))
        {
            self.positions.push(position);
        }
    }
}

/// Lists the nodes of known mistakes, each with its end.
struct Finished<'a> {
    is_known: &'a dyn Fn(ShapeId) -> bool,
    nodes: Vec<(ShapeId, Position)>,
}

impl Watch for Finished<'_> {
    fn node(&mut self, machine: &Machine<'_>, shape: ShapeId, end: Position) {
        if machine.state.lookaheads == 0 && (self.is_known)(shape) {
            self.nodes.push((shape, end));
        }
    }
}

impl Probe<'_> {
    /// If an alternative that names a mistake matches and gets past a failure, supplies its marker for good. Of
    /// several, it takes the one that starts last. Returns its shape and where it starts.
    pub(super) fn admit_known_mistake(&mut self, failure: Position) -> Option<(ShapeId, usize)> {
        let marker = self.language.known.marker?;
        self.restore();
        let error = self.readings.span(failure).start;
        let horizon = self.offset_after(failure, AHEAD);
        // Going forwards through them all is cheaper than going back to each.
        let openings = self.openings(marker, failure).into_iter();
        let matches = openings.filter_map(|at| Some((at, self.try_marker(marker, at, error, horizon)?)));
        let (position, (shape, end)) = matches.last()?;
        self.seek(position);
        let start = self.readings.span(position).start;
        self.change(Change::Supply(marker));
        self.commit(end);
        Some((shape, start))
    }

    /// The positions before a failure at which the rules look for the marker, in the order of the text.
    fn openings(&mut self, marker: TerminalId, failure: Position) -> Vec<Position> {
        let mut trail = self.trail_before(failure, BEHIND);
        let mut openings = Openings { marker, positions: Vec::new() };
        if trail.first().is_some_and(|&first| self.seek(first)) {
            self.try_run(Pause::NEVER, trail.len(), &mut openings);
        }
        openings.positions.sort_unstable();
        trail.retain(|position| openings.positions.binary_search(position).is_ok());
        trail
    }

    /// The node that the marker leads to from a position, if parsing then gets beyond the offset `error`.
    fn try_marker(
        &mut self,
        marker: TerminalId,
        position: Position,
        error: usize,
        horizon: usize,
    ) -> Option<(ShapeId, Position)> {
        if self.is_exhausted() || !self.seek(position) {
            return None;
        }
        self.machine.state.farthest = position;
        self.change(Change::Supply(marker));
        let known = &self.language.known;
        let mut finished = Finished { is_known: &|shape| known.of_shape(shape).is_some(), nodes: Vec::new() };
        let gets_past = match self.try_run(Pause::from_offset(horizon, &self.readings), AHEAD, &mut finished) {
            Stop::Accepted | Stop::Paused => true,
            Stop::Rejected(_) => self.readings.span(self.machine.state.farthest).start > error,
            Stop::TooDeep | Stop::TooSlow => false,
        };
        // An earlier mistake may end just before this marker.
        finished.nodes.into_iter().find(|&(_, end)| gets_past && self.readings.is_after(end, position))
    }
}
