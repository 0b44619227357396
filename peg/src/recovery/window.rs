//! The tokens around an error, as the parser has read them.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::{Deref, Range};

use felys_tables::Op;

use super::expected::Wanted;
use super::probe::Probe;
use crate::advice::{ErrorWindow, Vocabulary};
use crate::ids::{ContextualId, Position, TerminalId};
use crate::readings::Readings;

/// How many of the tokens that would complete the text are each sought at the place where they were lost.
const CLOSERS_SOUGHT: usize = 5;

/// How many tokens a window has.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// The most before the error, which is how far back a lost closer can be found.
    behind: usize,
    /// The most before the last repair.
    context: usize,
    ahead: usize,
}

impl Extent {
    const WHOLE: Self = Self { behind: 20_000, context: 400, ahead: 400 };
    /// Enough for a message, where there is no search.
    pub(super) const SMALL: Self = Self { behind: 200, context: 12, ahead: 32 };
}

/// An [`ErrorWindow`], with where its tokens lie for the machine.
pub(super) struct Window<'a> {
    tokens_and_text: ErrorWindow<'a>,
    /// The position before each token.
    pub positions: Vec<Position>,
    /// The offset at which the last repair ends.
    pub resumed: usize,
    /// What the rules looked for at the error, if that is known.
    pub wanted: Option<Wanted>,
}

impl<'a> Deref for Window<'a> {
    type Target = ErrorWindow<'a>;

    fn deref(&self) -> &ErrorWindow<'a> {
        &self.tokens_and_text
    }
}

impl Window<'_> {
    /// The token of this terminal at this offset, or else the next.
    pub(super) fn token_at(&self, offset: usize, terminal: TerminalId) -> usize {
        let first = self.tokens.partition_point(|token| token.span.start < offset);
        let mut here = self.tokens[first..].iter().take_while(|token| token.span.start == offset);
        first + here.position(|token| token.terminal == terminal).unwrap_or(0)
    }

    /// The same, counting on beyond the window.
    pub(super) fn stop_at(&self, readings: &Readings<'_>, offset: usize, terminal: TerminalId) -> usize {
        let (token, last_end) = (self.token_at(offset, terminal), self.tokens[self.tokens.len() - 1].span.end);
        let beyond = || readings.scanned_before(offset).saturating_sub(readings.scanned_before(last_end));
        if token < self.tokens.len() { token } else { token + beyond() }
    }
}

impl<'a> Probe<'a> {
    /// The window of a failure, with all that a search needs to know.
    pub(super) fn whole_window(&mut self, failure: Position, vocabulary: &Vocabulary<'_>) -> Window<'a> {
        let (mut window, wanted) = (self.window(failure, Extent::WHOLE, vocabulary), self.wanted(failure));
        window.tokens_and_text.end = window.stop_at(&self.readings, window.text.len(), TerminalId::ERROR);
        let (found, error) = (window.found().clone(), &mut window.tokens_and_text);
        error.completion = self.completion(failure, CLOSERS_SOUGHT, vocabulary).0;
        error.is_slow = self.is_slow();
        error.must_repeat = wanted.same_as.clone();
        error.must_touch = !found.span.is_empty()
            && found.terminal != TerminalId::ERROR
            && self.seek(failure)
            && !self.readings.touches(failure)
            && self.try_supply(found.terminal)
            && self.language.program.ops.iter().any(|op| matches!(op, Op::Touch { .. }));
        Window { wanted: Some(wanted), ..window }
    }

    pub(super) fn window(&mut self, failure: Position, extent: Extent, vocabulary: &Vocabulary<'_>) -> Window<'a> {
        self.restore();
        let resumed = self.readings.gap(self.floor());
        // How many tokens before the failure the last repair ends.
        let (mut positions, mut floor) = (vec![failure], (failure == self.floor()).then_some(0));
        while positions.len() < floor.map_or(extent.behind, |floor| floor + extent.context)
            && let Some(before) = self.position_before(positions[positions.len() - 1])
        {
            // A contextual token may have led the parser past the floor.
            let is_below = self.readings.span(before).start < resumed.start;
            floor = floor.or((before == self.floor() || is_below).then(|| positions.len() - usize::from(is_below)));
            positions.push(before);
        }
        positions.reverse();
        let index = positions.len() - 1;
        while positions.len() <= index + extent.ahead && !self.readings.is_end(positions[positions.len() - 1]) {
            positions.push(self.readings.next(positions[positions.len() - 1]));
        }
        let text = self.readings.text();
        let tokens = (0..positions.len()).map(|at| self.token(positions[at], (at < index).then(|| positions[at + 1])));
        let mut error = ErrorWindow::new(text, vocabulary, tokens);
        (error.first, error.failure, error.mode) =
            (floor.map_or(0, |floor| index - floor), index, self.readings.mode(failure));
        self.spend(positions.len());
        Window { tokens_and_text: error, positions, resumed: resumed.start, wanted: None }
    }

    /// The token after a position. It is a contextual one if the parser went on from elsewhere than the scanner.
    pub(super) fn token(&mut self, position: Position, after: Option<Position>) -> (TerminalId, Range<usize>) {
        let (scanner, readings) = (&self.language.scanner, &mut self.readings);
        if let Some(after) = after.filter(|_| readings.is_supplied(position)) {
            // It stands for the text that its repair skipped, so that later edits go around that.
            let (start, end) = (readings.span(position).start, readings.gap(after).start);
            let skipped = readings.text().get(start..end).map_or(0, |skipped| skipped.trim_start().len());
            return (readings.terminal(position), if skipped > 0 { end - skipped..end } else { start..start });
        }
        if let Some(after) = after.filter(|_| !scanner.contextual.is_empty())
            && (readings.is_end(position) || readings.next(position) != after)
        {
            for (index, lexeme) in scanner.contextual.iter().enumerate() {
                if let Some((terminal, end)) = readings.take_contextual(position, ContextualId::new(index))
                    && end == after
                {
                    return (terminal, readings.bytes(position..after, lexeme.raw));
                }
            }
        }
        (readings.terminal(position), readings.span(position))
    }
}
