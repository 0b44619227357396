//! Tokens in one row, as rules see them.

use alloc::vec::Vec;
use core::ops::Range;

use felys_scan::{Tokens, sift};

use crate::ids::{FieldId, Position, TerminalId};

/// The index among all tokens of a position's token, or else a flagged number.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin(u32);

/// Where the place of a position is kept. While parsing, that is the number in a flagged origin.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Detour(usize),
    Edit(usize),
}

impl Origin {
    const FLAG: u32 = 1 << 31;

    #[inline(always)]
    pub(super) fn token(index: usize) -> Self {
        debug_assert!(index < Self::FLAG as usize);
        Self(index as u32)
    }

    /// The origin of a token that has moved by this many indices, which wrap around if it moves back.
    #[inline(always)]
    pub(super) fn shifted(self, shift: usize) -> Self {
        Self(self.0.wrapping_add(shift as u32))
    }

    pub(super) fn flagged(number: usize) -> Self {
        Self(Self::token(number).0 | Self::FLAG)
    }

    pub(super) fn placed(slot: Slot) -> Self {
        Self::flagged(match slot {
            Slot::Detour(index) => 2 * index,
            Slot::Edit(index) => 2 * index + 1,
        })
    }

    #[inline(always)]
    pub(super) fn slot(self) -> Option<Slot> {
        let slot = if self.number().is_multiple_of(2) { Slot::Detour } else { Slot::Edit };
        self.is_flagged().then(|| slot(self.number() / 2))
    }

    #[inline(always)]
    pub(super) fn is_flagged(self) -> bool {
        self.0 & Self::FLAG != 0
    }

    #[inline(always)]
    pub(super) fn number(self) -> usize {
        (self.0 & !Self::FLAG) as usize
    }
}

/// For each position, the token after it. Trivia is left out, and the last terminal is the end of the input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub(super) terminals: Vec<TerminalId>,
    /// A token that recovery supplied is flagged, and has the index of the token that it comes before.
    pub(super) origins: Vec<Origin>,
}

impl Input {
    /// `trivia` says of each terminal whether it is left out. There is room for `spare` more positions.
    #[inline]
    pub(super) fn new(tokens: &Tokens<'_>, trivia: &[bool], spare: usize) -> Self {
        let (mut terminals, mut origins) = sift(tokens.terminals(), trivia, spare + 1);
        terminals.push(trivia.len() as u16);
        origins.push(tokens.len() as u32);
        // These reuse the memory, and compile to nothing.
        Self {
            terminals: terminals.into_iter().map(TerminalId).collect(),
            origins: origins.into_iter().map(Origin).collect(),
        }
    }

    /// Only the end of the input, with all these tokens skipped before it.
    pub(crate) fn skipping(tokens: &Tokens<'_>, end: TerminalId) -> Self {
        Self { terminals: alloc::vec![end], origins: alloc::vec![Origin::token(tokens.len())] }
    }

    /// The number of positions.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.terminals.len()
    }

    pub(super) fn push(&mut self, terminal: TerminalId, origin: Origin) -> Position {
        self.terminals.push(terminal);
        self.origins.push(origin);
        Position::new(self.len() - 1)
    }

    #[inline(always)]
    pub(crate) fn terminal(&self, position: Position) -> TerminalId {
        self.terminals[position]
    }

    /// The index among all tokens of the token after a position.
    #[inline]
    pub(crate) fn token_after(&self, position: Position) -> usize {
        self.origins[position].number()
    }

    /// The index of the token that each supplied one comes before, and its terminal. From now on the origins count
    /// those among the tokens.
    pub(crate) fn number_supplied(&mut self) -> Vec<(usize, u16)> {
        let mut supplied = Vec::new();
        for (origin, terminal) in self.origins.iter_mut().zip(&self.terminals) {
            let index = origin.number() + supplied.len();
            supplied.extend(origin.is_flagged().then_some((origin.number(), terminal.0)));
            *origin = Origin::token(index);
        }
        supplied
    }

    /// The indices of the tokens that lie between one position's and the next's: trivia, and what recovery skipped.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = core::iter::once(0).chain(self.origins.iter().map(|origin| origin.number() + 1));
        starts.zip(&self.origins).map(|(start, origin)| start..origin.number())
    }

    /// The index of each position's token, and in the memory of the terminals an empty field for every token,
    /// and one more.
    #[inline]
    pub(crate) fn into_indices_and_fields(mut self) -> (Vec<u32>, Vec<FieldId>) {
        let count = self.token_after(Position::new(self.len() - 1));
        self.terminals.clear();
        let mut fields = Vec::from_iter(self.terminals.into_iter().map(|terminal| FieldId(terminal.0)));
        fields.resize(count + 1, FieldId::NONE);
        (self.origins.into_iter().map(|origin| origin.0).collect(), fields)
    }
}
