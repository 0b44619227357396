//! The machine's instructions.

use felys_scan::List;

use crate::ids::{Address, ContextualId, FieldId, MessageId, NoteId, ProcedureId, Row, RuleId, ShapeId, TerminalId};

/// An instruction. A `set` is a row of [`Program::sets`]. Failing is a jump that leaves the position where the
/// failure was. `saves` counts the backtrack points that lie above the current call on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Op {
    /// Takes a token of the set, or fails.
    Take { set: Row, fail: Address, field: FieldId },
    /// Takes a token that an earlier test has seen.
    Advance { field: FieldId },
    /// Takes a match of a contextual lexeme whose terminal is in the set, or fails.
    TakeContextual { lexeme: ContextualId, set: Row, fail: Address, field: FieldId },

    /// Jumps unless the next terminal is in the set. That `fails` something, unless it is what `!` hopes for.
    Test { set: Row, otherwise: Address, fails: bool },
    /// Jumps by the next terminal, through a row of [`Program::targets`].
    Switch { table: Row },
    /// Fails if trivia lies before the next token.
    Touch { fail: Address },
    /// Fails unless a line break lies before the next token, or if `wanted` is false, unless none does.
    LineBreak { wanted: bool, fail: Address },
    /// Notes the position, for `Same`.
    Note { note: NoteId, saves: u16 },
    /// Fails if the next token's text differs from that of an earlier one.
    Same { comparison: Comparison, saves: u16, fail: Address },
    Jump { to: Address },

    /// Starts an item of an aligned list, which hides the tokens that begin a line in its column or left of it.
    OpenItem,
    /// Ends that item.
    CloseItem { to: Address },
    /// Fails unless the next token begins a line in the column of the item that has just ended.
    InColumn { fail: Address },

    /// A test at the head of a loop that may be memoised.
    Loop { set: Row, exit: Address },
    /// Leaves such a loop after its body has failed.
    Leave { head: Address },

    /// `leaves` counts the rows of [`Program::leaves`] from 1, and is 0 for a procedure that has none.
    Call { entry: Address, fail: Address, procedure: ProcedureId, field: FieldId, how: Calling, leaves: u16 },
    /// Makes a node of all since the call.
    Node { shape: ShapeId, saves: u16 },
    /// `Node` and `Return` in one.
    ReturnNode { shape: ShapeId },
    Return,
    /// Returns to the caller's `fail`.
    Fail,

    /// Pushes a backtrack point.
    Save,
    /// Drops it.
    Commit { to: Address },
    /// Backs up to it.
    Restore,
    /// Starts a lookahead. An error inside it goes to `failed`.
    Look { failed: Address },
    /// Ends a lookahead, and backs up.
    Unlook { to: Address },

    /// A required item has failed.
    Raise { message: Option<MessageId> },
    /// An operator that does not chain was chained.
    Unchain,
    /// Tells a trace that an alternative has matched.
    Mark { shape: ShapeId },
    Accept,
    Reject,
}

impl Op {
    /// Whether the next instruction may run after this one.
    pub fn falls_through(self) -> bool {
        let jumps = matches!(self, Self::Switch { .. } | Self::Jump { .. } | Self::Commit { .. } | Self::Unlook { .. });
        let jumps = jumps || matches!(self, Self::CloseItem { .. });
        let returns = matches!(self, Self::ReturnNode { .. } | Self::Return | Self::Fail);
        let stops = matches!(self, Self::Raise { .. } | Self::Unchain | Self::Accept | Self::Reject);
        !(jumps || returns || stops)
    }
}

/// What a call has to do beyond running the body. The procedure says so too, but this is at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calling {
    /// Anything, such as growing a seed.
    General,
    /// Name the one node that the body makes.
    Node,
    /// Name all that the body yields.
    Inline,
    /// As `Node`, with a look in the memo table before, and perhaps a record after.
    Memoised,
}

/// What a terminal means to a procedure that may yield one node of one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leaf {
    /// As the first token, it makes a node of this shape.
    pub shape: Option<ShapeId>,
    /// As the second token, it may be part of the match, so the procedure must be run.
    pub goes_on: bool,
}

impl Leaf {
    /// As a cell of [`Program::leaves`].
    pub fn pack(self) -> u16 {
        self.shape.map_or(0, |shape| shape.0 + 1) << 1 | u16::from(self.goes_on)
    }

