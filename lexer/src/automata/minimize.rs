//! The canonical minimal DFA, by Hopcroft's algorithm.

use indexmap::IndexMap;

use super::Dfa;
use crate::pattern::CharSet;

impl Dfa {
    /// The smallest DFA of the same language, without unreachable or dead states. It is canonical:
    /// two DFAs accept the same strings exactly when their minimal forms are equal.
    pub fn minimize(&self) -> Self {
        self.minimize_with_map().0
    }

    /// As [`Dfa::minimize`], and also gives each state's new number, or `None` if it is gone.
    /// States that get the same number are equivalent.
    pub fn minimize_with_map(&self) -> (Self, Vec<Option<usize>>) {
        let blocks = equivalence_blocks(self);
        let dead = blocks[self.state_count()];
        let mut numbers: Vec<Option<u32>> = vec![None; blocks.len()];
        numbers[blocks[0]] = Some(0);
        let mut representatives = vec![0];
        let mut columns = vec![Vec::new(); self.classes.len()];
        let mut done = 0;
        while let Some(&state) = representatives.get(done) {
            done += 1;
            for (column, target) in columns.iter_mut().zip(self.row(state)) {
                let live = target.map(|target| target as usize).filter(|&target| blocks[target] != dead);
                column.push(live.map(|target| {
                    *numbers[blocks[target]].get_or_insert_with(|| {
                        representatives.push(target);
                        representatives.len() as u32 - 1
                    })
                }));
            }
        }

        let mut merged: IndexMap<Vec<Option<u32>>, Vec<(char, char)>> = IndexMap::new();
        for (column, class) in columns.into_iter().zip(&self.classes) {
            if column.iter().any(Option::is_some) {
                merged.entry(column).or_default().extend(class.ranges());
            }
        }
        let minimal = Self {
            moves: (0..representatives.len())
                .flat_map(|state| merged.keys().map(move |column| column[state]))
                .collect(),
            accepts: representatives.iter().map(|&state| self.accepts[state]).collect(),
            classes: merged.into_values().map(CharSet::new).collect(),
        };
        let map = blocks[..self.state_count()].iter().map(|&block| numbers[block].map(|number| number as usize));
        (minimal, map.collect())
    }

    /// For each state, the class and the source of each move into it.
    fn incoming(&self) -> Vec<Vec<(u32, u32)>> {
        let mut incoming = vec![Vec::new(); self.state_count()];
        for state in 0..self.state_count() {
            for (class, target) in self.row(state).iter().enumerate() {
                if let Some(target) = target {
                    incoming[*target as usize].push((class as u32, state as u32));
                }
            }
        }
        incoming
    }

    /// Whether anything is accepted from each state.
    pub(super) fn live_states(&self) -> Vec<bool> {
        live_states(self, &self.incoming())
    }
}

fn live_states(dfa: &Dfa, incoming: &[Vec<(u32, u32)>]) -> Vec<bool> {
    let mut live: Vec<bool> = dfa.accepts.iter().map(Option::is_some).collect();
    let mut pending: Vec<usize> = (0..live.len()).filter(|&state| live[state]).collect();
    while let Some(state) = pending.pop() {
        for &(_, source) in &incoming[state] {
            if !std::mem::replace(&mut live[source as usize], true) {
                pending.push(source as usize);
            }
        }
    }
    live
}

/// The block of equivalent states that each state is in. One more state, the last, is the dead one.
fn equivalence_blocks(dfa: &Dfa) -> Vec<usize> {
    let (dead, incoming) = (dfa.state_count(), dfa.incoming());
    // Moves into dead states are never looked at, so every live block must serve as a splitter.
    let live = live_states(dfa, &incoming);
    let mut by_verdict: IndexMap<Option<u16>, Vec<usize>> = IndexMap::new();
    (0..dead)
        .filter(|&state| live[state])
        .for_each(|state| by_verdict.entry(dfa.accepts[state]).or_default().push(state));
    let mut partition = Partition::new(dead + 1);
    by_verdict.values().for_each(|states| partition.split_off(0, states));

    let mut splitters: Vec<usize> = (1..partition.members.len()).collect();
    let mut waiting = vec![true; partition.members.len()];
    let mut sources = vec![Vec::new(); dfa.classes.len()];
    while let Some(splitter) = splitters.pop() {
        waiting[splitter] = false;
        for &(class, source) in partition.members[splitter].iter().flat_map(|&state| &incoming[state]) {
            sources[class as usize].push(source as usize);
        }
        for sources in sources.iter_mut().filter(|sources| !sources.is_empty()) {
            sources.sort_unstable_by_key(|&state| partition.block[state]);
            let mut rest = &sources[..];
            while let Some(&state) = rest.first() {
                let old = partition.block[state];
                let count = rest.iter().take_while(|&&other| partition.block[other] == old).count();
                let (moved, others) = rest.split_at(count);
                rest = others;
                if count < partition.members[old].len() {
                    let new = partition.members.len();
                    partition.split_off(old, moved);
                    waiting.push(false);
                    let chosen = if waiting[old] || count <= partition.members[old].len() { new } else { old };
                    waiting[chosen] = true;
                    splitters.push(chosen);
                }
            }
            sources.clear();
        }
    }
    partition.block
}

struct Partition {
    members: Vec<Vec<usize>>,
    block: Vec<usize>,
    /// Each state's index among its block's members.
    slot: Vec<usize>,
}

impl Partition {
    fn new(states: usize) -> Self {
        Self { members: vec![(0..states).collect()], block: vec![0; states], slot: (0..states).collect() }
    }

    /// Moves states of block `old` into a new block, in time proportional to their number.
    fn split_off(&mut self, old: usize, states: &[usize]) {
        for (index, &state) in states.iter().enumerate() {
            let slot = self.slot[state];
            self.members[old].swap_remove(slot);
            if let Some(&filler) = self.members[old].get(slot) {
                self.slot[filler] = slot;
            }
            (self.block[state], self.slot[state]) = (self.members.len(), index);
        }
        self.members.push(states.to_vec());
    }
}
