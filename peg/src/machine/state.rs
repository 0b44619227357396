//! What the machine has open.

use alloc::vec::Vec;

use crate::ids::{Address, FieldId, Mark, NoteId, Position};
use crate::packrat::{MemoKey, Seeds};
use crate::readings::{Margin, Offside, Readings};

/// Most inputs never need a larger stack than this.
const FIRST_CAPACITY: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A call that has nothing to do on return but name one node.
    Plain,
    /// A call that has nothing to do on return but name its children.
    Inline,
    /// As `Plain`, unless its result is long enough to be worth memoising.
    Memoised,
    Call,
    /// A call whose result goes in the memo table.
    Remembered,
    /// A backtrack point.
    Save,
    /// The start of a lookahead.
    Look,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The instruction that pushed it.
    pub address: Address,
    pub position: Position,
    pub mark: Mark,
    pub field: FieldId,
    pub role: Role,
}

impl Frame {
    pub(crate) fn is_call(&self) -> bool {
        !matches!(self.role, Role::Save | Role::Look)
    }
}

/// One pass through a loop, which will be memoised when the loop ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    pub head: Address,
    pub key: MemoKey,
    pub position: Position,
    pub mark: Mark,
    /// The length of the stack.
    pub depth: usize,
}

/// A position that a call has noted.
#[derive(Clone, Copy, Debug)]
struct Noted {
    /// The length of the stack with the call's frame on top.
    depth: usize,
    note: NoteId,
    position: Position,
}

/// All that decides what the machine does next.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub address: Address,
    pub position: Position,
    /// The farthest position at which anything failed, outside lookaheads. Only a machine that pauses keeps it.
    pub farthest: Position,
    /// Whether anything has. A raw token can end before the first scanned one starts, so the start is not the nearest.
    pub has_failed: bool,
    /// The number of lookaheads that are open.
    pub lookaheads: u32,
    pub stack: Vec<Frame>,
    pub(super) seeds: Seeds,
    pub(super) passes: Vec<Pass>,
    /// In order of depth. Those of calls that have returned stay until a shallower call needs its own.
    notes: Vec<Noted>,
    pub offside: Offside,
    /// For each open item of an aligned list: the length of the stack at its start, and the margin around it.
    outer_margins: Vec<(usize, Margin)>,
}

impl State {
    #[inline]
    pub(super) fn new() -> Self {
        Self { stack: Vec::with_capacity(FIRST_CAPACITY), ..Self::default() }
    }

    /// As `clone`, into this state's own stack.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        let mut stack = core::mem::take(&mut self.stack);
        stack.clone_from(&other.stack);
        *self = Self {
            stack,
            seeds: other.seeds.clone(),
            passes: other.passes.clone(),
            notes: other.notes.clone(),
            outer_margins: other.outer_margins.clone(),
            ..*other
        };
    }

    /// How much there is to copy.
    pub(crate) fn size(&self) -> usize {
        self.stack.len() + self.seeds.len() + self.passes.len() + self.notes.len() + self.outer_margins.len()
    }

    /// The same for two states that are at the same instruction in the same calls and columns.
    pub(crate) fn digest(&self) -> u64 {
        let addresses = self.stack.iter().map(|frame| frame.address.0).chain([self.address.0]);
        addresses.chain(self.margins().map(|margin| margin.column)).fold(1, |digest: u64, number| {
            (digest.rotate_left(23) ^ u64::from(number)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    }

    /// The margins of the open items, from the innermost.
    pub(crate) fn margins(&self) -> impl Iterator<Item = Margin> {
        let outer = self.outer_margins.iter().rev().map(|&(_, margin)| margin);
        core::iter::once(self.offside.margin).chain(outer).take(self.outer_margins.len())
    }

    #[inline(never)]
    pub(super) fn open_item(&mut self, position: Position, readings: &Readings<'_>) {
        let outer = self.offside.open(position, readings);
        self.outer_margins.push((self.stack.len(), outer));
    }

    /// Closes the innermost item, if the stack was at least this long at its start.
    #[inline(never)]
    pub(super) fn close_item(&mut self, depth: usize) -> bool {
        self.outer_margins.pop_if(|&mut (own, _)| own >= depth).map(|(_, outer)| self.offside.close(outer)).is_some()
    }

    /// The slot of one of the current call's notes, above which lie `saves` backtrack points. A rule always writes a
    /// note before it reads it, so what an earlier call at the same depth left there does no harm.
    pub(super) fn note(&mut self, note: NoteId, saves: u16) -> &mut Position {
        let depth = self.stack.len() - usize::from(saves);
        while self.notes.pop_if(|noted| noted.depth > depth).is_some() {}
        let own = self.notes.iter().rev().take_while(|noted| noted.depth == depth).position(|noted| noted.note == note);
        if own.is_none() {
            self.notes.push(Noted { depth, note, position: Position::START });
        }
        let index = self.notes.len() - 1 - own.unwrap_or(0);
        &mut self.notes[index].position
    }
}
