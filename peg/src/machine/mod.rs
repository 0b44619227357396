//! The packrat machine: runs a [`Program`] over the readings of a text, with its stack on the heap.
//!
//! For recovery it can pause at a position, so that its [`State`] can be kept and tried with other tokens there.

mod calls;
mod run;
mod state;
mod watch;

use felys_tables::{Op, Program};
pub(crate) use state::{Frame, Role, State};
pub(crate) use watch::{Build, Step, Watch};

use crate::ids::{Address, MessageId, Position, ProcedureId, RuleId};
use crate::packrat::{Log, Memo, MemoTable};
use crate::readings::Readings;

/// The most rules and backtrack points that may be open at once.
pub const MAX_DEPTH: usize = 250_000;

/// Limits of work count this many tokens more than the input has, to be fair to short ones.
pub(crate) const SPARE_TOKENS: usize = 64;
/// Steps for each token after which everything is memoised.
const STEPS_BEFORE_MEMO: u64 = 48;
/// The machine gives up after this many steps, plus [`STEPS_PER_CELL`] for each token and instruction.
const MIN_STEP_LIMIT: u64 = 5_000_000;
const STEPS_PER_CELL: u64 = 2;

/// How to parse one text.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The rule that must match it.
    pub start: RuleId,
    /// What to remember.
    pub memo: Memo,
    /// The most errors to report, which is at least 1. With 1, no repair is sought.
    pub max_errors: usize,
}

impl Settings {
    /// The usual settings for a rule.
    pub fn new(start: RuleId) -> Self {
        Self { start, memo: Memo::Auto, max_errors: crate::MAX_ERRORS }
    }
}

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Accepted,
    /// It has come to where its [`Pause`] is.
    Paused,
    /// A syntax error at [`State::farthest`].
    Rejected(Reason),
    TooDeep,
    TooSlow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    NoMatch,
    /// A required item with this message failed there.
    Message(MessageId),
    /// An operator that does not chain follows another of its level.
    Chained,
}

/// Where the machine pauses, before it has looked at the token there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pause {
    /// No position before this one can be the place, which spares most of them a closer look.
    fence: Position,
    position: Option<Position>,
    offset: usize,
}

impl Pause {
    pub(crate) const NEVER: Self = Self { fence: Position(u32::MAX), position: None, offset: usize::MAX };

    pub(crate) fn at(position: Position) -> Self {
        Self { fence: position, position: Some(position), ..Self::NEVER }
    }

    /// At the first position that it comes to whose token starts at this offset or later.
    pub(crate) fn from_offset(offset: usize, readings: &Readings<'_>) -> Self {
        Self { fence: Position::new(readings.scanned_before(offset)), position: None, offset }
    }

    #[inline(always)]
    fn is_at(&self, position: Position, readings: &Readings<'_>) -> bool {
        position >= self.fence && (self.position == Some(position) || readings.span(position).start >= self.offset)
    }
}

pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub state: State,
    pub log: Log,
    pub memo_table: MemoTable,
    pub pause: Pause,
    /// Calls and passes through loops so far.
    pub steps: u64,
    /// It stops as too slow beyond this.
    pub step_limit: u64,
    /// From this many steps on, everything is memoised.
    memo_from: u64,
    settings: Settings,
}

impl<'a> Machine<'a> {
    /// A machine that is about to call the start rule.
    #[inline]
    pub(crate) fn new(program: &'a Program, settings: Settings, readings: &Readings<'_>) -> Self {
        let size = (readings.size() + SPARE_TOKENS) as u64;
        Self {
            program,
            state: State::new(),
            log: Log::for_tokens(readings.first_scan().len()),
            memo_table: MemoTable::default(),
            pause: Pause::NEVER,
            steps: 0,
            step_limit: MIN_STEP_LIMIT + STEPS_PER_CELL * size * program.ops.len() as u64,
            memo_from: match settings.memo {
                Memo::Auto => STEPS_BEFORE_MEMO * size,
                Memo::All => 0,
                Memo::None => u64::MAX,
            },
            settings,
        }
    }

    /// Runs `work` with a limit of its own, and does not count it towards the whole. Also returns its steps.
    pub(crate) fn with_own_limit<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> T) -> (T, u64) {
        let (steps, step_limit) = (self.steps, self.step_limit);
        self.step_limit = steps + limit;
        let result = work(self);
        self.step_limit = step_limit;
        (result, core::mem::replace(&mut self.steps, steps) - steps)
    }

    /// The procedure that a frame called, if it is a call.
    pub(crate) fn callee(&self, frame: &Frame) -> Option<ProcedureId> {
        match self.program.ops[frame.address] {
            Op::Call { .. } if frame.address == Address::START => Some(ProcedureId::new(self.settings.start.index())),
            Op::Call { procedure, .. } => Some(procedure),
            _ => None,
        }
    }
}
