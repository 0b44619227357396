//! The loop that runs instructions. What is rare or long is in [`super::calls`].

use core::convert::Infallible;

use felys_tables::{Calling, Comparison, Leaf, Op, Target};

use super::{Frame, MAX_DEPTH, Machine, Reason, Role, Step, Stop, Watch};
use crate::ids::{Address, FieldId, NoteId, Position, Row, ShapeId, TerminalId};
use crate::packrat::{ContextualToken, is_worth_memoising};
use crate::readings::Readings;

/// Where to go on.
pub(super) type Resume = (Address, Position);

impl Machine<'_> {
    pub(crate) fn run<W: Watch>(&mut self, readings: &mut Readings<'_>, watch: &mut W) -> Stop {
        let Err(stop) = self.execute(readings, watch);
        stop
    }

    fn execute<W: Watch>(&mut self, readings: &mut Readings<'_>, watch: &mut W) -> Result<Infallible, Stop> {
        let (ops, sets, targets) = (&*self.program.ops, &*self.program.sets, &*self.program.targets);
        let (mut address, mut position) = (self.state.address, self.state.position);
        // Below this many steps, calls and loops need neither the memo table nor a look at the limit.
        let unchecked_steps = if W::TRACES { 0 } else { self.memo_from.min(self.step_limit) };

        macro_rules! next_terminal {
            () => {{
                watch.test(self, address, position);
                self.terminal::<W>(position, readings)
            }};
        }
        macro_rules! move_to {
            ($after:expr) => {{
                watch.take(position..$after);
                (address, position) = (address.next(), $after);
                if W::PAUSES && self.pause.is_at(position, readings) {
                    (self.state.address, self.state.position) = (address, position);
                    return Err(Stop::Paused);
                }
            }};
        }
        macro_rules! advance {
            ($field:expr) => {{
                let after = if W::BRANCHES { readings.next(position) } else { position.plus_one() };
                if W::BUILDS && $field != FieldId::NONE {
                    self.log.token($field, position..after);
                }
                move_to!(after)
            }};
        }

        // Much of the time goes into the jump to each instruction. So each `maybe_` runs one sort of instruction, if that
        // is next, and is put after those that it most often follows.
        macro_rules! maybe_save {
            () => {
                if let Op::Save = ops[address] {
                    self.push(Role::Save, address, position, FieldId::NONE);
                    address = address.next();
                }
            };
        }
        macro_rules! maybe_jump {
            () => {
                match ops[address] {
                    Op::Jump { to } => address = to,
                    Op::Commit { to } => {
                        self.state.stack.pop();
                        address = to;
                    }
                    _ => {}
                }
            };
        }
        macro_rules! maybe_return {
            () => {
                if let Op::Return = ops[address] {
                    let call = self.pop();
                    (address, position) = self.return_from(call, position, readings, watch);
                    maybe_jump!();
                }
            };
        }
        macro_rules! maybe_node {
            () => {
                if let Op::Node { shape, saves } = ops[address] {
                    watch.node(self, shape, position);
                    if W::BUILDS {
                        let call = self.state.stack[self.state.stack.len() - 1 - usize::from(saves)];
                        self.log.node(shape, call.mark, call.position..position);
                    }
                    address = address.next();
                    maybe_jump!();
                }
            };
        }
        macro_rules! maybe_switch {
            () => {
                if let Op::Switch { table } = ops[address] {
                    let target = Target::unpack(targets[table.cell(next_terminal!())]);
                    self.note_skip::<W>(target.skips_failure, position, readings);
                    address = target.address;
                    if let Op::Advance { field } = ops[address] {
                        advance!(field);
                        maybe_node!();
                    } else {
                        maybe_save!();
                    }
                }
            };
        }

        loop {
            match ops[address] {
                Op::Take { set, fail, field } => match sets[set.cell(next_terminal!())] {
                    true => {
                        advance!(field);
                        maybe_node!();
                    }
                    false => address = fail,
                },
                Op::Advance { field } => advance!(field),
                Op::TakeContextual { lexeme, set, fail, field } => {
                    watch.test(self, address, position);
                    let is_hidden = W::ALIGNS && self.state.offside.hides_contextual(position, lexeme, readings);
                    let taken =
                        if W::BRANCHES && !is_hidden { readings.take_contextual(position, lexeme) } else { None };
                    let Some((terminal, after)) = taken.filter(|&(terminal, _)| sets[set.cell(terminal)]) else {
                        address = fail;
                        continue;
                    };
                    if W::BUILDS {
                        self.log.contextual(ContextualToken { terminal, field, tokens: position..after });
                    }
                    move_to!(after)
                }

                Op::Test { set, otherwise, fails } => {
                    let passes = sets[set.cell(next_terminal!())];
                    self.note_skip::<W>(fails && !passes, position, readings);
                    if passes {
                        address = address.next();
                        maybe_save!();
                        maybe_switch!();
                    } else {
                        address = otherwise;
                        maybe_jump!();
                        maybe_return!();
                    }
                }
                Op::Switch { .. } => maybe_switch!(),
                Op::Touch { fail } => {
                    watch.touch(address, position);
                    address = if readings.touches(position) { address.next() } else { fail };
                }
                Op::LineBreak { wanted, fail } => {
                    watch.test(self, address, position);
                    address = if readings.breaks_line(position) == wanted { address.next() } else { fail };
                }
                Op::Note { note, saves } => {
                    *self.state.note(note, saves) = position;
                    address = address.next();
                }
                Op::Same { comparison, saves, fail } => {
                    address =
                        if self.is_same(comparison, saves, position, readings, watch) { address.next() } else { fail }
                }

                Op::OpenItem | Op::CloseItem { .. } | Op::InColumn { .. } if !W::ALIGNS => {
                    unreachable!("the program has no aligned lists")
                }
                Op::OpenItem => {
                    self.state.open_item(position, readings);
                    address = address.next();
                }
                Op::CloseItem { to } => {
                    self.state.close_item(0);
                    address = to;
                }
                Op::InColumn { fail } => {
                    watch.item(self.state.offside.last.start as usize, position, readings);
                    let is_in_column = self.state.offside.is_in_column(position, readings);
                    self.note_skip::<W>(!is_in_column, position, readings);
                    address = if is_in_column { address.next() } else { fail };
                }

                Op::Loop { set, exit } => {
                    let goes_on = sets[set.cell(next_terminal!())];
                    self.note_skip::<W>(!goes_on, position, readings);
                    self.steps += 1;
                    if self.steps >= unchecked_steps {
                        (address, position) = self.iterate((address, position), goes_on, exit, readings, watch)?;
                    } else if goes_on {
                        address = address.next();
                        maybe_save!();
                    } else {
                        address = exit;
                    }
                }
                Op::Leave { head } => {
                    self.leave_loop(head, position);
                    address = address.next();
                }

                Op::Call { entry, field, procedure, how, leaves, .. } => {
                    if W::BUILDS
                        && !W::PAUSES
                        && leaves > 0
                        && let Some(shape) = self.leaf::<W>(leaves, position, readings)
                    {
                        self.log.leaf(shape, field, position);
                        (address, position) = (address.next(), position.plus_one());
                        maybe_jump!();
                        continue;
                    }
                    self.steps += 1;
                    let role = match how {
                        _ if self.steps >= unchecked_steps || self.state.stack.len() >= MAX_DEPTH => None,
                        Calling::Node => Some(Role::Plain),
                        Calling::Inline => Some(Role::Inline),
                        Calling::Memoised if self.is_unknown::<W>(procedure, position, readings) => {
                            Some(Role::Memoised)
                        }
                        Calling::Memoised | Calling::General => None,
                    };
                    if let Some(role) = role {
                        self.push(role, address, position, field);
                        address = entry;
                        maybe_switch!();
                    } else {
                        (address, position) = self.call(address, position, field, readings, watch)?;
                    }
                }
                Op::Node { .. } => maybe_node!(),
                Op::ReturnNode { shape } => {
                    watch.node(self, shape, position);
                    let call = self.pop();
                    if W::BUILDS {
                        self.log.node(shape, call.mark, call.position..position);
                    }
                    (address, position) = self.return_from(call, position, readings, watch);
                    maybe_jump!();
                }
                Op::Return => maybe_return!(),
                Op::Fail => {
                    let call = self.pop();
                    (address, position) = self.finish(call, position, false, readings, watch);
                }

                Op::Save => maybe_save!(),
                Op::Jump { to } => address = to,
                Op::Commit { to } => {
                    self.pop();
                    address = to;
                    maybe_return!();
                }
                Op::Restore => {
                    self.note_failure::<W>(position, readings);
                    (address, position) = (address.next(), self.back_up(position, readings, watch));
                }
                Op::Look { .. } => {
                    self.push(Role::Look, address, position, FieldId::NONE);
                    self.state.lookaheads += 1;
                    address = address.next();
                }
                Op::Unlook { to } => {
                    self.state.lookaheads -= 1;
                    (address, position) = (to, self.back_up(position, readings, watch));
                }

                Op::Raise { message } => {
                    let own_failure = message.filter(|_| !readings.fails_farther(self.state.farthest, position));
                    let reason = own_failure.map_or(Reason::NoMatch, Reason::Message);
                    (address, position) = self.raise(position, reason, readings, watch)?;
                }
                Op::Unchain => (address, position) = self.raise(position, Reason::Chained, readings, watch)?,
                Op::Mark { shape } => {
                    watch.step(Step::Alternative { shape }, readings);
                    address = address.next();
                }
                Op::Accept => return Err(Stop::Accepted),
                Op::Reject => {
                    self.note_failure::<W>(position, readings);
                    return Err(Stop::Rejected(Reason::NoMatch));
                }
            }
        }
    }

    #[inline(always)]
    fn terminal<W: Watch>(&self, position: Position, readings: &Readings<'_>) -> TerminalId {
        if W::ALIGNS { self.state.offside.terminal(position, readings) } else { readings.terminal(position) }
    }

    /// The shape of the node, if the next two tokens decide that a call yields just one node of the first.
    #[inline(always)]
    fn leaf<W: Watch>(&self, row: u16, position: Position, readings: &Readings<'_>) -> Option<ShapeId> {
        let row = Row::new(usize::from(row - 1) * self.program.width);
        let cell = |position| Leaf::unpack(self.program.leaves[row.cell(self.terminal::<W>(position, readings))]);
        let shape = cell(position).shape?;
        ((!W::BRANCHES || readings.is_plain(position)) && !cell(position.plus_one()).goes_on).then_some(shape)
    }

    #[inline(always)]
    fn push(&mut self, role: Role, address: Address, position: Position, field: FieldId) {
        self.state.stack.push(Frame { address, position, mark: self.log.mark(), field, role });
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Frame {
        self.state.stack.pop().expect("the program pops only what it pushed")
    }

    #[inline(always)]
    fn return_from<W: Watch>(&mut self, call: Frame, end: Position, readings: &Readings<'_>, watch: &mut W) -> Resume {
        match call.role {
            Role::Plain => {}
            Role::Memoised if !is_worth_memoising(readings.distance(call.position, end)) => {}
            Role::Inline => return self.resume::<W>(call, end, true, true),
            _ => return self.finish(Frame { ..call }, end, true, readings, watch),
        }
        if W::BUILDS && call.field != FieldId::NONE {
            self.log.name(call.field, call.mark, call.position..end);
        }
        (call.address.next(), end)
    }

    #[inline(always)]
    fn back_up<W: Watch>(&mut self, from: Position, readings: &Readings<'_>, watch: &mut W) -> Position {
        let point = self.pop();
        if from != point.position {
            watch.step(Step::BackOut { from, to: point.position }, readings);
        }
        self.log.rewind(point.mark);
        point.position
    }

    #[inline(never)]
    fn is_same<W: Watch>(
        &mut self,
        comparison: Comparison,
        saves: u16,
        position: Position,
        readings: &mut Readings<'_>,
        watch: &mut W,
    ) -> bool {
        let [start, end] = [0, 1].map(|side| *self.state.note(NoteId(comparison.note.0 + side), saves));
        let Some(earlier) = readings.differs(position, start..end, comparison) else { return true };
        watch.differs(self, position, earlier);
        false
    }

    /// What dispatch skips would have failed. A later failure lies at least as far on, unless a left
    /// recursion starts over.
    #[inline(always)]
    fn note_skip<W: Watch>(&mut self, skipped: bool, position: Position, readings: &Readings<'_>) {
        if W::PAUSES && self.state.seeds.len() > 0 && skipped {
            self.note_failure::<W>(position, readings);
        }
    }

    /// A failure leaves the position where it was, so looking whenever the machine backs up finds the farthest.
    #[inline(always)]
    pub(super) fn note_failure<W: Watch>(&mut self, position: Position, readings: &Readings<'_>) {
        let state = &mut self.state;
        if W::PAUSES && state.lookaheads == 0 && (!state.has_failed || readings.fails_farther(position, state.farthest))
        {
            (state.farthest, state.has_failed) = (position, true);
        }
    }
}
