//! The shortest way to finish what is open, read off the program.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use felys_tables::{Op, Program};

use super::probe::Probe;
use crate::advice::{Class, Vocabulary};
use crate::ids::{Position, TerminalId};
use crate::language::Language;
use crate::machine::Machine;

/// The distance of an instruction that leads to no end. Sums of it do not overflow.
const FAR: u32 = 1 << 24;
/// Lookaheads can make the distances wrong, so completing ends after this many tokens that get no closer.
const PATIENCE: usize = 32;
/// The most tokens that are given up to find a place from which the text can be completed.
const FURTHEST_BACK: usize = 256;

/// For each instruction, the fewest tokens from there to the end of its procedure.
#[derive(Clone, Copy)]
pub(super) struct Distances<'a>(&'a [u32]);

impl<'a> Distances<'a> {
    pub(super) fn of(language: &'a Language) -> Self {
        Self(language.distances.get_or_init(|| Box::new(Self::measure(&language.program))))
    }

    /// Dijkstra's algorithm, backwards from the ends, as Knuth extended it to sums.
    fn measure(program: &Program) -> Vec<u32> {
        let count = program.ops.len();
        let (mut distances, mut users) = (alloc::vec![FAR; count + 1], alloc::vec![Vec::new(); count + 1]);
        for address in 0..count {
            Self::distance(program, address, |target| {
                if users[target].last() != Some(&address) {
                    users[target].push(address);
                }
                FAR
            });
        }
        let ends = (0..count).filter(|&address| Self::distance(program, address, |_| FAR) == 0);
        let mut nearest = BinaryHeap::from_iter(ends.map(|address| Reverse((0, address))));
        while let Some(Reverse((distance, address))) = nearest.pop() {
            if distances[address] <= distance {
                continue;
            }
            distances[address] = distance;
            for &user in users[address].iter().filter(|&&user| distances[user] == FAR) {
                // The first target of a switch to be reached is its nearest.
                let is_switch = matches!(program.ops[user], Op::Switch { .. });
                nearest.push(Reverse((
                    if is_switch { distance } else { Self::distance(program, user, |it| distances[it]) },
                    user,
                )));
            }
        }
        distances
    }

    /// An instruction's distance, from those of the instructions that it leads to.
    fn distance(program: &Program, address: usize, mut at: impl FnMut(usize) -> u32) -> u32 {
        let next = address + 1;
        match program.ops[address] {
            Op::Take { .. } | Op::Advance { .. } | Op::TakeContextual { .. } => at(next) + 1,
            Op::Test { otherwise: to, .. }
            | Op::Loop { exit: to, .. }
            | Op::Look { failed: to }
            | Op::InColumn { fail: to } => at(next).min(at(to.index())),
            Op::Switch { table } => program.switch(table).map(|target| at(target.address.index())).min().unwrap_or(FAR),
            Op::Jump { to } | Op::Commit { to } | Op::Unlook { to } | Op::CloseItem { to } => at(to.index()),
            Op::Call { entry, .. } => at(entry.index()) + at(next),
            Op::Return | Op::ReturnNode { .. } | Op::Accept => 0,
            Op::Fail | Op::Raise { .. } | Op::Unchain | Op::Reject => FAR,
            Op::Touch { .. } | Op::LineBreak { .. } | Op::Note { .. } | Op::Same { .. } | Op::OpenItem => at(next),
            Op::Leave { .. } | Op::Node { .. } | Op::Save | Op::Restore | Op::Mark { .. } => at(next),
        }
    }

    /// Whether a paused machine's innermost rule needs no more tokens.
    pub(super) fn can_return(&self, machine: &Machine<'_>) -> bool {
        self.0[machine.state.address] == 0
    }

    /// The fewest tokens that finish everything that a paused machine has open.
    pub(super) fn tokens_to_finish(&self, machine: &Machine<'_>) -> u64 {
        let returns = machine.state.stack.iter().filter(|frame| frame.is_call()).map(|call| call.address.next());
        returns.chain([machine.state.address]).map(|address| u64::from(self.0[address])).sum()
    }
}

impl Probe<'_> {
    /// A position at a failure or before it, and terminals that complete the text from there. Where lookaheads lead
    /// completing astray, it is tried from ever further back.
    pub(super) fn way_out(
        &mut self,
        failure: Position,
        vocabulary: &Vocabulary<'_>,
    ) -> Option<(Position, Vec<TerminalId>)> {
        let starts = self.trail_before(failure, FURTHEST_BACK).into_iter().rev().enumerate();
        starts.filter(|&(back, _)| back == 0 || back.is_power_of_two()).find_map(|(_, position)| {
            let (completion, is_whole) = self.completion(position, usize::MAX, vocabulary);
            is_whole.then_some((position, completion))
        })
    }

    /// Up to `most` terminals that lead from this position towards a complete text, and whether they get there.
    pub(super) fn completion(
        &mut self,
        position: Position,
        most: usize,
        vocabulary: &Vocabulary<'_>,
    ) -> (Vec<TerminalId>, bool) {
        let (mut completion, mut lowest, mut stalled, mut is_whole) = (Vec::new(), u64::MAX, 0, false);
        if !self.seek(position) {
            return (completion, is_whole);
        }
        // Those that have led no closer, and would only go round in a circle.
        let (mut futile, distances) = (Vec::new(), Distances::of(self.language));
        self.and_back(|probe| {
            while completion.len() < most && stalled < PATIENCE {
                is_whole = probe.could_end();
                if is_whole {
                    break;
                }
                let before = distances.tokens_to_finish(&probe.machine);
                let Some((left, terminal)) = probe.nearest_to_the_end(&futile, vocabulary) else { break };
                if left < lowest {
                    futile.clear();
                } else if left >= before {
                    futile.push(terminal);
                }
                stalled = if left < lowest { 0 } else { stalled + 1 };
                lowest = lowest.min(left);
                completion.push(terminal);
                if !probe.step_over(terminal) {
                    break;
                }
            }
        });
        (completion, is_whole)
    }

    /// The terminal after which the fewest others finish the text, and how many those are. Of those that get equally
    /// close it takes the plainest: a name as an operand, and not a keyword that may take in what follows.
    fn nearest_to_the_end(&mut self, futile: &[TerminalId], vocabulary: &Vocabulary<'_>) -> Option<(u64, TerminalId)> {
        let (mut candidates, mut best, distances) = (self.candidates(), None, Distances::of(self.language));
        let rank = |terminal| match vocabulary.class(terminal) {
            class if class.is_closer() || class.is_separator() => 0,
            Class::Name => 1,
            Class::Number | Class::Literal | Class::Layout => 2,
            Class::Operator | Class::Keyword => 4,
            _ => 3,
        };
        candidates.sort_by_key(|&terminal| rank(terminal));
        if candidates.iter().any(|terminal| !futile.contains(terminal)) {
            candidates.retain(|terminal| !futile.contains(terminal));
        }
        let before = distances.tokens_to_finish(&self.machine);
        for terminal in candidates {
            let Some(left) = self.measure(terminal, |machine| distances.tokens_to_finish(machine)) else { continue };
            best = best.filter(|&(fewest, _)| fewest <= left).or(Some((left, terminal)));
            // One token can get no closer than by one.
            if left < before {
                break;
            }
        }
        best
    }
}
