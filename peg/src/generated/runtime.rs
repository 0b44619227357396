//! What the generated function of a rule calls.
//!
//! The functions take only valid, ordinary input. At an error, a deep stack or too much work they give up, and the
//! machine takes over. Positions, marks and ids are bare numbers here, as generated code spells them.

use alloc::sync::Arc;

use felys_tables::Comparison;

use crate::ids::{ContextualId, FieldId, Mark, NoteId, Position, ProcedureId, ShapeId, TerminalId};
use crate::language::Language;
use crate::machine::{SPARE_TOKENS, Settings};
use crate::packrat::{ContextualToken, Log, MemoKey, MemoTable, Outcome, Round, Seeds, is_worth_memoising};
use crate::readings::{Margin, Offside, Readings};
use crate::tree::{Engine, Tree};

/// The most bytes of the thread's stack that the functions use.
const MAX_STACK: usize = 96 << 10;
/// How many times over the input may be given back before the machine, which memoises, takes over.
const MAX_REREADS: isize = 12;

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

    /// Where a match or a failure lies.
    #[inline(always)]
    fn position(result: usize) -> usize {
        result & !Self::BIT
    }
}

/// The length of the log, and a position.
type Point = (u32, usize);

/// The state that the functions share. `BRANCHES` says that the grammar has contextual lexemes, and `ALIGNS` that it
/// has aligned lists.
pub struct Parser<'a, const BRANCHES: bool = false, const ALIGNS: bool = false> {
    readings: Readings<'a>,
    log: Log,
    memo_table: MemoTable,
    seeds: Seeds,
    offside: Offside,
    /// How many more tokens may be given back. Below zero, the functions have given up.
    fuel: isize,
    stack_top: usize,
    /// Where the last error was raised.
    raised_at: usize,
}

/// Parses with a rule's function, which returns the position after its match or a [`Miss`].
#[inline]
pub(super) fn parse<'a, const BRANCHES: bool, const ALIGNS: bool>(
    language: &'a Arc<Language>,
    text: &'a str,
    settings: Settings,
    rule: fn(&mut Parser<'_, BRANCHES, ALIGNS>, usize) -> usize,
) -> Tree<'a> {
    language.parse_with(text, settings, |readings| {
        let mut parser = Parser {
            log: Log::for_tokens(readings.first_scan().len()),
            memo_table: MemoTable::default(),
            seeds: Seeds::default(),
            offside: Offside::default(),
            fuel: MAX_REREADS.saturating_mul((readings.size() + SPARE_TOKENS) as isize),
            stack_top: stack_address(),
            raised_at: 0,
            readings,
        };
        let end = rule(&mut parser, 0);
        let Parser { mut readings, log, memo_table, fuel, .. } = parser;
        let log = match fuel {
            0.. => (!Miss::is(end) && readings.is_end(Position::new(end))).then_some((log, Engine::Functions)),
            _ => {
                drop((log, memo_table));
                language.build(&mut readings, settings).0.map(|log| (log, Engine::Machine))
            }
        };
        (readings, log)
    })
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

#[inline(always)]
fn between(start: usize, end: usize) -> core::ops::Range<Position> {
    Position::new(start)..Position::new(end)
}

