//! The long way through calls and loops: memoisation, bounded left recursion and raised errors.

use super::run::Next;
use super::{Frame, Growth, Iteration, MAX_DEPTH, Machine, NO_FIELD, Op, Outcome, Reason, Role, Step, Stop, Watch};
use crate::Memo;

impl Outcome {
    fn end(self) -> Option<u32> {
        if let Self::Matched { end, .. } = self { Some(end) } else { None }
    }
}

impl Machine<'_> {
    /// The key in the memo table of a procedure's entry or a loop's head. Failures inside a lookahead
    /// are not noted, so its results are kept apart.
    fn key(&self, address: u32, is_loop: bool) -> u32 {
        address << 2 | u32::from(is_loop) << 1 | u32::from(self.state.looking > 0)
    }

    fn check_steps(&mut self, position: usize) -> Result<(), Stop> {
        self.state.position = position as u32;
        if self.steps > self.step_limit { Err(Stop::TooSlow) } else { Ok(()) }
    }

    fn is_growing_at(&self, position: u32) -> bool {
        self.state.growths.last().is_some_and(|growth| growth.position == position)
    }

    pub(super) fn call<W: Watch>(&mut self, address: usize, position: usize, field: u16, watch: &mut W) -> Next {
        self.check_steps(position)?;
        if self.state.stack.len() >= MAX_DEPTH {
            return Err(Stop::TooDeep);
        }
        let at = position as u32;
        let mut call = Frame { address: address as u32, position: at, mark: self.log.mark(), field, role: Role::Call };
        let procedure = self.callee(&call).unwrap_or_default();
        let callee = self.program.procedures[procedure as usize];

        let mut growing_here = self.state.growths.iter_mut().rev().take_while(|growth| growth.position == at);
        let seed = growing_here.find(|growth| growth.procedure == procedure).map(|growth| {
            growth.reentered = true;
            growth.seed
        });
        // While a seed grows here, what a procedure on a cycle yields depends on the seed.
        let remembered = (callee.memo && self.memo != Memo::None || self.steps >= self.memo_from)
            && !(callee.cyclic && self.is_growing_at(at))
            && watch.may_recall(at);
        let known = seed.or_else(|| remembered.then(|| self.table.get(self.key(u32::from(procedure), false), at))?);
        if let Some(outcome) = known {
            watch.step(Step::Recall { procedure, position: at, end: outcome.end(), seed: seed.is_some() });
            return match outcome {
                Outcome::Matched { end, from, to } => {
                    self.log.replace(call.mark, from, to);
                    Ok(self.resume::<W>(call, end as usize, true, true))
                }
                Outcome::Failed { at } => Ok(self.resume::<W>(call, at as usize, false, true)),
                Outcome::Raised => self.raise(position, Reason::NoMatch, watch),
            };
        }

        watch.step(Step::Enter { procedure, position: at });
        if remembered {
            call.role = Role::Remembered;
        }
        self.state.stack.push(call);
        if callee.grows {
            let (depth, seed) = (self.state.stack.len() as u32, Outcome::Failed { at });
            self.state.growths.push(Growth { procedure, position: at, mark: call.mark, depth, seed, reentered: false });
        }
        Ok((callee.entry as usize, position))
    }

    /// Ends a call whose frame has been popped, or starts its next round of growth.
    pub(super) fn finish<W: Watch>(
        &mut self,
        mut call: Frame,
        mut position: usize,
        mut matched: bool,
        watch: &mut W,
    ) -> (usize, usize) {
        if call.role == Role::Plain {
            return self.resume::<W>(call, position, matched, false);
        }
        let procedure = self.callee(&call).unwrap_or_default();
        let callee = self.program.procedures[procedure as usize];
        if let Some(mut growth) = self.state.growths.pop_if(|_| callee.grows) {
            let further = matched && growth.seed.end().is_none_or(|end| position as u32 > end);
            if further && growth.reentered {
                watch.step(Step::Grow { end: position as u32 });
                growth.seed = Outcome::Matched { end: position as u32, from: call.mark, to: self.log.pin() };
                self.log.rewind(growth.mark);
                self.state.growths.push(growth);
                self.state.stack.push(Frame { mark: self.log.mark(), ..call });
                return (callee.entry as usize, call.position as usize);
            }
            if let Outcome::Matched { end, from, to } = growth.seed {
                if !matched {
                    self.note_failure(position);
                }
                self.log.replace(growth.mark, from, to);
                (position, matched) = (end as usize, true);
            }
            call.mark = growth.mark;
        }
        // An empty result is cheap to find again, and sharing its nodes would give them two parents.
        if call.role == Role::Remembered
            && !(matched && position as u32 == call.position && self.log.mark() > call.mark)
        {
            let end = position as u32;
            let outcome = if matched {
                Outcome::Matched { end, from: call.mark, to: self.log.pin() }
            } else {
                Outcome::Failed { at: end }
            };
            self.table.insert(self.key(u32::from(procedure), false), call.position, outcome);
        }
        watch.step(Step::Exit { end: matched.then_some(position as u32) });
        self.resume::<W>(call, position, matched, callee.inline)
    }

    /// Goes on in the caller. `grouped` says that the result may be anything but one fresh node.
    #[inline]
    fn resume<W: Watch>(&mut self, call: Frame, position: usize, matched: bool, grouped: bool) -> (usize, usize) {
        if let (false, Op::Call { fail, .. }) = (matched, self.program.ops[call.address as usize]) {
            return (fail as usize, position);
        }
        if W::BUILDS && call.field != NO_FIELD {
            if grouped {
                self.log.group(call.field, call.mark, call.position, position as u32);
            } else {
                self.log.name(call.field, call.mark, call.position, position as u32);
            }
        }
        (call.address as usize + 1, position)
    }

    /// The head of a loop. Memoising the rest of the loop from each pass keeps a loop that is entered
    /// at many positions from scanning the same tokens again.
    pub(super) fn iterate<W: Watch>(
        &mut self,
        head: usize,
        position: usize,
        goes_on: bool,
        exit: u32,
        watch: &mut W,
    ) -> Next {
        self.check_steps(position)?;
        let (at, mark) = (position as u32, self.log.mark());
        let mut end = at;
        if goes_on {
            if self.steps < self.memo_from || self.is_growing_at(at) || !watch.may_recall(at) {
                return Ok((head + 1, position));
            }
            match self.table.get(self.key(head as u32, true), at) {
                Some(Outcome::Matched { end: known, from, to }) => {
                    self.log.replace(mark, from, to);
                    end = known;
                }
                Some(_) => return self.raise(position, Reason::NoMatch, watch),
                None => {
                    let depth = self.state.stack.len() as u32;
                    self.state.iterations.push(Iteration { head: head as u32, position: at, mark, depth });
                    return Ok((head + 1, position));
                }
            }
        }
        self.leave(head as u32, end);
        Ok((exit as usize, end as usize))
    }

    /// A loop has ended: memoises each of its passes.
    pub(super) fn leave(&mut self, head: u32, end: u32) {
        let depth = self.state.stack.len() as u32;
        while let Some(pass) = self.state.iterations.pop_if(|pass| pass.head == head && pass.depth == depth) {
            let outcome = Outcome::Matched { end, from: pass.mark, to: self.log.pin() };
            self.table.insert(self.key(head, true), pass.position, outcome);
        }
    }

    /// Stops with a syntax error, or inside a lookahead makes its whole operand fail.
    pub(super) fn raise<W: Watch>(&mut self, position: usize, reason: Reason, watch: &mut W) -> Next {
        if self.state.looking == 0 {
            self.note_failure(position);
            if reason == Reason::Chained {
                self.state.farthest = position as u32;
            }
            return Err(Stop::Rejected(reason));
        }
        loop {
            let frame = self.pop();
            if let Op::Look { failed } = self.program.ops[frame.address as usize] {
                self.state.stack.push(frame);
                let depth = self.state.stack.len() as u32;
                while self.state.growths.pop_if(|growth| growth.depth > depth).is_some() {}
                while let Some(pass) = self.state.iterations.pop_if(|pass| pass.depth >= depth) {
                    self.table.insert(self.key(pass.head, true), pass.position, Outcome::Raised);
                }
                return Ok((failed as usize, position));
            }
            if let Some(procedure) = self.callee(&frame) {
                watch.step(Step::Exit { end: None });
                if frame.role == Role::Remembered {
                    self.table.insert(self.key(u32::from(procedure), false), frame.position, Outcome::Raised);
                }
            }
        }
    }
}
