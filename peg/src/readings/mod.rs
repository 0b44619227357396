//! The ways to read a text as tokens, and the positions of the parser among them.
//!
//! The text is scanned once, fast and with no advice. The positions of this *first scan* are numbered in a row, and
//! for a valid text in most grammars they are all there is. A contextual token can end elsewhere, and so can a
//! repair. Scanning then goes on from there, one token at a time as the parser asks, on a *detour* whose positions
//! are numbered after the others. The detour ends where it agrees with the first scan again:
//!
//! ```text
//! text          x   =   /   '/; y = '   z   '   ;          x = /'/; y = 'z';
//! first scan  0 ─ 1 ─ 2 ─ 3 ───────── 4 ─ 5 ─ 6 ─ 7
//!                     │                       │
//! detour              └─ 8 ─ 9 ─ 10 ─ 11 ─────┘
//!                    /'/   ;   y    =    'z'
//! ```
//!
//! A position stands for one offset and one state of the scanner, however it was reached. So backing up has nothing
//! to undo, and the memo table needs no care. When the parse is over, [`settle`] lays the path that it took in a row.
//! No token leads backwards, not even an empty one after a repair, so every path ends. A long detour is scanned in
//! bulk, as [`stretches`] says.

mod columns;
mod detours;
mod edits;
mod input;
mod offside;
mod place;
mod settle;
mod stretches;

use alloc::boxed::Box;
use core::ops::Range;

use detours::Detours;
pub(crate) use edits::Change;
use felys_scan::Tokens;
use felys_tables::Comparison;
pub(crate) use input::Input;
use offside::Indentation;
pub use offside::Margin;
pub(crate) use offside::Offside;

use crate::ids::{Position, TerminalId};
use crate::language::Language;

const LINE_BREAKS: [char; 4] = ['\n', '\r', '\u{2028}', '\u{2029}'];

pub(crate) struct Readings<'a> {
    language: &'a Language,
    first_scan: Tokens<'a>,
    /// Here a flagged origin means that the position is not plain, and has a [`place::Place`].
    input: Input,
    /// The number of positions of the first scan.
    scanned: usize,
    detours: Option<Box<Detours<'a>>>,
    /// The last stretch of the text that was searched for a line break and has none.
    on_one_line: Range<usize>,
    indentation: Indentation,
}

impl<'a> Readings<'a> {
    #[inline]
    pub(crate) fn new(language: &'a Language, text: &'a str) -> Self {
        Self::with_first_scan(language, language.scanner.scan(text))
    }

    #[inline]
    pub(crate) fn with_first_scan(language: &'a Language, first_scan: Tokens<'a>) -> Self {
        let for_detours = if language.has_contextual() { first_scan.len() / 2 } else { 0 };
        let input = Input::new(&first_scan, &language.trivia, for_detours);
        let (scanned, indentation) = (input.len(), Indentation::default());
        let mut readings = Self { language, scanned, first_scan, input, detours: None, on_one_line: 0..0, indentation };
        if language.program.aligns && readings.text().len() <= crate::MAX_INPUT {
            readings.measure_indentation();
        }
        readings
    }

