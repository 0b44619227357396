//! Where a lane goes on after trouble. The scanner checks every guess, and a right one spares it running the text again.

use std::cmp::Reverse;
use std::collections::VecDeque;

use felys_scan::NONE;

use super::bytes::Step;
use super::folded::{Folded, State};

pub(super) struct Guesses<'a> {
    folded: &'a Folded<'a>,
    /// For each state that has read past the end of a token, the state that backing up to that end would lead to. It
    /// goes by the shortest way into the state, as the failure links of Aho and Corasick do.
    backed_up: Vec<Option<usize>>,
    /// For each group of bytes, the likeliest loop that has it.
    loops: Vec<usize>,
}

impl<'a> Guesses<'a> {
    pub(super) fn new(folded: &'a Folded<'a>) -> Self {
        let mut guesses = Self { folded, backed_up: vec![None; folded.states.len()], loops: likeliest_loops(folded) };
        let (mut pending, mut seen) = (VecDeque::from(folded.starts.clone()), vec![false; folded.states.len()]);
        pending.iter().for_each(|&start| seen[start] = true);
        while let Some(index) = pending.pop_front() {
            let state = folded.states[index];
            let before = folded.restart(state).or(guesses.backed_up[index]);
            for group in 0..folded.groups.len() {
                let Step::To(next) = folded.groups.step(state.mode, state.own, group) else { continue };
                let next = folded.starts[state.context] + usize::from(next);
                if !std::mem::replace(&mut seen[next], true) {
                    guesses.backed_up[next] =
                        before.and_then(|before| Some(folded.next(folded.states[before], group)?.1));
                    pending.push_back(next);
                }
            }
        }
        guesses
    }

    /// The guess for a state, by its index, that has no sure move on a group of bytes.
    pub(super) fn after(&self, index: usize, group: usize) -> usize {
        let Folded { states, groups, .. } = self.folded;
        if groups.may_stay(states[index].mode, states[index].own, group) {
            return index;
        }
        let backed_up = self.backed_up[index].and_then(|earlier| self.folded.next(states[earlier], group));
        backed_up.map_or(self.loops[group], |(_, next)| next)
    }
}

/// A lane that meets an impossible byte has most likely started inside a string or a comment, so it takes the widest
/// loop that has the byte. One that only a closer can end comes last, since a wrong guess would then run far.
fn likeliest_loops(folded: &Folded<'_>) -> Vec<usize> {
    let stays = |State { mode, own, .. }, group| folded.groups.step(mode, own, group) == Step::To(own);
    let width = |State { mode, own, .. }| {
        let (table, row) = (&folded.modes[mode as usize], folded.modes[mode as usize].row(own));
        if row.contains(&own) { table.ascii.iter().filter(|&&column| row[column as usize] == own).count() } else { 0 }
    };
    let line_break = usize::from(folded.groups.of_byte[usize::from(b'\n')]);
    let runs_far = |state| stays(state, line_break) && folded.accepted(state) == NONE;
    let mut loops = Vec::from_iter(folded.states.iter().copied().enumerate().filter(|&(_, state)| width(state) > 0));
    loops.sort_by_cached_key(|&(_, state)| (runs_far(state), Reverse(width(state))));
    let guess = |group| loops.iter().find(|&&(_, state)| stays(state, group)).map_or(0, |&(index, _)| index);
    (0..folded.groups.len()).map(guess).collect()
}
