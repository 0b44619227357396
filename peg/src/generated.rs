//! What generated modules are written against. It is not for use by hand, and it stays compatible, so
//! that a module keeps compiling with later releases.

pub mod actions;
pub mod typed;
pub mod views;

pub use std::borrow::Cow::Borrowed;

pub use felys_lexer::scan::{Closer, Effect, LaneTable, Layout, Scanner, Table, Terminal};

pub use crate::language::{Language, Shape};
use crate::language::{Memo, Settings};
use crate::machine::{self, Input, Log, Outcome};
pub use crate::machine::{Op, Procedure, Program};
pub use crate::{Tokens, Tree};

/// The most bytes of the thread's stack that the functions use.
const MAX_STACK: usize = 96 << 10;
/// How many times over the input may be given back before the machine, which memoises, takes over.
const MAX_REREADS: isize = 12;

/// A rule's function. It returns the position after the match, or a [`Miss`].
pub type Rule = fn(&mut Parser<'_>, usize) -> usize;

/// A result that is no match: the position of the failure with the top bit set, so that it fits a register.
pub struct Miss;

impl Miss {
    const BIT: usize = 1 << (usize::BITS - 1);
    /// An error was raised, or the functions have given up.
    pub const RAISED: usize = usize::MAX;

    /// A failure at this position.
    #[inline(always)]
    pub fn at(position: usize) -> usize {
        position | Self::BIT
    }

    /// Whether a result is a miss.
    #[inline(always)]
    pub fn is(result: usize) -> bool {
        result & Self::BIT != 0
    }
}

/// The length of the log, and a position.
type Point = (u32, usize);

struct Growth {
    routine: u32,
    position: usize,
    seed: Outcome,
    reentered: bool,
}

/// The state that the functions share.
pub struct Parser<'a> {
    terminals: &'a [u16],
    input: &'a Input,
    log: Log,
    table: machine::Table,
    growths: Vec<Growth>,
    /// How many more tokens may be given back. Below zero, the functions have given up.
    fuel: isize,
    stack_top: usize,
    /// Where the last error was raised.
    raised_at: usize,
}

