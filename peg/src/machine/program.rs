//! The machine's instructions.

use felys_lexer::scan::List;

/// An instruction. A `set` is an offset into [`Program::sets`], and the other `u32`s are addresses.
/// Failing is a jump that leaves the position where the failure was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Op {
    /// Takes a token of the set, or fails.
    Take {
        set: u32,
        fail: u32,
        field: u16,
    },
    /// Takes a token that an earlier test has seen.
    Advance {
        field: u16,
    },
    /// Jumps unless the next terminal is in the set. That `fails` something, unless it is what `!` hopes for.
    Test {
        set: u32,
        otherwise: u32,
        fails: bool,
    },
    /// Jumps by the next terminal, through the row at this offset in [`Program::tables`].
    Switch {
        table: u32,
    },
    /// A test at the head of a loop that may be memoised.
    Loop {
        set: u32,
        exit: u32,
    },
    /// Leaves such a loop after its body has failed.
    Leave {
        head: u32,
    },
    /// Fails if trivia lies before the next token.
    Touch {
        fail: u32,
    },
    Jump {
        to: u32,
    },
    /// A `plain` call is one of a procedure that yields one node and is neither memoised nor growing.
    Call {
        entry: u32,
        fail: u32,
        procedure: u16,
        field: u16,
        plain: bool,
    },
    /// Makes a node of all since the call, above which lie `saves` backtrack points.
    Node {
        shape: u16,
        saves: u16,
    },
    /// `Node` and `Return` in one.
    ReturnNode {
        shape: u16,
    },
    Return,
    /// Returns to the caller's `fail`.
    Fail,
    /// Pushes a backtrack point.
    Save,
    /// Drops it.
    Commit {
        to: u32,
    },
    /// Backs up to it.
    Restore,
    /// Starts a lookahead. An error inside it goes to `failed`.
    Look {
        failed: u32,
    },
    /// Ends a lookahead, and backs up.
    Unlook {
        to: u32,
    },
    /// A required item has failed.
    Raise {
        message: Option<u16>,
    },
    /// An operator that does not chain was chained.
    Unchain,
    /// Tells a trace that an alternative has matched.
    Mark {
        shape: u16,
    },
    Accept,
    Reject,
}

impl Op {
    /// Whether the next instruction may run after this one.
    pub fn falls_through(self) -> bool {
        use Op::*;
        !matches!(
            self,
            Switch { .. }
                | Jump { .. }
                | Commit { .. }
                | Unlook { .. }
                | Raise { .. }
                | ReturnNode { .. }
                | Return
                | Fail
                | Unchain
                | Accept
                | Reject
        )
    }
}

/// A compiled routine. The first ones are the rules.
#[derive(Clone, Copy, Debug)]
pub struct Procedure {
    /// Its first instruction.
    pub entry: u32,
    /// The rule that it comes from.
    pub rule: u16,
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
    /// The instructions. Address 0 calls the start rule.
    pub ops: List<Op>,
    /// The procedures.
    pub procedures: List<Procedure>,
    /// The number of terminals. The last stands for the end of the input.
    pub width: usize,
    /// Rows that say which terminals are in a set.
    pub sets: List<bool>,
    /// Rows that have for each terminal twice an address, plus one if something fails on the way there.
    pub tables: List<u32>,
    /// For each instruction, the offset in `expectations` of what it tests for.
    pub expects: List<u32>,
    /// Lists, each after its length, of terminals, then terminals as operators, then rules.
    pub expectations: List<u32>,
}

/// Something that a message may say was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Expectation {
    Terminal(u16),
    Rule(u16),
    /// A terminal that would have extended the operand before it.
    Operator(u16),
}

impl Program {
    pub(crate) fn end(&self) -> u16 {
        self.width as u16 - 1
    }

    pub(crate) fn expectation(&self, address: usize) -> impl Iterator<Item = Expectation> + '_ {
        let list = &self.expectations[self.expects[address] as usize..];
        list[1..=list[0] as usize].iter().map(|&member| match member as usize {
            terminal if terminal < self.width => Expectation::Terminal(terminal as u16),
            operator if operator < 2 * self.width => Expectation::Operator((operator - self.width) as u16),
            rule => Expectation::Rule((rule - 2 * self.width) as u16),
        })
    }
}
