//! Lays the path that a finished parse took in one row, so that a tree need know nothing of detours.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::Tokens;
use felys_scan::rescan::{Patch, Rescanner, Splice};

use super::input::Origin;
use super::place::Place;
use super::{Input, Readings};
use crate::ids::{Position, TerminalId};
use crate::packrat::{ContextualToken, Entry};

impl<'a> Readings<'a> {
    /// The tokens that the parse ended up with. The log's positions become those of the returned input.
    #[inline]
    pub(crate) fn settle(self, log: &mut [Entry]) -> (Tokens<'a>, Input) {
        if self.detours.is_none() { (self.first_scan, self.input) } else { self.settle_detours(log) }
    }

    #[inline(never)]
    fn settle_detours(mut self, log: &mut [Entry]) -> (Tokens<'a>, Input) {
        let chosen = Vec::from_iter(log.iter().filter_map(Entry::as_contextual));
        if chosen.is_empty() && self.edit_count() == 0 {
            self.input.terminals.truncate(self.scanned);
            self.input.origins.truncate(self.scanned);
            return (self.first_scan, self.input);
        }
        // The path has been taken, so nothing on it is left to look up, and the rescanner can be lent out.
        let idle = Rescanner::new(&self.first_scan);
        let mut rescanner = core::mem::replace(&mut self.detours().rescanner, idle);
        let mut row = Row {
            readings: &self,
            tokens: Splice::new(&self.first_scan, &mut rescanner),
            patch: Patch::default(),
            fresh: Input::default(),
            shifts: Vec::new(),
            numbers: vec![Position::START; self.input.len()],
        };
        let (mut chosen, mut next) = (chosen.into_iter().peekable(), Some(Position::START));
        while let Some(position) = next {
            let position = row.copy_plain(position, chosen.peek().map(|token| token.tokens.start));
            next = row.add(position, chosen.next_if(|token| token.tokens.start == position));
        }
        let Row { tokens, patch, fresh, shifts, numbers, .. } = row;
        log.iter_mut().for_each(|entry| entry.renumber(&numbers));
        let (spliced, mut input) = (tokens.finish(), self.input);
        for (positions, shift) in shifts {
            input.origins[positions].iter_mut().for_each(|origin| *origin = origin.shifted(shift));
        }
        patch.apply(&mut input.terminals, &fresh.terminals);
        patch.apply(&mut input.origins, &fresh.origins);
        (spliced.apply(self.first_scan), input)
    }
}

struct Row<'r, 'a> {
    readings: &'r Readings<'a>,
    tokens: Splice<'r, 'a>,
    /// How the new input comes of the old one and of `fresh`.
    patch: Patch,
    fresh: Input,
    /// For each run of positions that is kept, by how many indices its tokens move.
    shifts: Vec<(Range<usize>, usize)>,
    /// The new number of each position on the path.
    numbers: Vec<Position>,
}

impl Row<'_, '_> {
    /// Appends some tokens of the row in which a position lies.
    fn copy(&mut self, position: Position, indices: Range<usize>) {
        if position.index() < self.readings.scanned {
            self.tokens.copy(indices);
        } else {
            self.tokens.copy_stretch(self.readings.tokens_at(position), indices);
        }
    }

    /// Copies a row from a position on, and returns the first position that needs more than that.
    fn copy_plain(&mut self, from: Position, contextual: Option<Position>) -> Position {
        let Readings { input: old, scanned, .. } = self.readings;
        let end = if from.index() < *scanned { scanned - 1 } else { old.len() };
        let limit = contextual.filter(|&it| it >= from).map_or(end, |it| it.index().min(end));
        let count = old.origins[from.index()..limit].iter().take_while(|origin| !origin.is_flagged()).count();
        if count == 0 {
            return from;
        }
        let positions = from.index()..from.index() + count;
        let copied = self.readings.scanned_gap(from).start..old.origins[positions.end - 1].number() + 1;
        let shift = self.tokens.count().wrapping_sub(copied.start);
        self.copy(from, copied);
        for (number, new) in self.numbers[positions.clone()].iter_mut().zip(self.patch.count()..) {
            *number = Position::new(new);
        }
        if from.index() < *scanned && self.patch.keep(positions.clone()) {
            self.shifts.push((positions.clone(), shift));
        } else {
            self.patch.add(count);
            self.fresh.origins.extend(old.origins[positions.clone()].iter().map(|origin| origin.shifted(shift)));
            self.fresh.terminals.extend_from_slice(&old.terminals[positions.clone()]);
        }
        Position::new(positions.end)
    }

    /// Appends a position, and returns its new number.
    fn push(&mut self, terminal: TerminalId, origin: Origin) -> Position {
        self.fresh.push(terminal, origin);
        self.patch.add(1);
        Position::new(self.patch.count() - 1)
    }

    /// Adds one position with its token, and returns the next unless the input has ended.
    fn add(&mut self, position: Position, chosen: Option<ContextualToken>) -> Option<Position> {
        let readings = self.readings;
        let place = readings.place(position);
        if place.is_some() {
            let skipped: Vec<_> = readings.edits_of(position).filter_map(|edit| edit.skipped.as_ref()).collect();
            for (place, end) in skipped.into_iter().rev() {
                match end {
                    Some(end) => self.tokens.rescan_to(place.from, *end),
                    None => self.add_scanned(position, Some(place)),
                }
            }
        }
        let (mut terminal, is_supplied) = (readings.terminal(position), readings.is_supplied(position));
        let mut successor = place.map_or(Some(position.plus_one()), |place| place.successor);
        match chosen {
            _ if is_supplied && readings.language.known.marker == Some(terminal) => {
                self.numbers[position] = Position::new(self.patch.count());
                return successor;
            }
            // A border is no token, so the positions on its two sides become one.
            Some(border) if readings.language.scanner.is_border(border.terminal.0) => {
                match place {
                    _ if is_supplied => {}
                    Some(place) => {
                        self.tokens.rescan_trivia(place.from, readings.offset_before_edits(border.tokens.end))
                    }
                    None => self.tokens.copy(readings.scanned_gap(position)),
                }
                self.numbers[position] = Position::new(self.patch.count());
                return Some(border.tokens.end);
            }
            _ if is_supplied => {
                self.numbers[position] = self.push(terminal, Origin::flagged(self.tokens.count()));
                return successor;
            }
            Some(chosen) => {
                (terminal, successor) = (chosen.terminal, Some(chosen.tokens.end));
                if readings.language.contextual(terminal).is_some_and(|(_, lexeme)| !lexeme.raw) {
                    self.add_scanned(position, place);
                    self.tokens.take_back();
                }
                self.tokens.push(terminal.0, readings.offset_before_edits(chosen.tokens.end));
            }
            None if readings.is_end(position) => {
                self.add_scanned(position, place);
                self.numbers[position] = self.push(terminal, Origin::token(self.tokens.count()));
                return None;
            }
            None => self.add_scanned(position, place),
        }
        debug_assert!(successor.is_some(), "the parser has been past every token of its path");
        self.numbers[position] = self.push(terminal, Origin::token(self.tokens.count() - 1));
        successor
    }

    /// Adds the trivia and the token that the scanner makes at a place.
    fn add_scanned(&mut self, position: Position, place: Option<&Place>) {
        match place {
            Some(&Place { scanned: None, from, .. }) => drop(self.tokens.rescan(from)),
            _ => {
                let position = place.and_then(|it| it.scanned).unwrap_or(position);
                let Range { start, end } = self.readings.scanned_gap(position);
                self.copy(position, start..self.readings.tokens_at(position).len().min(end + 1));
            }
        }
    }
}