impl<const BRANCHES: bool, const ALIGNS: bool> Parser<'_, BRANCHES, ALIGNS> {
    /// The next terminal.
    #[inline(always)]
    pub fn peek(&self, position: usize) -> u16 {
        match ALIGNS {
            true => self.offside.terminal(Position::new(position), &self.readings).0,
            false => self.readings.terminal_at(position).0,
        }
    }

    /// The position after the next token.
    #[inline(always)]
    pub fn next(&mut self, position: usize) -> usize {
        if BRANCHES { self.readings.next(Position::new(position)).index() } else { position + 1 }
    }

    /// As [`Self::next`], and names that token.
    #[inline(always)]
    pub fn next_named(&mut self, field: u16, position: usize) -> usize {
        let after = self.next(position);
        self.log.token(FieldId(field), between(position, after));
        after
    }

    /// The position after a match of a contextual lexeme whose terminal is `wanted`.
    #[inline]
    pub fn contextual(
        &mut self,
        lexeme: u16,
        field: u16,
        position: usize,
        wanted: impl Fn(u16) -> bool,
    ) -> Option<usize> {
        let (start, lexeme) = (Position::new(position), ContextualId(lexeme));
        if ALIGNS && self.offside.hides_contextual(start, lexeme, &self.readings) {
            return None;
        }
        let (terminal, end) = self.readings.take_contextual(start, lexeme).filter(|(it, _)| wanted(it.0))?;
        self.log.contextual(ContextualToken { terminal, field: FieldId(field), tokens: start..end });
        Some(end.index())
    }

    /// `^`.
    #[inline]
    pub fn touches(&self, position: usize) -> bool {
        self.readings.touches(Position::new(position))
    }

    /// `$`.
    #[inline]
    pub fn breaks_line(&mut self, position: usize) -> bool {
        self.readings.breaks_line(Position::new(position))
    }

    /// Starts an item of an aligned list, and returns the margin to go back to.
    #[inline]
    pub fn open_item(&mut self, position: usize) -> Margin {
        self.offside.open(Position::new(position), &self.readings)
    }

    /// Ends that item, whether or not it has matched.
    #[inline(always)]
    pub fn close_item(&mut self, outer: Margin) {
        self.offside.close(outer);
    }

    /// Whether the next token begins a line in the column of the item that has just ended.
    #[inline]
    pub fn is_in_column(&self, position: usize) -> bool {
        self.offside.is_in_column(Position::new(position), &self.readings)
    }

    /// Whether the next token is of this kind, and differs from the one between two earlier positions.
    pub fn differs(&mut self, position: usize, kind: u16, (start, end): (usize, usize), raw: bool) -> bool {
        let comparison = Comparison { note: NoteId::default(), raw, kind: TerminalId(kind) };
        self.readings.differs(Position::new(position), between(start, end), comparison).is_some()
    }

    /// The length of the log.
    #[inline(always)]
    pub fn mark(&self) -> u32 {
        self.log.mark().0
    }

    /// Makes a node of everything since a mark.
    #[inline(always)]
    pub fn node(&mut self, shape: u16, mark: u32, start: usize, end: usize) {
        self.log.node(ShapeId(shape), Mark(mark), between(start, end));
    }

    /// Whether the position after this one is the next number.
    #[inline(always)]
    pub fn is_in_row(&self, position: usize) -> bool {
        !BRANCHES || self.readings.is_plain(Position::new(position))
    }

    /// Names the next token. Only the modules of felys 0.1 call this.
    #[inline(always)]
    pub fn name_token(&mut self, field: u16, position: usize) {
        self.next_named(field, position);
    }

    /// Names the one node made since a point.
    #[inline(always)]
    pub fn name_node(&mut self, field: u16, (mark, start): Point, end: usize) {
        self.log.name(FieldId(field), Mark(mark), between(start, end));
    }

    /// Names everything since a point.
    #[inline(always)]
    pub fn name_all(&mut self, field: u16, (mark, start): Point, end: usize) {
        self.log.group(FieldId(field), Mark(mark), between(start, end));
    }

    /// Raises an error at a position or a miss, or passes one on.
    #[cold]
    pub fn raise(&mut self, at: usize) -> usize {
        if at != Miss::RAISED {
            self.raised_at = Miss::position(at);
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

    /// Pays for a call that may take no token, and so would be free. `true` if the functions have given up.
    #[inline(always)]
    pub fn is_exhausted(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel < 0
    }

    /// The number of tokens from a position up to a match or a failure.
    #[inline(always)]
    fn distance(&self, from: usize, result: usize) -> isize {
        match BRANCHES {
            true => self.readings.distance(Position::new(from), Position::new(Miss::position(result))) as isize,
            false => Miss::position(result).saturating_sub(from) as isize,
        }
    }

    /// Undoes everything since a point. `reached` may be a miss. `false` if the functions have given up.
    #[inline(always)]
    pub fn back_up(&mut self, (mark, position): Point, reached: usize) -> bool {
        self.log.rewind(Mark(mark));
        self.fuel -= self.distance(position, if reached == Miss::RAISED { self.raised_at } else { reached }) + 1;
        self.fuel >= 0
    }

    /// Yields a known result again. Its tokens are not read, so they are not charged for.
    #[inline]
    fn replay(&mut self, outcome: Outcome, position: usize) -> usize {
        let result = match outcome {
            Outcome::Matched { end, from, to } => {
                self.log.replace(self.log.mark(), from..to);
                end.index()
            }
            Outcome::Failed { at } => Miss::at(at.index()),
            Outcome::Raised => return Miss::RAISED,
        };
        self.fuel += self.distance(position, result);
        result
    }

    /// Runs a procedure's body unless its result here is known.
    #[inline(always)]
    pub fn remember(
        &mut self,
        procedure: u32,
        cyclic: bool,
        position: usize,
        body: impl FnOnce(&mut Self, usize) -> usize,
    ) -> usize {
        let start = Position::new(position);
        let margin = if ALIGNS { self.offside.context(start, &self.readings) } else { 0 };
        let key = MemoKey::call(ProcedureId::new(procedure as usize), false, margin);
        let remembered = !(cyclic && self.seeds.grows_at(start));
        if remembered && let Some(outcome) = self.memo_table.get(key, start) {
            return self.replay(outcome, position);
        }
        let from = self.log.mark();
        let result = body(self, position);
        if remembered && (result == Miss::RAISED || is_worth_memoising(self.distance(position, result) as usize)) {
            let outcome = match result {
                Miss::RAISED => Outcome::Raised,
                _ if Miss::is(result) => Outcome::Failed { at: Position::new(Miss::position(result)) },
                _ => Outcome::Matched { end: Position::new(result), from, to: self.log.pin() },
            };
            self.memo_table.insert(key, start, outcome);
        }
        result
    }

    /// Runs a procedure's body under bounded left recursion.
    #[inline]
    pub fn grow(&mut self, procedure: u32, position: usize, body: impl Fn(&mut Self, usize) -> usize) -> usize {
        let (procedure, start) = (ProcedureId::new(procedure as usize), Position::new(position));
        if let Some(seed) = self.seeds.reenter(procedure, start) {
            return self.replay(seed, position);
        }
        self.seeds.plant(procedure, start, self.log.mark());
        while self.fuel >= 0 {
            let mark = self.log.mark();
            let result = body(self, position);
            if result == Miss::RAISED {
                break;
            }
            let end = (!Miss::is(result)).then(|| Position::new(result));
            let round = self.seeds.end_round(&mut self.log, mark, end, |end, seed| self.readings.is_after(end, seed));
            match round {
                Round::Only => return result,
                Round::Again => self.fuel -= self.distance(position, result) + 1,
                Round::Seed { end, .. } => {
                    self.fuel -= self.distance(position, result);
                    return end.index();
                }
            }
        }
        self.seeds.abandon();
        Miss::RAISED
    }
}
