//! What the fast path knows of the stack of modes.
//!
//! A table cannot hold a stack, so it has a copy of a mode's states for each of a few likely stacks, its *contexts*.
//! A push is then always right, and a pop is wrong only out of a stack that had to make do with another's context.
//! The scanner checks each pop against the real stack.

use felys_scan::{Effect, Table, Terminal};
use indexmap::IndexSet;

/// Three serve for code, code in a string in that, and code in a string again.
const MAX_PER_MODE: usize = 3;

/// A mode, and the index of the context that a pop returns to.
pub(super) type Context = (u16, usize);

pub(super) struct Contexts {
    /// The first is that of the empty stack.
    pub all: IndexSet<Context>,
    /// For each mode that is in the table, the indices of its contexts, shallowest first.
    of_mode: Vec<Vec<usize>>,
}

impl Contexts {
    /// Takes one context for each mode while their states stay within `most`, and others while within `roomy`.
    pub(super) fn choose(modes: &[Table], terminals: &[Terminal], roomy: usize, most: usize) -> Self {
        let effects = |table: &Table| -> Vec<Effect> {
            let accepted = (0..table.state_count() as u16).flat_map(|state| table.may_accept(state));
            accepted
                .map(|terminal| terminals[terminal as usize].effect)
                .filter(|&effect| effect != Effect::None)
                .collect()
        };
        let effects: Vec<Vec<Effect>> = modes.iter().map(effects).collect();
        let (mut contexts, mut states) = (Self { all: IndexSet::new(), of_mode: vec![Vec::new(); modes.len()] }, 0);
        for (per_mode, limit) in [(1, most), (MAX_PER_MODE, roomy)] {
            let mut add = |contexts: &mut Self, (mode, under): Context| {
                let (own, size) = (&mut contexts.of_mode[mode as usize], modes[mode as usize].state_count());
                let wanted = if effects[mode as usize].contains(&Effect::Pop) { per_mode } else { 1 };
                if own.len() < wanted && states + size <= limit && contexts.all.insert((mode, under)) {
                    own.push(contexts.all.len() - 1);
                    states += size;
                }
            };
            add(&mut contexts, (0, 0));
            let mut index = 0;
            while let Some(&(mode, under)) = contexts.all.get_index(index) {
                for &effect in &effects[mode as usize] {
                    match effect {
                        Effect::Push(to) => add(&mut contexts, (to, index)),
                        Effect::Switch(to) => add(&mut contexts, (to, under)),
                        _ => {}
                    }
                }
                index += 1;
            }
        }
        contexts
    }

    /// The index of a mode's shallowest context, if the mode is in the table.
    pub(super) fn usual(&self, mode: u16) -> Option<usize> {
        self.of_mode[mode as usize].first().copied()
    }

    /// The index of the context after a token, unless only the exact scanner can go on.
    pub(super) fn after(&self, index: usize, effect: Effect) -> Option<usize> {
        match effect {
            Effect::None => Some(index),
            Effect::Push(to) => self.all.get_index_of(&(to, index)).or_else(|| self.usual(to)),
            Effect::Switch(to) => self.all.get_index_of(&(to, self.all[index].1)).or_else(|| self.usual(to)),
            Effect::Pop => Some(self.all[index].1),
            Effect::Close(_) => None,
        }
    }
}
