//! The tokens around an error, as the parser has read them.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::cost::{Passage, Vocabulary};
use super::probe::Probe;
use crate::ids::{ContextualId, Position, TerminalId};

/// The most words before the error, which is how far back a lost closer can be found.
const BEHIND: usize = 20_000;

/// The search names places by the indices of these words.
pub(super) struct Scene<'a> {
    pub passage: Passage<'a>,
    /// The position before each word.
    pub positions: Vec<Position>,
    /// The first word that may be changed. Those before it lead up to the last repair.
    pub first: usize,
    /// The word that the rules could not take.
    pub failure: usize,
    /// The offset at which the last repair ends.
    pub resumed: usize,
}

impl Scene<'_> {
    /// The word that is, or comes next after, a token of this terminal at this offset.
    pub(super) fn word_at(&self, offset: usize, terminal: TerminalId) -> usize {
        let words = &self.passage.words;
        let first = words.partition_point(|word| word.span.start < offset);
        let here = words[first..].iter().take_while(|word| word.span.start == offset);
        first + here.clone().position(|word| word.terminal == terminal).unwrap_or(0)
    }
}

impl<'a> Probe<'a> {
    /// The words from `context` before the last repair to `ahead` after a failure.
    pub(super) fn scene(
        &mut self,
        failure: Position,
        [context, ahead]: [usize; 2],
        vocabulary: &Vocabulary<'_>,
    ) -> Scene<'a> {
        self.restore();
        let resumed = self.readings.gap(self.floor());
        // How many words before the failure the last repair ends.
        let (mut positions, mut floor) = (vec![failure], (failure == self.floor()).then_some(0));
        while positions.len() < floor.map_or(BEHIND, |floor| floor + context)
            && let Some(before) = self.position_before(positions[positions.len() - 1])
        {
            // A contextual token may have led the parser past the floor.
            let is_below = self.readings.span(before).start < resumed.start;
            floor = floor.or((before == self.floor() || is_below).then(|| positions.len() - usize::from(is_below)));
            positions.push(before);
        }
        positions.reverse();
        let index = positions.len() - 1;
        while positions.len() <= index + ahead && !self.readings.is_end(positions[positions.len() - 1]) {
            positions.push(self.readings.next(positions[positions.len() - 1]));
        }
        let text = self.readings.text();
        let tokens = (0..positions.len()).map(|at| self.token(positions[at], (at < index).then(|| positions[at + 1])));
        let passage = Passage::new(text, vocabulary, tokens);
        self.spend(positions.len());
        let first = floor.map_or(0, |floor| index - floor);
        Scene { passage, positions, first, failure: index, resumed: resumed.start }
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