impl Language {
    /// Parses with a rule's function, and with the machine wherever that gives up.
    #[inline]
    pub fn parse_compiled<'a>(&'a self, text: &'a str, start: u16, rule: Rule) -> Tree<'a> {
        let settings = Settings { start, memo: Memo::Auto };
        self.parse_with(text, settings, |input| {
            let fuel = MAX_REREADS.saturating_mul(input.len() as isize + 64);
            let (log, table, growths) = (Log::for_input(input), machine::Table::default(), Vec::new());
            let mut parser = Parser {
                terminals: &input.terminals,
                input,
                log,
                table,
                growths,
                fuel,
                stack_top: stack_address(),
                raised_at: 0,
            };
            let end = rule(&mut parser, 0);
            if parser.fuel < 0 {
                drop(parser);
                return self.build(input, settings).0;
            }
            (end == input.len() - 1).then_some(parser.log)
        })
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

#[allow(missing_docs)]
impl Parser<'_> {
    #[inline(always)]
    pub fn peek(&self, position: usize) -> u16 {
        self.terminals[position]
    }

    #[inline]
    pub fn touches(&self, position: usize) -> bool {
        self.input.touches(position)
    }

    #[inline(always)]
    pub fn mark(&self) -> u32 {
        self.log.mark()
    }

    #[inline(always)]
    pub fn node(&mut self, shape: u16, mark: u32, start: usize, end: usize) {
        self.log.node(shape, mark, start as u32, end as u32);
    }

    #[inline(always)]
    pub fn name_token(&mut self, field: u16, position: usize) {
        self.name_all(field, (self.mark(), position), position + 1);
    }

    #[inline(always)]
    pub fn name_node(&mut self, field: u16, (mark, start): Point, end: usize) {
        self.log.name(field, mark, start as u32, end as u32);
    }

    #[inline(always)]
    pub fn name_all(&mut self, field: u16, (mark, start): Point, end: usize) {
        self.log.group(field, mark, start as u32, end as u32);
    }

    /// Raises an error at a position or a miss, or passes one on.
    #[cold]
    pub fn raise(&mut self, at: usize) -> usize {
        if at != Miss::RAISED {
            self.raised_at = at & !Miss::BIT;
        }
        Miss::RAISED
    }

    /// Gives up if the stack has grown too far.
    #[inline(always)]
    pub fn is_too_deep(&mut self) -> bool {
        let too_deep = self.stack_top.abs_diff(stack_address()) > MAX_STACK;
        if too_deep {
            self.fuel = isize::MIN / 2;
        }
        too_deep
    }

    /// Undoes everything since a point. `reached` may be a miss. `false` if the functions have given up.
    #[inline(always)]
    pub fn back_up(&mut self, (mark, position): Point, reached: usize) -> bool {
        self.log.rewind(mark);
        let reached = if reached == Miss::RAISED { self.raised_at.max(position) } else { reached & !Miss::BIT };
        self.fuel -= (reached - position) as isize + 1;
        self.fuel >= 0
    }

    /// Yields a known result again. Its tokens are not read, so they are not charged for.
    #[inline]
    fn replay(&mut self, outcome: Outcome, position: usize) -> usize {
        let (result, reached) = match outcome {
            Outcome::Matched { end, from, to } => {
                self.log.replace(self.log.mark(), from, to);
                (end as usize, end)
            }
            Outcome::Failed { at } => (Miss::at(at as usize), at),
            Outcome::Raised => return Miss::RAISED,
        };
        self.fuel += (reached as usize - position) as isize;
        result
    }

    #[inline]
    fn outcome(&mut self, result: usize, mark: u32) -> Outcome {
        match result {
            Miss::RAISED => Outcome::Raised,
            _ if Miss::is(result) => Outcome::Failed { at: (result & !Miss::BIT) as u32 },
            _ => Outcome::Matched { end: result as u32, from: mark, to: self.log.pin() },
        }
    }

    /// Runs a routine's body unless its result here is known.
    #[inline(always)]
    pub fn remember(
        &mut self,
        routine: u32,
        cyclic: bool,
        position: usize,
        body: impl FnOnce(&mut Self, usize) -> usize,
    ) -> usize {
        let remembered = !cyclic || self.growths.last().is_none_or(|growth| growth.position != position);
        if remembered && let Some(outcome) = self.table.get(routine, position as u32) {
            return self.replay(outcome, position);
        }
        let mark = self.mark();
        let result = body(self, position);
        if remembered && result != position {
            let outcome = self.outcome(result, mark);
            self.table.insert(routine, position as u32, outcome);
        }
        result
    }

    /// Runs a routine's body under bounded left recursion.
    #[inline]
    pub fn grow(&mut self, routine: u32, position: usize, body: impl Fn(&mut Self, usize) -> usize) -> usize {
        let mut growing_here = self.growths.iter_mut().rev().take_while(|growth| growth.position == position);
        if let Some(growth) = growing_here.find(|growth| growth.routine == routine) {
            growth.reentered = true;
            let seed = growth.seed;
            return self.replay(seed, position);
        }
        let (index, first_mark) = (self.growths.len(), self.mark());
        self.growths.push(Growth {
            routine,
            position,
            seed: Outcome::Failed { at: position as u32 },
            reentered: false,
        });
        let result = loop {
            let mark = self.mark();
            let result = body(self, position);
            match self.growths[index] {
                _ if result == Miss::RAISED => break result,
                Growth { seed: Outcome::Matched { end, from, to }, .. }
                    if Miss::is(result) || result <= end as usize =>
                {
                    self.fuel -= ((result & !Miss::BIT) - position) as isize;
                    self.log.replace(first_mark, from, to);
                    break end as usize;
                }
                Growth { reentered, .. } if Miss::is(result) || !reentered => break result,
                _ => self.growths[index].seed = self.outcome(result, mark),
            }
            if !self.back_up((first_mark, position), result) {
                break Miss::RAISED;
            }
        };
        self.growths.truncate(index);
        result
    }
}
