//! The states of all the modes in one row, and their moves where one token ends and the next begins.

use felys_scan::{Effect, NONE, Table, Terminal};

use super::bytes::{Groups, Step};
use super::contexts::Contexts;

/// What a move says of the byte that it read. A state has a copy for each, and the table keeps them in this order.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    Plain,
    Began,
    Trouble,
}

/// A state of a mode's DFA, in one of that mode's contexts.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub context: usize,
    pub mode: u16,
    pub own: u16,
}

pub(super) struct Folded<'a> {
    pub modes: &'a [Table],
    pub terminals: &'a [Terminal],
    pub groups: Groups<'a>,
    pub contexts: Contexts,
    pub states: Vec<State>,
    /// By context, the index of its start state. Its other states follow that.
    pub starts: Vec<usize>,
}

impl Folded<'_> {
    /// The terminal of a state, unless its token goes on to a closer.
    pub(super) fn accepted(&self, state: State) -> u16 {
        let terminal = self.modes[state.mode as usize].accepted_before(state.own, None);
        let has_closer = terminal != NONE && matches!(self.terminals[terminal as usize].effect, Effect::Close(_));
        if has_closer { NONE } else { terminal }
    }

    /// The start state of the next token, if one may end in this state.
    pub(super) fn restart(&self, state: State) -> Option<usize> {
        let terminal = self.terminals.get(usize::from(self.accepted(state)))?;
        Some(self.starts[self.contexts.after(state.context, terminal.effect)?])
    }

    /// The move on a group of bytes. `None` if it is trouble, and there is no telling which state follows.
    pub(super) fn next(&self, state: State, group: usize) -> Option<(Arrival, usize)> {
        let (arrival, context) = match self.groups.step(state.mode, state.own, group) {
            Step::To(next) => return Some((Arrival::Plain, self.starts[state.context] + next as usize)),
            Step::Unknown => return None,
            Step::End => {
                let terminal = self.modes[state.mode as usize].accepted_before(state.own, None);
                let after = self.contexts.after(state.context, self.terminals[terminal as usize].effect);
                after.map_or((Arrival::Trouble, state.context), |context| (Arrival::Began, context))
            }
        };
        match self.groups.step(self.contexts.all[context].0, 0, group) {
            Step::To(next) => Some((arrival, self.starts[context] + next as usize)),
            Step::End | Step::Unknown => None,
        }
    }
}
