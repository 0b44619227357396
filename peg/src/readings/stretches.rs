//! Long detours, which are scanned in bulk.
//!
//! After a quote in a regular expression, the first scan of a minified file takes strings for code and code for strings
//! until the next such quote. So a detour that has gone on for a while gets a *stretch*: positions in a row, as those
//! of the first scan are, with tokens from the fast scanner. Only its last position has a [`Place`].
//!
//! A stretch lies within one *window* of the text, so that the positions at an offset are quickly found.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use felys_scan::rescan::Cursor;
use felys_scan::{Tokens, sift};

use super::Readings;
use super::input::Origin;
use super::place::Place;
use crate::ids::{Position, TerminalId};

/// A detour of this many tokens has cost about as much as a stretch does.
pub(super) const LONG_DETOUR: u8 = 12;
/// The bytes of a window.
const WINDOW: usize = 2048;
/// No window has more, so that no text is scanned more often.
const MAX_PER_WINDOW: usize = 6;

pub(super) struct Stretches<'a> {
    /// The tokens of each stretch, after one that only says where it starts.
    pub tokens: Tokens<'a>,
    /// The window of each, its first position and its last.
    all: BTreeSet<(usize, Position, Position)>,
}

impl<'a> Stretches<'a> {
    pub(super) fn new(first_scan: &Tokens<'a>) -> Self {
        Self { tokens: first_scan.none(), all: BTreeSet::new() }
    }

    fn around(&self, offset: usize) -> impl Iterator<Item = (Position, Position)> {
        let start = |window| (window, Position::START, Position::START);
        self.all.range(start(offset / WINDOW)..start(offset / WINDOW + 1)).map(|&(_, first, last)| (first, last))
    }
}

impl Readings<'_> {
    /// The position in a stretch that is at this cursor, unless it is the last.
    pub(super) fn stretch_at(&self, cursor: Cursor) -> Option<Position> {
        self.detours.as_ref()?.stretches.around(cursor.offset()).find_map(|(first, last)| {
            let offset = |position| self.tokens_at(position).start(self.scanned_gap(position).start);
            let found = super::search(first.index()..last.index(), |position| offset(position) < cursor.offset());
            Some(Position::new(found)).filter(|&found| found < last && offset(found) == cursor.offset())
        })
    }

    /// Adds a stretch from a cursor that has no position yet, and returns its first.
    #[inline(never)]
    pub(super) fn add_stretch(&mut self, from: Cursor, previous: Position) -> Option<Position> {
        let (language, detours) = (self.language, self.detours());
        if detours.stretches.around(from.offset()).count() == MAX_PER_WINDOW {
            return None;
        }
        let (tokens, limit) = (&mut detours.stretches.tokens, (from.offset() / WINDOW + 1) * WINDOW);
        let scanned = detours.rescanner.stretch(from, limit, tokens)?;
        let (terminals, indices) = sift(&tokens.terminals()[scanned.clone()], &language.trivia, 0);
        let ends = Vec::from_iter(indices.iter().map(|&index| tokens.start(scanned.start + index as usize + 1)));

        // Two readings that agree once agree from there on, and the stretch ends before that.
        let count = ends.partition_point(|&end| self.known_at(from.moved_to(end), previous).is_none());
        let last = ends[..count].last().map_or(from, |&end| from.moved_to(end));
        // No parse comes to this position, but the trivia after the next one begins with the end of its token.
        let first = self.input.push(TerminalId::ERROR, Origin::token(scanned.start - 1)).plus_one();
        self.input.terminals.extend(terminals[..count].iter().copied().map(TerminalId));
        self.input.origins.extend(indices[..count].iter().map(|&index| Origin::token(scanned.start + index as usize)));
        let place = Place { detour_length: LONG_DETOUR, ..self.rescanned_place(last) };
        let last = self.add_known(place);
        self.detours().stretches.all.insert((from.offset() / WINDOW, first, last));
        Some(first)
    }
}