    pub(crate) fn first_scan(&self) -> &Tokens<'a> {
        &self.first_scan
    }

    pub(crate) fn into_first_scan(self) -> Tokens<'a> {
        self.first_scan
    }

    pub(crate) fn text(&self) -> &'a str {
        self.first_scan.text()
    }

    /// The number of positions of the first scan.
    pub(crate) fn scanned(&self) -> usize {
        self.scanned
    }

    /// The most tokens that a reading can have, by which limits of work are measured.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        if self.language.has_contextual() { self.scanned.max(self.text().len()) } else { self.scanned }
    }

    /// The terminal of the token that the scanner makes next.
    #[inline(always)]
    pub(crate) fn terminal(&self, position: Position) -> TerminalId {
        self.input.terminal(position)
    }

    /// As [`Self::terminal`], for generated code, which keeps positions in whole registers.
    #[inline(always)]
    pub(crate) fn terminal_at(&self, position: usize) -> TerminalId {
        self.input.terminals[position]
    }

    #[inline]
    pub(crate) fn is_end(&self, position: Position) -> bool {
        self.terminal(position) == self.language.program.end()
    }

    /// Whether it lies in a row, that of the first scan or of a stretch, and has not been edited.
    #[inline(always)]
    pub(crate) fn is_plain(&self, position: Position) -> bool {
        !self.input.origins[position].is_flagged()
    }

    /// The position after the next token, which is not the end of the input.
    #[inline(always)]
    pub(crate) fn next(&mut self, position: Position) -> Position {
        if self.is_plain(position) { position.plus_one() } else { self.next_on_detour(position) }
    }

    /// The tokens of the row in which a position lies.
    #[inline(always)]
    fn tokens_at(&self, position: Position) -> &Tokens<'a> {
        match &self.detours {
            Some(detours) if position.index() >= self.scanned => &detours.stretches.tokens,
            _ => &self.first_scan,
        }
    }

    /// The index among those of the token after it.
    #[inline]
    fn scanned_index(&self, position: Position) -> usize {
        if self.is_plain(position) { self.input.token_after(position) } else { self.token_before_edits(position) }
    }

    /// Likewise the indices of the trivia.
    #[inline]
    fn scanned_gap(&self, position: Position) -> Range<usize> {
        let start = position.0.checked_sub(1).map_or(0, |previous| self.scanned_index(Position(previous)) + 1);
        start..self.scanned_index(position)
    }

    /// The bytes between a position and its token.
    #[inline]
    pub(crate) fn gap(&self, position: Position) -> Range<usize> {
        if let Some(place) = self.place(position) {
            return place.from.offset()..place.next.start.offset();
        }
        let (tokens, gap) = (self.tokens_at(position), self.scanned_gap(position));
        tokens.start(gap.start)..tokens.start(gap.end)
    }

    /// The bytes of the token that the scanner makes next. The end of the input is empty.
    #[inline]
    pub(crate) fn span(&self, position: Position) -> Range<usize> {
        if let Some(place) = self.place(position) {
            return place.next.start.offset()..place.next.end.offset();
        }
        let (tokens, index) = (self.tokens_at(position), self.input.token_after(position));
        tokens.start(index)..tokens.start(tokens.len().min(index + 1))
    }

    /// Whether the next token is one that recovery supplied.
    pub(crate) fn is_supplied(&self, position: Position) -> bool {
        self.place(position).is_some_and(|place| place.is_supplied)
    }

    /// `^`.
    #[inline]
    pub(crate) fn touches(&self, position: Position) -> bool {
        self.gap(position).is_empty() || self.place(position).is_some_and(|place| place.follows_supplied)
    }

    /// `$`.
    #[inline]
    pub(crate) fn breaks_line(&mut self, position: Position) -> bool {
        let gap = self.gap(position);
        if gap.end != self.on_one_line.end || gap.start < self.on_one_line.start {
            let starts_break = |offset: usize| match self.text().as_bytes()[offset] {
                byte @ ..0x80 => LINE_BREAKS.contains(&char::from(byte)),
                _ => self.text().get(offset..).is_some_and(|rest| rest.starts_with(LINE_BREAKS)),
            };
            if gap.clone().any(starts_break) {
                return true;
            }
            self.on_one_line = gap;
        }
        self.is_end(position)
    }

    /// `NAME<field>`: the bytes of the field's token, if the next token is a `NAME` with another text. `noted` are
    /// the positions around the field's token. A supplied token is like any other.
    pub(crate) fn differs(
        &mut self,
        position: Position,
        noted: Range<Position>,
        how: Comparison,
    ) -> Option<Range<usize>> {
        let own = match self.language.contextual(how.kind) {
            Some((id, lexeme)) => {
                let (_, end) = self.take_contextual(position, id)?;
                self.bytes(position..end, lexeme.raw)
            }
            None if self.language.terminal(self.terminal(position))?.kind == how.kind.0 => self.span(position),
            None => return None,
        };
        let is_supplied = self.is_supplied(position) || self.is_supplied(noted.start);
        let earlier = self.bytes(noted, how.raw);
        (!is_supplied && self.text()[own] != self.text()[earlier.clone()]).then_some(earlier)
    }

    /// The bytes of the tokens between two positions. If the first is `raw`, it has no trivia before it.
    pub(crate) fn bytes(&self, tokens: Range<Position>, raw: bool) -> Range<usize> {
        let (gap, end) = (self.gap(tokens.start), self.offset_before_edits(tokens.end));
        if tokens.start == tokens.end {
            return gap.end..gap.end;
        }
        (if raw || end <= gap.end && !self.span(tokens.start).is_empty() { gap.start.min(end) } else { gap.end })..end
    }

    /// Whether more of the input has been taken at one position than at another.
    #[inline]
    pub(crate) fn is_after(&self, position: Position, other: Position) -> bool {
        if position.max(other).index() < self.scanned {
            position > other
        } else {
            self.taken(position) > self.taken(other)
        }
    }

    /// Whether a failure at one position lies farther on than a failure at another.
    #[inline]
    pub(crate) fn fails_farther(&self, position: Position, other: Position) -> bool {
        if position.max(other).index() < self.scanned {
            return position > other;
        }
        (self.span(position).start, self.taken(position)) > (self.span(other).start, self.taken(other))
    }

    /// The bytes before a position, and the empty tokens since the last of them.
    fn taken(&self, position: Position) -> (usize, usize) {
        let empty = match self.place(position).filter(|_| position.index() >= self.scanned) {
            Some(place) => place.empty_before,
            None if position.index() >= self.scanned => 0,
            None => {
                let is_empty = |index: usize| self.first_scan.start(index) == self.first_scan.start(index + 1);
                (0..position.0).rev().take_while(|&before| is_empty(self.scanned_index(Position(before)))).count()
            }
        };
        (self.offset_before_edits(position), empty)
    }

    /// The number of tokens between two positions, or on a detour a guess at it.
    #[inline]
    pub(crate) fn distance(&self, from: Position, to: Position) -> usize {
        const BYTES_PER_TOKEN: usize = 4;
        const SHORT: usize = 8;
        if from.max(to).index() < self.scanned {
            return to.index().saturating_sub(from.index());
        }
        let between = self.input.origins.get(from.index()..to.index()).filter(|between| between.len() <= SHORT);
        if let Some(between) = between.filter(|between| !between.iter().any(|origin| origin.is_flagged())) {
            return between.len();
        }
        self.gap(to).start.saturating_sub(self.gap(from).start).div_ceil(BYTES_PER_TOKEN)
    }

    /// The number of positions of the first scan whose tokens start before an offset.
    pub(crate) fn scanned_before(&self, offset: usize) -> usize {
        search(0..self.scanned, |position| self.first_scan.start(self.scanned_index(position)) < offset)
    }

    /// Where the token of the first scan's position with this number starts.
    pub(crate) fn scanned_start(&self, number: usize) -> Option<usize> {
        (number < self.scanned).then(|| self.first_scan.start(self.scanned_index(Position::new(number))))
    }
}

/// The number of the first of these positions that is not `before`. It is likely near their start.
#[inline]
fn search(numbers: Range<usize>, before: impl Fn(Position) -> bool) -> usize {
    let (mut low, mut step) = (numbers.start, 1);
    while low + step <= numbers.end && before(Position::new(low + step - 1)) {
        (low, step) = (low + step, 2 * step);
    }
    let mut high = (low + step - 1).min(numbers.end);
    while low < high {
        let middle = low.midpoint(high);
        if before(Position::new(middle)) { low = middle + 1 } else { high = middle }
    }
    low
}
