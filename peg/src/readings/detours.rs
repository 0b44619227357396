//! The positions that the first scan does not have, and the contextual tokens that lead to them.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::rescan::{Cursor, Next, Rescanner};
use felys_scan::{Contextual, Tokens};

use super::Readings;
use super::edits::Edits;
use super::input::{Origin, Slot};
use super::place::Place;
use super::stretches::{LONG_DETOUR, Stretches};
use crate::ids::{ContextualId, Position, TerminalId};

pub(super) struct Detours<'a> {
    pub rescanner: Rescanner<'a>,
    places: Vec<Place>,
    by_cursor: BTreeMap<Cursor, Position>,
    /// The positions that [`Readings::onward`] has made, by their cursors and the empty tokens before them.
    twins: BTreeMap<(Cursor, usize), Position>,
    pub stretches: Stretches<'a>,
    pub edits: Edits,
    /// Where the last search of the first scan ended. The next is most often close by.
    last_found: usize,
}

impl<'a> Detours<'a> {
    #[cold]
    fn new(first_scan: &Tokens<'a>) -> Box<Self> {
        let (places, by_cursor, twins, edits, last_found) = Default::default();
        let (rescanner, stretches) = (Rescanner::new(first_scan), Stretches::new(first_scan));
        Box::new(Self { rescanner, places, by_cursor, twins, stretches, edits, last_found })
    }
}

/// A search of the first scan that must go back goes back this many positions, before it starts over.
const STEP_BACK: usize = 1024;

