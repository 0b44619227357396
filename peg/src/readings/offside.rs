//! The offside rule: which tokens the open items of aligned lists hide.
//!
//! The parser sees a hidden token as trivia, which no rule takes. So dispatch needs to know nothing of it.

use alloc::vec::Vec;
use core::ops::Range;

use super::columns::{Columns, MAX_COLUMN};
use super::{LINE_BREAKS, Readings};
use crate::ids::{ContextualId, Position, TerminalId};

/// The indentation of a token that does not begin a line. No margin reaches it.
const MID_LINE: u32 = u32::MAX;

/// What the readings keep for a grammar that has aligned lists.
#[derive(Default)]
pub(super) struct Indentation {
    columns: Columns,
    /// That of each position of the first scan.
    scanned: Vec<u32>,
    /// What a hidden token is seen as.
    hidden: TerminalId,
}

/// The left edge of the innermost open item. The default hides nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Margin {
    /// The item's column.
    pub(crate) column: u32,
    /// The rightmost column of the open items.
    pub(crate) limit: u32,
    /// Where the item's first token starts. Only later ones are hidden.
    pub(crate) start: u32,
}

/// What an engine knows of the aligned lists that it is in. The margins further out are the engine's to keep.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offside {
    pub margin: Margin,
    /// That of the item that ended last.
    pub last: Margin,
}

impl Offside {
    /// Starts an item, and returns the margin to go back to.
    pub(crate) fn open(&mut self, position: Position, readings: &Readings<'_>) -> Margin {
        let (outer, first) = (self.margin, self.first_token(position, readings));
        self.margin = if self.hides(position, readings) {
            Margin { column: 0, ..outer }
        } else {
            let start = readings.span(first).start;
            let column = readings.line_start(first).unwrap_or_else(|| readings.column(start));
            Margin { column, limit: column.max(outer.limit), start: start as u32 }
        };
        outer
    }

    #[inline]
    pub(crate) fn close(&mut self, outer: Margin) {
        (self.last, self.margin) = (self.margin, outer);
    }

    /// Whether the next token may start another item of the list whose item has just ended.
    #[inline]
    pub(crate) fn is_in_column(&self, position: Position, readings: &Readings<'_>) -> bool {
        let indentation = match readings.is_supplied(position) {
            true => readings.line_start(self.first_token(position, readings)),
            false => Some(readings.indentation(position)),
        };
        indentation == Some(self.last.column) && !self.hides(position, readings)
    }

    /// Recovery puts a token before the trivia, but one that starts an item stands where the next written token does.
    fn first_token(&self, position: Position, readings: &Readings<'_>) -> Position {
        let after_supplied = |&at: &Position| readings.place(at).filter(|place| place.is_supplied)?.successor;
        let written = core::iter::successors(Some(position), after_supplied).last().unwrap_or(position);
        let is_visible = |column| column > self.margin.limit || !self.is_later(written, readings);
        if written != position && readings.line_start(written).is_none_or(is_visible) { written } else { position }
    }

    #[inline(always)]
    fn is_later(&self, position: Position, readings: &Readings<'_>) -> bool {
        readings.span(position).start > self.margin.start as usize
    }

    #[inline(always)]
    pub(crate) fn hides(&self, position: Position, readings: &Readings<'_>) -> bool {
        self.margin.limit > 0
            && readings.indentation(position) <= self.margin.limit
            && self.is_later(position, readings)
    }

    /// The next terminal, as the rules see it.
    #[inline(always)]
    pub(crate) fn terminal(&self, position: Position, readings: &Readings<'_>) -> TerminalId {
        if self.hides(position, readings) { readings.indentation.hidden } else { readings.terminal(position) }
    }

    /// Whether a contextual token would be hidden. A raw one has no trivia before it, so it begins no line.
    #[inline]
    pub(crate) fn hides_contextual(&self, position: Position, lexeme: ContextualId, readings: &Readings<'_>) -> bool {
        self.hides(position, readings) && !readings.language.scanner.contextual[lexeme].raw
    }

    /// All of the margin that a match from a position can depend on, for the memo table.
    #[inline]
    pub(crate) fn context(&self, position: Position, readings: &Readings<'_>) -> u32 {
        if self.margin.limit == 0 { 0 } else { self.margin.limit << 1 | u32::from(self.is_later(position, readings)) }
    }
}

impl Readings<'_> {
    #[cold]
    pub(super) fn measure_indentation(&mut self) {
        let hidden = self.language.trivia.iter().position(|&is_trivia| is_trivia);
        let (columns, hidden) = (Columns::new(self.text()), hidden.map_or(TerminalId::ERROR, TerminalId::new));
        self.indentation = Indentation { columns, scanned: Vec::new(), hidden };
        let scanned = (0..self.scanned).map(|position| self.find_indentation(Position::new(position)));
        self.indentation.scanned = scanned.collect();
    }

    /// The column of the next token if it begins a line.
    #[inline(always)]
    fn indentation(&self, position: Position) -> u32 {
        match self.indentation.scanned.get(position.index()) {
            Some(&indentation) if self.is_plain(position) => indentation,
            _ => self.find_indentation(position),
        }
    }

    fn find_indentation(&self, position: Position) -> u32 {
        self.line_start(position).filter(|_| !self.is_end(position)).unwrap_or(MID_LINE)
    }

    /// The column of the next token, or of the end of the input, if that begins a line. A token takes the place of
    /// those that recovery has skipped before it.
    pub(crate) fn line_start(&self, position: Position) -> Option<u32> {
        let skipped = self.edits_of(position).filter_map(|edit| edit.skipped.as_ref());
        let skipped = skipped.map(|(place, _)| place.from.offset()..place.next.start.offset());
        let has_break = |gap: &Range<usize>| self.text().get(gap.clone()).is_some_and(|gap| gap.contains(LINE_BREAKS));
        let gap = core::iter::once(self.gap(position)).chain(skipped).find(has_break)?;
        (!self.is_supplied(position)).then(|| self.column(gap.end))
    }

    /// The column of an offset, after any repair that has moved its line.
    pub(super) fn column(&self, offset: usize) -> u32 {
        let column = self.indentation.columns.at(self.text(), offset);
        column.saturating_add_signed(self.shift_at(offset)).clamp(1, MAX_COLUMN)
    }
}
