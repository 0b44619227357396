//! Changes what comes after a position, for a repair, and undoes that again.
//!
//! The scanner goes on as if the text had been edited. So after a supplied `)` line breaks count again, and after
//! a supplied closing quote the mode has been left.

use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::rescan::{Cursor, Next};

use super::input::{Origin, Slot};
use super::place::Place;
use super::{LINE_BREAKS, Readings};
use crate::ids::{Position, TerminalId};

/// One step of a repair. Offsets are on the boundaries of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Puts in an empty token, straight after the last one.
    Supply(TerminalId),
    /// Leaves out the next token.
    Skip,
    /// Leaves out the text from the start of the next token up to an offset.
    SkipTo(usize),
    /// Moves the line that the next token begins by this many columns, for aligned lists.
    Shift(i32),
}

pub(super) struct Edit {
    position: Position,
    /// What the position had before.
    terminal: TerminalId,
    origin: Origin,
    pub place: Place,
    /// What this edit skips: the place there, and the offset where it does not skip just that place's token.
    pub skipped: Option<(Place, Option<usize>)>,
    /// The position that it made for what follows a supplied token.
    made: Option<Position>,
}

#[derive(Default)]
pub(super) struct Edits {
    pub made: Vec<Edit>,
    /// The positions of edits that were undone. Recovery tries very many, so they are used again.
    spare: Vec<Position>,
    /// For each line that has been moved: the index of the edit, the line's bytes, and by how many columns.
    shifts: Vec<(usize, Range<usize>, i32)>,
}

impl Readings<'_> {
    /// Makes a change after a position, and returns the position at which the next change goes. The end of the input
    /// cannot be skipped.
    pub(crate) fn change(&mut self, position: Position, change: Change) -> Position {
        let old = self.whole_place(position);
        let Next { start, end, .. } = old.next;
        match (change, old.next.terminal) {
            (Change::Supply(terminal), _) => return self.supply(position, old, terminal),
            (_, None) => {}
            (Change::Skip, Some(marker)) if start.offset() == end.offset() => {
                let after = self.detours().rescanner.without_marker(start, marker);
                self.skip(position, old, after, None);
            }
            (Change::Skip, _) => {
                let after = self.detours().rescanner.without_text(start, end.offset());
                self.skip(position, old, after, None);
            }
            (Change::SkipTo(offset), _) if offset > start.offset() => {
                let after = self.detours().rescanner.without_text(start, offset);
                self.skip(position, old, after, Some(offset));
            }
            (Change::SkipTo(_), _) => {}
            (Change::Shift(columns), _) => {
                let (start, text) = (start.offset(), self.text());
                let line = start..text[start..].find(LINE_BREAKS).map_or(text.len(), |length| start + length);
                let shift = (self.edit_count(), line, self.shift_at(start) + columns);
                self.detours().edits.shifts.push(shift);
                self.record(position, old, None, None);
            }
        }
        position
    }

    fn supply(&mut self, position: Position, old: Place, terminal: TerminalId) -> Position {
        // The marker of a known mistake stands for no text, so all that tests the spacing must see through it.
        let is_marker = self.language.known.marker == Some(terminal);
        let from = old.from;
        let end = if is_marker { from } else { self.detours().rescanner.after_supplied(from, terminal.0) };
        // Its cursor may be that of `position`, so what follows gets a position of its own and is not looked up.
        let rest = if end == from { old.clone() } else { self.place_at(end, position) };
        let rest = Place { empty_before: self.taken(position).1 + 1, follows_supplied: !is_marker, ..rest };
        let made = match self.detours().edits.spare.pop() {
            None => self.add_position(rest),
            Some(spare) => {
                self.input.terminals[spare] = self.terminal_of(&rest);
                *self.place_mut(spare) = rest;
                spare
            }
        };
        let (start, end) = if is_marker { (old.next.start, old.next.start) } else { (from, end) };
        let next = Next { terminal: Some(terminal.0), start, end };
        self.record(position, Place { next, is_supplied: true, successor: Some(made), ..old }, None, Some(made));
        made
    }

    fn skip(&mut self, position: Position, old: Place, after: Cursor, end: Option<usize>) {
        debug_assert!(!old.is_supplied, "only what was scanned is skipped");
        let Place { empty_before, follows_supplied, .. } = old;
        let place = Place { empty_before, follows_supplied, ..self.place_at(after, position) };
        self.record(position, place, Some((old, end)), None);
    }

    fn record(
        &mut self,
        position: Position,
        place: Place,
        skipped: Option<(Place, Option<usize>)>,
        made: Option<Position>,
    ) {
        let (terminal, origin) = (self.terminal(position), self.input.origins[position]);
        self.input.terminals[position] = self.terminal_of(&place);
        self.detours().edits.made.push(Edit { position, terminal, origin, place, skipped, made });
        self.input.origins[position] = Origin::placed(Slot::Edit(self.edit_count() - 1));
    }

    /// The number of edits in force.
    pub(crate) fn edit_count(&self) -> usize {
        self.detours.as_ref().map_or(0, |detours| detours.edits.made.len())
    }

    /// Undoes all but the first `count` edits. The positions after their supplied tokens are void from then on.
    pub(crate) fn undo_edits(&mut self, count: usize) {
        let Some(Edits { made, spare, shifts }) = self.detours.as_mut().map(|it| &mut it.edits) else { return };
        while shifts.pop_if(|&mut (edit, ..)| edit >= count).is_some() {}
        for edit in made.drain(count..).rev() {
            (self.input.terminals[edit.position], self.input.origins[edit.position]) = (edit.terminal, edit.origin);
            spare.extend(edit.made);
        }
    }

    /// By how many columns the text at an offset has been moved. Lines are moved in the order of the text.
    pub(crate) fn shift_at(&self, offset: usize) -> i32 {
        let shifts = self.detours.as_ref().map_or(&[][..], |detours| &detours.edits.shifts);
        let last = shifts[..shifts.partition_point(|(_, line, _)| line.start <= offset)].last();
        last.filter(|(_, line, _)| line.contains(&offset)).map_or(0, |&(.., columns)| columns)
    }

    /// The edits of one position, the last first.
    pub(super) fn edits_of(&self, position: Position) -> impl Iterator<Item = &Edit> {
        let edit = |origin: Origin| match origin.slot()? {
            Slot::Edit(index) => Some(&self.detours.as_ref()?.edits.made[index]),
            Slot::Detour(_) => None,
        };
        core::iter::successors(edit(self.input.origins[position]), move |later| edit(later.origin))
    }

    /// The index of the token after a position that was plain before it was edited.
    #[cold]
    pub(super) fn token_before_edits(&self, position: Position) -> usize {
        self.edits_of(position).last().map_or(0, |first| first.origin.number())
    }

    /// Where the token before a position ends, whatever has been skipped since.
    pub(super) fn offset_before_edits(&self, position: Position) -> usize {
        let first_skipped = self.edits_of(position).filter_map(|edit| edit.skipped.as_ref()).last();
        first_skipped.map_or_else(|| self.gap(position).start, |(place, _)| place.from.offset())
    }
}
