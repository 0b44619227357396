//! The plain scanner: one longest match at a time, with modes, counted delimiters and errors.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Cause, ERROR, Effect, Fault, NONE};
use crate::Tokens;

/// Dead ends are noted once in this many bytes, so a later attempt reads at most this much of one again.
const CHECKPOINT: usize = 32;

#[derive(Default)]
pub(super) struct Exact {
    /// The modes entered, each with the token that entered it.
    modes: Vec<(u16, Range<usize>)>,
    /// Offsets, modes and states from which nothing matches. Remembering them keeps backing up
    /// linear (Reps, "Maximal-munch tokenization in linear time", 1998).
    dead_ends: BTreeSet<(u32, u16, u16)>,
    /// No dead end lies beyond this offset.
    last_dead_end: usize,
    bytes_read: usize,
}

impl Exact {
    pub(super) fn mode(&self) -> u16 {
        self.modes.last().map_or(0, |&(mode, _)| mode)
    }

    /// Takes the token that may only open the text.
    #[inline]
    pub(super) fn open(&mut self, tokens: &mut Tokens<'_>) {
        if let Some((terminal, end)) =
            tokens.scanner.opening.as_ref().and_then(|table| table.matches(tokens.text).last())
        {
            self.emit(tokens, terminal, 0..end);
        }
    }

    /// Takes one token. A run of bad characters comes with the token after it.
    pub(super) fn step(&mut self, tokens: &mut Tokens<'_>) {
        let start = tokens.end();
        let mut offsets = tokens.text[start..].char_indices().map(|(offset, _)| start + offset);
        let found = offsets.find_map(|offset| Some((offset, self.longest_match(tokens, offset)?)));
        let error_end = found.map_or(tokens.text.len(), |(offset, _)| offset);
        if error_end > start {
            tokens.push(ERROR, error_end);
            tokens.faults.push(Fault { cause: Cause::NoToken(self.mode()), span: start..error_end });
        }
        if let Some((offset, (terminal, end))) = found {
            self.emit(tokens, terminal, offset..end);
        }
    }

    /// Takes the rest of the text, and returns the number of bytes read in all.
    #[inline]
    pub(super) fn finish(mut self, tokens: &mut Tokens<'_>) -> usize {
        while tokens.end() < tokens.text.len() {
            self.step(tokens);
        }
        // An unclosed string explains the unclosed code around it, so another mode goes before mode 0.
        if let Some((mode, span)) = self.modes.iter().rfind(|(mode, _)| *mode != 0).or(self.modes.last()) {
            tokens.faults.push(Fault { cause: Cause::UnclosedMode(*mode), span: span.clone() });
        }
        self.bytes_read
    }

    fn emit(&mut self, tokens: &mut Tokens<'_>, terminal: u16, span: Range<usize>) {
        let mut end = span.end;
        match tokens.scanner.terminal(terminal).effect {
            Effect::None => {}
            Effect::Push(mode) => self.modes.push((mode, span)),
            Effect::Pop => drop(self.modes.pop()),
            Effect::Close(closer) => {
                end = tokens.scanner.closers[closer as usize].find(tokens.text, span.clone()).unwrap_or_else(|| {
                    tokens.faults.push(Fault { cause: Cause::UnclosedDelimiter, span });
                    tokens.text.len()
                });
            }
        }
        tokens.push(terminal, end);
    }

    fn longest_match(&mut self, tokens: &Tokens<'_>, start: usize) -> Option<(u16, usize)> {
        let mode = self.mode();
        let table = &tokens.scanner.modes[mode as usize];
        let walk = || table.walk(&tokens.text[start..]).map(|(state, length)| (state, start + length));
        // A character has up to four bytes, so every stretch has a boundary among its first four.
        let is_checkpoint = |offset: usize| offset % CHECKPOINT < 4;

        let (mut best, mut reached) = (None, start);
        for (state, offset) in walk() {
            reached = offset;
            let terminal = table.accepted(state, || tokens.text[offset..].chars().next());
            if terminal != NONE {
                best = Some((terminal, offset));
            } else if offset <= self.last_dead_end
                && is_checkpoint(offset)
                && self.dead_ends.contains(&(offset as u32, mode, state))
            {
                break;
            }
        }
        self.bytes_read += reached - start;

        let matched = best.map_or(start, |(_, end)| end);
        if reached - matched > CHECKPOINT {
            let wasted = walk().take_while(|&(_, offset)| offset <= reached).filter(|&(_, offset)| offset > matched);
            let checkpoints = wasted.filter(|&(_, offset)| is_checkpoint(offset));
            self.dead_ends.extend(checkpoints.map(|(state, offset)| (offset as u32, mode, state)));
            self.last_dead_end = self.last_dead_end.max(reached);
        }
        best
    }
}