    /// The reverse of [`Self::pack`].
    #[inline(always)]
    pub fn unpack(cell: u16) -> Self {
        Self { shape: (cell >> 1).checked_sub(1).map(ShapeId), goes_on: cell & 1 == 1 }
    }
}

/// What `NAME<field>` compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// The position before the field's token. The next note is the position after it.
    pub note: NoteId,
    /// Whether that token is raw, and so starts at the position itself.
    pub raw: bool,
    /// The kind of the token that must repeat it.
    pub kind: TerminalId,
}

/// A compiled rule, or a helper of one.
#[derive(Clone, Copy, Debug)]
pub struct Procedure {
    /// Its first instruction.
    pub entry: Address,
    /// The rule that it comes from.
    pub rule: RuleId,
    /// Whether it yields any number of children, and not exactly one node.
    pub inline: bool,
    /// Whether messages call it by its rule's description.
    pub described: bool,
    /// Whether its results are always remembered.
    pub memo: bool,
    /// Whether its result may depend on a seed of left recursion.
    pub cyclic: bool,
    /// Whether it grows such a seed.
    pub grows: bool,
}

/// Rules as instructions.
#[derive(Clone, Debug)]
pub struct Program {
    /// The instructions. The first calls the start rule.
    pub ops: List<Op>,
    /// The procedures.
    pub procedures: List<Procedure>,
    /// The number of terminals. The last stands for the end of the input.
    pub width: usize,
    /// Rows that say which terminals are in a set.
    pub sets: List<bool>,
    /// Rows that have a packed [`Target`] for each terminal.
    pub targets: List<u32>,
    /// Rows that have a packed [`Leaf`] for each terminal.
    pub leaves: List<u16>,
    /// For each instruction, the offset in `expectations` of what it tests for.
    pub expects: List<u32>,
    /// Lists of numbered [`Expectation`]s, each after its length.
    pub expectations: List<u32>,
    /// Whether it has aligned lists.
    pub aligns: bool,
}

/// Where a switch leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// The next instruction.
    pub address: Address,
    /// Whether it jumps over something that would have failed.
    pub skips_failure: bool,
}

impl Target {
    /// As a cell of [`Program::targets`].
    pub fn pack(self) -> u32 {
        self.address.0 << 1 | u32::from(self.skips_failure)
    }

    /// The reverse of [`Self::pack`].
    #[inline(always)]
    pub fn unpack(cell: u32) -> Self {
        Self { address: Address(cell >> 1), skips_failure: cell & 1 == 1 }
    }
}

/// Something that a message may say was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expectation {
    /// A token.
    Terminal(TerminalId),
    /// A rule that has a description.
    Rule(RuleId),
    /// A token that would have extended the operand before it.
    Operator(TerminalId),
    /// `$`.
    LineBreak,
}

impl Expectation {
    /// Its number in a program of this width. A terminal's is its own.
    pub fn number(self, width: usize) -> usize {
        match self {
            Self::Terminal(terminal) => terminal.index(),
            Self::Operator(terminal) => width + terminal.index(),
            Self::LineBreak => 2 * width,
            Self::Rule(rule) => 2 * width + 1 + rule.index(),
        }
    }

    /// The reverse of [`Self::number`].
    pub fn numbered(number: usize, width: usize) -> Self {
        match number.checked_sub(2 * width) {
            None if number < width => Self::Terminal(TerminalId::new(number)),
            None => Self::Operator(TerminalId::new(number - width)),
            Some(0) => Self::LineBreak,
            Some(after) => Self::Rule(RuleId::new(after - 1)),
        }
    }
}

impl Program {
    /// The terminal that stands for the end of the input.
    #[inline]
    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.width - 1)
    }

    /// Where a switch leads for each terminal.
    pub fn switch(&self, table: Row) -> impl Iterator<Item = Target> {
        self.targets[table.index()..][..self.width].iter().map(|&cell| Target::unpack(cell))
    }

    /// What an instruction tests for.
    pub fn expected_by(&self, address: Address) -> impl Iterator<Item = Expectation> {
        let (length, list) = self.expectations[self.expects[address] as usize..].split_at(1);
        list[..length[0] as usize].iter().map(|&number| Expectation::numbered(number as usize, self.width))
    }
}
