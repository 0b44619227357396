//! The shortest way to finish what is open, read off the program.

use super::Recovery;
use crate::machine::{Machine, Op, Program, Role, Stop};

const FAR: u32 = 1 << 24;
/// Lookaheads can make the distances wrong, so completing ends after this many tokens that get no closer.
const PATIENCE: usize = 4;

/// For each instruction, the fewest tokens from there to the end of its procedure.
fn distances(program: &Program) -> Vec<u32> {
    let mut distances = vec![FAR; program.ops.len() + 1];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (address, &op) in program.ops.iter().enumerate().rev() {
            let (at, next) = (|target: u32| distances[target as usize], distances[address + 1]);
            let distance = match op {
                Op::Take { .. } | Op::Advance { .. } => next + 1,
                Op::Test { otherwise: to, .. } | Op::Loop { exit: to, .. } | Op::Look { failed: to } => {
                    next.min(at(to))
                }
                Op::Switch { table } => program.tables[table as usize..][..program.width]
                    .iter()
                    .map(|&cell| at(cell / 2))
                    .min()
                    .unwrap_or(FAR),
                Op::Jump { to } | Op::Commit { to } | Op::Unlook { to } => at(to),
                Op::Call { entry, .. } => at(entry) + next,
                Op::Return | Op::ReturnNode { .. } | Op::Accept => 0,
                Op::Fail | Op::Raise { .. } | Op::Unchain | Op::Reject => FAR,
                Op::Leave { .. } | Op::Touch { .. } | Op::Node { .. } | Op::Save | Op::Restore | Op::Mark { .. } => {
                    next
                }
            };
            if distance < distances[address] {
                (distances[address], changed) = (distance, true);
            }
        }
    }
    distances
}

/// The fewest tokens that finish everything that a paused machine has open.
pub(super) fn debt(distances: &[u32], machine: &Machine<'_>) -> u64 {
    let calls = machine.state.stack.iter().filter(|frame| !matches!(frame.role, Role::Save | Role::Look));
    calls
        .map(|call| call.address + 1)
        .chain([machine.state.address])
        .map(|address| u64::from(distances[address as usize]))
        .sum()
}

impl Recovery<'_> {
    pub(super) fn measure_distances(&mut self) {
        if self.distances.is_empty() {
            self.distances = distances(&self.language.program);
        }
    }

    /// Up to `most` terminals that lead from this position towards a complete text.
    pub(super) fn completion(&mut self, position: usize, most: usize) -> Vec<u16> {
        self.measure_distances();
        self.seek(position);
        let (mut completion, mut lowest, mut stalled) = (Vec::new(), u64::MAX, 0);
        while completion.len() < most && stalled < PATIENCE && !self.could_end() {
            let options = self.probe.survey(|machine| debt(&self.distances, machine));
            let Some((terminal, debt)) =
                options.into_iter().min_by_key(|&(terminal, debt)| (debt, self.oddness(terminal)))
            else {
                break;
            };
            stalled = if debt < lowest { 0 } else { stalled + 1 };
            lowest = lowest.min(debt);
            completion.push(terminal);
            if self.probe.supply(terminal) != Stop::Paused {
                break;
            }
        }
        completion
    }

    fn could_end(&mut self) -> bool {
        let here = self.probe.checkpoint();
        let accepted = self.probe.supply(self.language.program.end()) == Stop::Accepted;
        self.probe.restore(&here);
        accepted
    }
}