impl<'a> Readings<'a> {
    #[inline]
    pub(super) fn detours(&mut self) -> &mut Detours<'a> {
        self.detours.get_or_insert_with(|| Detours::new(&self.first_scan))
    }

    /// The bytes that rescanning has read so far.
    pub(crate) fn bytes_rescanned(&self) -> usize {
        self.detours.as_ref().map_or(0, |detours| detours.rescanner.bytes_read())
    }

    /// `None` for a [plain](Self::is_plain) position.
    #[inline]
    pub(super) fn place(&self, position: Position) -> Option<&Place> {
        let (slot, detours) = (self.input.origins[position].slot()?, self.detours.as_ref()?);
        Some(match slot {
            Slot::Detour(index) => &detours.places[index],
            Slot::Edit(index) => &detours.edits.made[index].place,
        })
    }

    /// The place of a position that is not plain.
    pub(super) fn place_mut(&mut self, position: Position) -> &mut Place {
        match self.input.origins[position].slot().expect("the position has a place") {
            Slot::Detour(index) => &mut self.detours().places[index],
            Slot::Edit(index) => &mut self.detours().edits.made[index].place,
        }
    }

    /// The scanner's mode at a position.
    pub(crate) fn mode(&mut self, position: Position) -> u16 {
        let cursor = self.whole_place(position).next.start;
        self.detours().rescanner.mode(cursor)
    }

    /// The offset of a token that the end of the text cuts short, among the scanned tokens after some positions and
    /// the contextual ones after others.
    pub(crate) fn truncated_token(
        &mut self,
        scanned: impl Iterator<Item = Position>,
        contextual: impl Iterator<Item = (Position, ContextualId)>,
    ) -> Option<usize> {
        let cursors = Vec::from_iter(scanned.map(|position| self.whole_place(position).from));
        let contextual = Vec::from_iter(contextual.map(|(position, id)| {
            let gap = self.gap(position);
            (id.0, if self.language.scanner.contextual[id].raw { gap.start } else { gap.end })
        }));
        self.detours().rescanner.truncated_token(&cursors, &contextual)
    }

    /// The place of any position.
    pub(super) fn whole_place(&mut self, position: Position) -> Place {
        self.place(position).cloned().unwrap_or_else(|| self.scanned_place(position))
    }

    /// The cursor before one of the [tokens at](Self::tokens_at) a position.
    fn scanned_cursor(&mut self, position: Position, token: usize) -> Cursor {
        let detours = self.detours.get_or_insert_with(|| Detours::new(&self.first_scan));
        let tokens = if position.index() < self.scanned { &self.first_scan } else { &detours.stretches.tokens };
        detours.rescanner.first_cursor(tokens, token)
    }

    /// The place of a position that is or was plain, as it was scanned.
    fn scanned_place(&mut self, position: Position) -> Place {
        let Range { start: trivia, end: token } = self.scanned_gap(position);
        let terminal = self.tokens_at(position).terminals().get(token).copied();
        let end = token + usize::from(terminal.is_some());
        let [from, start, end] = [trivia, token, end].map(|index| self.scanned_cursor(position, index));
        let scanned = (position.index() < self.scanned).then_some(position);
        Place { scanned, successor: Some(position.plus_one()), ..Place::new(from, Next { terminal, start, end }) }
    }

    /// The position of the first scan that is at this cursor. It is not before `near`.
    fn scanned_at(&mut self, cursor: Cursor, near: Position) -> Option<Position> {
        let offset = |this: &Self, position| this.first_scan.start(this.scanned_gap(position).start);
        let last = self.detours().last_found;
        let is_before = |position| offset(self, position) < cursor.offset();
        let starts = [1, STEP_BACK].map(|back| Position::new(last.saturating_sub(back)));
        let from = Some(near)
            .filter(|near| near.index() < self.scanned)
            .or_else(|| starts.into_iter().find(|&it| is_before(it)));
        let found = super::search(from.map_or(0, Position::index)..self.scanned, is_before);
        self.detours().last_found = found;
        // Empty tokens give several positions one offset.
        for position in (found..self.scanned).map(Position::new) {
            if offset(self, position) != cursor.offset() {
                break;
            }
            if self.scanned_cursor(position, self.scanned_gap(position).start) == cursor {
                return Some(position);
            }
        }
        None
    }

    /// The place at a cursor, with no regard to edits.
    pub(super) fn place_at(&mut self, cursor: Cursor, near: Position) -> Place {
        match self.scanned_at(cursor, near) {
            Some(position) => self.scanned_place(position),
            None => self.rescanned_place(cursor),
        }
    }

    pub(super) fn rescanned_place(&mut self, from: Cursor) -> Place {
        Place::new(from, self.detours().rescanner.next(from))
    }

    /// The position at a cursor, if there is one yet. It is not before `near`.
    pub(super) fn known_at(&mut self, cursor: Cursor, near: Position) -> Option<Position> {
        let scanned = self.scanned_at(cursor, near);
        scanned.or_else(|| self.detours().by_cursor.get(&cursor).copied()).or_else(|| self.stretch_at(cursor))
    }

    /// The position at a cursor, which a token after `previous` leads to.
    fn position_at(&mut self, cursor: Cursor, previous: Position, detour_length: u8) -> Position {
        let known = self.known_at(cursor, previous);
        known.or_else(|| (detour_length == LONG_DETOUR).then(|| self.add_stretch(cursor, previous))?).unwrap_or_else(
            || {
                let empty_before = self.empty_before(cursor, previous);
                let place = Place { empty_before, detour_length, ..self.rescanned_place(cursor) };
                self.add_known(place)
            },
        )
    }

    /// Adds a position that can be found by its cursor.
    pub(super) fn add_known(&mut self, place: Place) -> Position {
        let (cursor, position) = (place.from, self.add_position(place));
        self.detours().by_cursor.insert(cursor, position);
        position
    }

    pub(super) fn empty_before(&self, cursor: Cursor, previous: Position) -> usize {
        match self.gap(previous).start == cursor.offset() {
            true => self.taken(previous).1 + 1,
            false => usize::from(self.span(previous) == (cursor.offset()..cursor.offset())),
        }
    }

    pub(super) fn add_position(&mut self, place: Place) -> Position {
        let origin = Origin::placed(Slot::Detour(self.detours().places.len()));
        let position = self.input.push(self.terminal_of(&place), origin);
        self.detours().places.push(place);
        position
    }

    pub(super) fn terminal_of(&self, place: &Place) -> TerminalId {
        place.next.terminal.map_or(self.language.program.end(), TerminalId)
    }

    #[inline(never)]
    pub(super) fn next_on_detour(&mut self, position: Position) -> Position {
        let Place { from, next, successor, detour_length, is_supplied, .. } = self.whole_place(position);
        debug_assert!(next.terminal.is_some(), "nothing comes after the end of the input");
        let mut after =
            successor.unwrap_or_else(|| self.position_at(next.end, position, LONG_DETOUR.min(detour_length + 1)));
        if next.end.offset() == from.offset() && !is_supplied {
            after = self.onward(position, after, next.end);
        }
        if successor != Some(after) {
            self.place_mut(position).successor = Some(after);
        }
        after
    }

    /// Where an empty token after `previous` leads. That is `found`, the position at its cursor, unless the parser has
    /// been past there. A name supplied after the last `NEWLINE` is followed by another, which leaves the scanner as it
    /// was before the name. To go back there would supply the name for ever, so the position gets a twin.
    fn onward(&mut self, previous: Position, found: Position, cursor: Cursor) -> Position {
        if !self.is_after(previous, found) {
            return found;
        }
        let empty_before = self.taken(previous).1 + 1;
        self.detours().twins.get(&(cursor, empty_before)).copied().unwrap_or_else(|| {
            let place = Place { empty_before, ..self.rescanned_place(cursor) };
            let twin = self.add_position(place);
            *self.detours().twins.entry((cursor, empty_before)).or_insert(twin)
        })
    }

    /// Tries a contextual lexeme: the terminal of its match, and the position after it.
    #[inline]
    pub(crate) fn take_contextual(&mut self, position: Position, id: ContextualId) -> Option<(TerminalId, Position)> {
        let (scanner, scanned) = (&self.language.scanner, self.terminal(position));
        let lexeme = &scanner.contextual[id];
        if self.is_supplied(position) {
            let is_own = self.language.terminal(scanned).is_some_and(|terminal| terminal.kind == lexeme.kind);
            return is_own.then(|| (scanned, self.next(position)));
        }
        if scanner.is_border(lexeme.kind) {
            return Some((TerminalId(lexeme.kind), self.cross(position, lexeme)?));
        }
        let span = self.span(position);
        // The empty tokens of the layout come first. A block ends at the position itself, so before a raw token too.
        let blocks = scanner.layout.as_ref().and_then(|layout| layout.blocks);
        if span.is_empty() && (!lexeme.raw || blocks.is_some_and(|(_, dedent)| scanned.0 == dedent)) {
            return None;
        }
        let start = if lexeme.raw { self.gap(position).start } else { span.start };
        let (terminal, end) = self.detours().rescanner.contextual(id.0, start)?;
        let stands_in =
            span == (start..end) && [terminal, scanned.0].iter().all(|&it| Rescanner::is_plain(scanner, it));
        let after =
            if stands_in { self.next(position) } else { self.after_contextual(position, lexeme.raw, terminal, end) };
        Some((TerminalId(terminal), after))
    }

    /// The position beyond a border. The one that leads back is raw. A block opens or closes before the other.
    #[inline(never)]
    fn cross(&mut self, position: Position, border: &Contextual) -> Option<Position> {
        let blocks = self.language.scanner.layout.as_ref().and_then(|layout| layout.blocks);
        let Place { from, next, .. } = self.whole_place(position);
        let end = match border.raw {
            true => self.detours().rescanner.border_back(from),
            false if blocks.is_some_and(|(indent, dedent)| [Some(indent), Some(dedent)].contains(&next.terminal)) => {
                return None;
            }
            false => next.start.offset(),
        };
        Some(self.after_contextual(position, border.raw, border.kind, end))
    }

    #[inline(never)]
    fn after_contextual(&mut self, position: Position, raw: bool, terminal: u16, end: usize) -> Position {
        let place = self.whole_place(position);
        let cursor = self.detours().rescanner.after(if raw { place.from } else { place.next.start }, terminal, end);
        let after = self.position_at(cursor, position, 0);
        if end == place.from.offset() { self.onward(position, after, cursor) } else { after }
    }
}
