//! The loop that runs instructions. What is rare or long is in [`super::calls`].

use super::{Frame, Input, MAX_DEPTH, Machine, NO_FIELD, Op, Reason, Role, Step, Stop, Watch};

/// Where to go on: an address and a position.
pub(super) type Next = Result<(usize, usize), Stop>;

impl Machine<'_> {
    pub(crate) fn run<W: Watch>(&mut self, input: &Input, watch: &mut W) -> Stop {
        let Err(stop) = self.execute(input, watch);
        stop
    }

    fn execute<W: Watch>(&mut self, input: &Input, watch: &mut W) -> Result<std::convert::Infallible, Stop> {
        let (ops, sets, tables) = (&*self.program.ops, &*self.program.sets, &*self.program.tables);
        let terminals = &*input.terminals;
        let (mut address, mut position) = (self.state.address as usize, self.state.position as usize);
        // Below this many steps, calls and loops need neither the memo table nor a look at the limit.
        let calm = if W::TRACES { 0 } else { self.memo_from.min(self.step_limit) };

        macro_rules! next_terminal {
            () => {{
                watch.test(self, address, position);
                terminals[position] as usize
            }};
        }
        macro_rules! advance {
            ($field:expr) => {{
                if W::BUILDS && $field != NO_FIELD {
                    self.log.group($field, self.log.mark(), position as u32, position as u32 + 1);
                }
                (address, position) = (address + 1, position + 1);
                if !W::BUILDS && position == terminals.len() {
                    (self.state.address, self.state.position) = (address as u32, position as u32);
                    return Err(Stop::Paused);
                }
            }};
        }

        loop {
            match ops[address] {
                Op::Take { set, fail, field } => {
                    if sets[set as usize + next_terminal!()] {
                        advance!(field)
                    } else {
                        address = fail as usize
                    }
                }
                Op::Advance { field } => advance!(field),
                Op::Test { set, otherwise, fails } => {
                    let passes = sets[set as usize + next_terminal!()];
                    self.note_skip::<W>(fails && !passes, position);
                    address = if passes { address + 1 } else { otherwise as usize };
                }
                Op::Switch { table } => {
                    let cell = tables[table as usize + next_terminal!()];
                    self.note_skip::<W>(cell % 2 == 1, position);
                    address = cell as usize / 2;
                }
                Op::Loop { set, exit } => {
                    let goes_on = sets[set as usize + next_terminal!()];
                    self.note_skip::<W>(!goes_on, position);
                    self.steps += 1;
                    (address, position) = if self.steps < calm {
                        (if goes_on { address + 1 } else { exit as usize }, position)
                    } else {
                        self.iterate(address, position, goes_on, exit, watch)?
                    };
                }
                Op::Leave { head } => {
                    self.leave(head, position as u32);
                    address += 1;
                }
                Op::Touch { fail } => address = if input.touches(position) { address + 1 } else { fail as usize },
                Op::Jump { to } => address = to as usize,
                Op::Call { entry, field, plain, .. } => {
                    self.steps += 1;
                    if plain && self.steps < calm && self.state.stack.len() < MAX_DEPTH {
                        self.push(Role::Plain, address, position, field);
                        address = entry as usize;
                    } else {
                        (address, position) = self.call(address, position, field, watch)?;
                    }
                }
                Op::Node { shape, saves } => {
                    if W::BUILDS {
                        let call = self.state.stack[self.state.stack.len() - 1 - saves as usize];
                        self.log.node(shape, call.mark, call.position, position as u32);
                    }
                    address += 1;
                }
                Op::ReturnNode { shape } => {
                    let call = self.pop();
                    if W::BUILDS {
                        self.log.node(shape, call.mark, call.position, position as u32);
                    }
                    (address, position) = self.return_from(call, position, watch);
                }
                Op::Return => {
                    let call = self.pop();
                    (address, position) = self.return_from(call, position, watch);
                }
                Op::Fail => {
                    let call = self.pop();
                    (address, position) = self.finish(call, position, false, watch);
                }
                Op::Save => {
                    self.push(Role::Save, address, position, NO_FIELD);
                    address += 1;
                }
                Op::Commit { to } => {
                    self.pop();
                    address = to as usize;
                }
                Op::Restore => {
                    self.note_failure(position);
                    (address, position) = (address + 1, self.back_up(position, watch));
                }
                Op::Look { .. } => {
                    self.push(Role::Look, address, position, NO_FIELD);
                    self.state.looking += 1;
                    address += 1;
                }
                Op::Unlook { to } => {
                    self.state.looking -= 1;
                    (address, position) = (to as usize, self.back_up(position, watch));
                }
                Op::Raise { message } => {
                    let own_failure = message.filter(|_| position as u32 >= self.state.farthest);
                    (address, position) =
                        self.raise(position, own_failure.map_or(Reason::NoMatch, Reason::Message), watch)?;
                }
                Op::Unchain => (address, position) = self.raise(position, Reason::Chained, watch)?,
                Op::Mark { shape } => {
                    watch.step(Step::Alternative { shape, in_lookahead: self.state.looking > 0 });
                    address += 1;
                }
                Op::Accept => return Err(Stop::Accepted),
                Op::Reject => {
                    self.note_failure(position);
                    return Err(Stop::Rejected(Reason::NoMatch));
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, role: Role, address: usize, position: usize, field: u16) {
        let mark = self.log.mark();
        self.state.stack.push(Frame { address: address as u32, position: position as u32, mark, field, role });
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Frame {
        self.state.stack.pop().expect("the program pops only what it pushed")
    }

    #[inline(always)]
    fn return_from<W: Watch>(&mut self, call: Frame, position: usize, watch: &mut W) -> (usize, usize) {
        if call.role != Role::Plain {
            return self.finish(call, position, true, watch);
        }
        if W::BUILDS && call.field != NO_FIELD {
            self.log.name(call.field, call.mark, call.position, position as u32);
        }
        (call.address as usize + 1, position)
    }

    #[inline(always)]
    fn back_up<W: Watch>(&mut self, from: usize, watch: &mut W) -> usize {
        let point = self.pop();
        if from as u32 > point.position {
            watch.step(Step::BackOut { from: from as u32, to: point.position });
        }
        self.log.rewind(point.mark);
        point.position as usize
    }

    /// What dispatch skips would have failed. A later failure lies at least as far on, unless a left
    /// recursion starts over.
    #[inline(always)]
    fn note_skip<W: Watch>(&mut self, skipped: bool, position: usize) {
        if !W::BUILDS && !self.state.growths.is_empty() && skipped {
            self.note_failure(position);
        }
    }

    /// A failure leaves the position where it was, so looking whenever the machine backs up finds the farthest.
    #[inline(always)]
    pub(super) fn note_failure(&mut self, position: usize) {
        if self.state.looking == 0 {
            self.state.farthest = self.state.farthest.max(position as u32);
        }
    }
}
