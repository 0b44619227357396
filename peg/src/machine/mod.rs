//! The packrat machine: runs a [`Program`] over terminals, with its stack on the heap.
//!
//! It builds a tree for input that is valid. For recovery it runs without one, and pauses whenever its
//! input runs out, so that its [`State`] can be kept and tried with other tokens.

mod calls;
mod input;
mod log;
mod memo;
mod program;
mod run;
mod watch;

pub(crate) use input::{Input, MISSING};
pub use log::NO_FIELD;
pub(crate) use log::{Entry, GROUP, LINK, Log};
pub(crate) use memo::{Outcome, Table};
pub(crate) use program::Expectation;
pub use program::{Op, Procedure, Program};
pub use watch::Step;
pub(crate) use watch::{Build, Recognize, Trace, Watch};

use crate::Memo;

/// The most rules and backtrack points that may be open at once.
pub const MAX_DEPTH: usize = 250_000;

/// Steps for each token after which everything is memoised.
const STEPS_BEFORE_MEMO: u64 = 48;
/// The machine gives up after this many steps, plus [`STEPS_PER_CELL`] for each token and instruction.
const MIN_STEP_LIMIT: u64 = 5_000_000;
const STEPS_PER_CELL: u64 = 2;

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Accepted,
    /// It has taken all its input, and the end has not come.
    Paused,
    /// A syntax error at `State::farthest`.
    Rejected(Reason),
    TooDeep,
    TooSlow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    NoMatch,
    /// A required item with this message failed there.
    Message(u16),
    /// An operator that does not chain follows another of its level.
    Chained,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A call that has nothing to do on return but name one node.
    Plain,
    Call,
    /// A call whose result goes in the memo table.
    Remembered,
    Save,
    Look,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The instruction that pushed it.
    pub address: u32,
    pub position: u32,
    /// The length of the log.
    pub mark: u32,
    pub field: u16,
    pub role: Role,
}

/// A call that is growing a seed, for bounded left recursion.
#[derive(Clone, Copy, Debug)]
struct Growth {
    procedure: u16,
    position: u32,
    /// The length of the log before the first round.
    mark: u32,
    /// The length of the stack with the call's frame on it.
    depth: u32,
    seed: Outcome,
    reentered: bool,
}

/// One pass through a loop, which will be memoised when the loop ends.
#[derive(Clone, Copy, Debug)]
struct Iteration {
    head: u32,
    position: u32,
    mark: u32,
    depth: u32,
}

/// All that decides what the machine does next.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub address: u32,
    pub position: u32,
    /// The farthest position at which anything failed, outside lookaheads.
    pub farthest: u32,
    /// The number of lookaheads that are open.
    pub looking: u32,
    pub stack: Vec<Frame>,
    growths: Vec<Growth>,
    iterations: Vec<Iteration>,
}

impl State {
    /// As `clone`, into this state's own allocations.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        (self.address, self.position, self.farthest, self.looking) =
            (other.address, other.position, other.farthest, other.looking);
        self.stack.clone_from(&other.stack);
        self.growths.clone_from(&other.growths);
        self.iterations.clone_from(&other.iterations);
    }

    /// How much there is to copy.
    pub(crate) fn size(&self) -> usize {
        self.stack.len() + self.growths.len() + self.iterations.len()
    }

    /// The same for two states that are at the same instruction in the same calls.
    pub(crate) fn digest(&self) -> u64 {
        let addresses = self.stack.iter().map(|frame| frame.address).chain([self.address]);
        addresses.fold(1, |digest: u64, address| {
            (digest.rotate_left(23) ^ u64::from(address)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    }
}

pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub state: State,
    pub log: Log,
    pub table: Table,
    /// Calls and passes through loops so far.
    pub steps: u64,
    /// It stops as too slow beyond this.
    pub step_limit: u64,
    /// From this many steps on, everything is memoised.
    memo_from: u64,
    memo: Memo,
    start: u16,
}

impl<'a> Machine<'a> {
    /// A machine that is about to call the rule `start`, on this many tokens.
    pub(crate) fn new(program: &'a Program, start: u16, memo: Memo, tokens: usize) -> Self {
        let size = tokens as u64 + 64;
        Self {
            program,
            state: State { stack: Vec::with_capacity(48), ..State::default() },
            log: Log::default(),
            table: Table::default(),
            steps: 0,
            step_limit: MIN_STEP_LIMIT + STEPS_PER_CELL * size * program.ops.len() as u64,
            memo_from: match memo {
                Memo::Auto => STEPS_BEFORE_MEMO * size,
                Memo::All => 0,
                Memo::None => u64::MAX,
            },
            memo,
            start,
        }
    }

    /// Runs `work` with its own limit, without counting it towards the whole. Also returns its steps.
    pub(crate) fn aside<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> T) -> (T, u64) {
        let (steps, step_limit) = (self.steps, self.step_limit);
        self.step_limit = steps + limit;
        let result = work(self);
        self.step_limit = step_limit;
        (result, std::mem::replace(&mut self.steps, steps) - steps)
    }

    /// The procedure that a frame called, if it is a call.
    pub(crate) fn callee(&self, frame: &Frame) -> Option<u16> {
        match self.program.ops[frame.address as usize] {
            Op::Call { .. } if frame.address == 0 => Some(self.start),
            Op::Call { procedure, .. } => Some(procedure),
            _ => None,
        }
    }
}
