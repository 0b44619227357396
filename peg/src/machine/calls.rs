//! The long way through calls and loops: memoisation, bounded left recursion and raised errors.

use felys_tables::Op;

use super::run::Resume;
use super::state::Pass;
use super::{Frame, MAX_DEPTH, Machine, Reason, Role, Step, Stop, Watch};
use crate::ids::{Address, FieldId, Position, ProcedureId};
use crate::packrat::{Memo, MemoKey, Outcome, Round, is_worth_memoising};
use crate::readings::Readings;

impl Machine<'_> {
    #[inline(always)]
    fn margin_context<W: Watch>(&self, position: Position, readings: &Readings<'_>) -> u32 {
        if W::ALIGNS { self.state.offside.context(position, readings) } else { 0 }
    }

    #[inline(always)]
    fn call_key<W: Watch>(&self, procedure: ProcedureId, position: Position, readings: &Readings<'_>) -> MemoKey {
        MemoKey::call(procedure, self.state.lookaheads > 0, self.margin_context::<W>(position, readings))
    }

    /// Whether the memo table has nothing on a call.
    #[inline(always)]
    pub(super) fn is_unknown<W: Watch>(
        &self,
        callee: ProcedureId,
        position: Position,
        readings: &Readings<'_>,
    ) -> bool {
        self.memo_table.get(self.call_key::<W>(callee, position, readings), position).is_none()
    }

    fn check_steps(&mut self, position: Position) -> Result<(), Stop> {
        self.state.position = position;
        if self.steps > self.step_limit { Err(Stop::TooSlow) } else { Ok(()) }
    }

    pub(super) fn call<W: Watch>(
        &mut self,
        address: Address,
        position: Position,
        field: FieldId,
        readings: &Readings<'_>,
        watch: &mut W,
    ) -> Result<Resume, Stop> {
        self.check_steps(position)?;
        if self.state.stack.len() >= MAX_DEPTH {
            return Err(Stop::TooDeep);
        }
        let mut call = Frame { address, position, mark: self.log.mark(), field, role: Role::Call };
        let procedure = self.callee(&call).unwrap_or_default();
        let callee = self.program.procedures[procedure];

        let seed = self.state.seeds.reenter(procedure, position);
        let remembered = (callee.memo && self.settings.memo != Memo::None || self.steps >= self.memo_from)
            && !(callee.cyclic && self.state.seeds.grows_at(position))
            && watch.may_recall(position);
        let recall = || self.memo_table.get(self.call_key::<W>(procedure, position, readings), position);
        let known = seed.or_else(|| remembered.then(recall)?);
        if let Some(outcome) = known {
            watch.step(Step::Recall { procedure, position, end: outcome.end(), seed: seed.is_some() }, readings);
            return match outcome {
                Outcome::Matched { end, from, to } => {
                    self.log.replace(call.mark, from..to);
                    Ok(self.resume::<W>(call, end, true, true))
                }
                Outcome::Failed { at } => Ok(self.resume::<W>(call, at, false, true)),
                Outcome::Raised => self.raise(position, Reason::NoMatch, readings, watch),
            };
        }

        let is_hidden = W::TRACES && self.state.offside.hides(position, readings);
        watch.step(Step::Enter { procedure, position, is_hidden }, readings);
        if remembered {
            call.role = Role::Remembered;
        }
        self.state.stack.push(call);
        if callee.grows {
            self.state.seeds.plant(procedure, position, call.mark);
        }
        Ok((callee.entry, position))
    }

    /// Ends a call whose frame has been popped, or starts its next round of growth.
    pub(super) fn finish<W: Watch>(
        &mut self,
        mut call: Frame,
        mut position: Position,
        mut matched: bool,
        readings: &Readings<'_>,
        watch: &mut W,
    ) -> Resume {
        if call.role == Role::Memoised {
            let is_long = is_worth_memoising(readings.distance(call.position, position));
            call.role = if is_long && self.settings.memo != Memo::None { Role::Remembered } else { Role::Plain };
        }
        if matches!(call.role, Role::Plain | Role::Inline) {
            return self.resume::<W>(call, position, matched, call.role == Role::Inline);
        }
        let procedure = self.callee(&call).unwrap_or_default();
        let callee = self.program.procedures[procedure];
        if callee.grows {
            let is_after = |end, seed| readings.is_after(end, seed);
            match self.state.seeds.end_round(&mut self.log, call.mark, matched.then_some(position), is_after) {
                Round::Again => {
                    watch.step(Step::Grow { end: position }, readings);
                    self.state.stack.push(Frame { mark: self.log.mark(), ..call });
                    return (callee.entry, call.position);
                }
                Round::Seed { end, first_mark } => {
                    if !matched {
                        self.note_failure::<W>(position, readings);
                    }
                    (position, matched, call.mark) = (end, true, first_mark);
                }
                Round::Only => {}
            }
        }
        // An empty result is cheap to find again, and nodes that are shared could multiply without bound.
        let has_empty_nodes = matched && position == call.position && self.log.mark() > call.mark;
        if call.role == Role::Remembered && !has_empty_nodes {
            let outcome = match matched {
                true => Outcome::Matched { end: position, from: call.mark, to: self.log.pin() },
                false => Outcome::Failed { at: position },
            };
            self.memo_table.insert(self.call_key::<W>(procedure, call.position, readings), call.position, outcome);
        }
        watch.step(Step::Exit { end: matched.then_some(position) }, readings);
        self.resume::<W>(call, position, matched, callee.inline)
    }

    /// Goes on in the caller. `grouped` says that the result may be anything but one fresh node.
    #[inline]
    pub(super) fn resume<W: Watch>(&mut self, call: Frame, position: Position, matched: bool, grouped: bool) -> Resume {
        if let (false, Op::Call { fail, .. }) = (matched, self.program.ops[call.address]) {
            return (fail, position);
        }
        if W::BUILDS && call.field != FieldId::NONE {
            if grouped {
                self.log.group(call.field, call.mark, call.position..position);
            } else {
                self.log.name(call.field, call.mark, call.position..position);
            }
        }
        (call.address.next(), position)
    }

    /// The head of a loop. Memoising the rest of the loop from each pass keeps a loop that is entered
    /// at many positions from scanning the same tokens again.
    pub(super) fn iterate<W: Watch>(
        &mut self,
        (head, position): Resume,
        goes_on: bool,
        exit: Address,
        readings: &Readings<'_>,
        watch: &mut W,
    ) -> Result<Resume, Stop> {
        self.check_steps(position)?;
        let (mark, mut end) = (self.log.mark(), position);
        if goes_on {
            if self.steps < self.memo_from || self.state.seeds.grows_at(position) || !watch.may_recall(position) {
                return Ok((head.next(), position));
            }
            let key =
                MemoKey::rest_of_loop(head, self.state.lookaheads > 0, self.margin_context::<W>(position, readings));
            match self.memo_table.get(key, position) {
                Some(Outcome::Matched { end: known, from, to }) => {
                    self.log.replace(mark, from..to);
                    end = known;
                }
                Some(_) => return self.raise(position, Reason::NoMatch, readings, watch),
                None => {
                    self.state.passes.push(Pass { head, key, position, mark, depth: self.state.stack.len() });
                    return Ok((head.next(), position));
                }
            }
        }
        self.leave_loop(head, end);
        Ok((exit, end))
    }

    /// A loop has ended: memoises each of its passes.
    pub(super) fn leave_loop(&mut self, head: Address, end: Position) {
        let depth = self.state.stack.len();
        while let Some(pass) = self.state.passes.pop_if(|pass| pass.head == head && pass.depth == depth) {
            let outcome = Outcome::Matched { end, from: pass.mark, to: self.log.pin() };
            self.memo_table.insert(pass.key, pass.position, outcome);
        }
    }

    /// Stops with a syntax error, or inside a lookahead makes its whole operand fail.
    pub(super) fn raise<W: Watch>(
        &mut self,
        position: Position,
        reason: Reason,
        readings: &Readings<'_>,
        watch: &mut W,
    ) -> Result<Resume, Stop> {
        if self.state.lookaheads == 0 {
            self.note_failure::<W>(position, readings);
            if reason == Reason::Chained {
                self.state.farthest = position;
            }
            return Err(Stop::Rejected(reason));
        }
        loop {
            while W::ALIGNS && self.state.close_item(self.state.stack.len()) {}
            let frame = self.pop();
            if let Op::Look { failed } = self.program.ops[frame.address] {
                self.state.stack.push(frame);
                let depth = self.state.stack.len();
                while let Some(pass) = self.state.passes.pop_if(|pass| pass.depth >= depth) {
                    self.memo_table.insert(pass.key, pass.position, Outcome::Raised);
                }
                return Ok((failed, position));
            }
            let Some(procedure) = self.callee(&frame) else { continue };
            watch.step(Step::Exit { end: None }, readings);
            if self.program.procedures[procedure].grows {
                self.state.seeds.abandon();
            }
            if frame.role == Role::Remembered {
                let key = self.call_key::<W>(procedure, frame.position, readings);
                self.memo_table.insert(key, frame.position, Outcome::Raised);
            }
        }
    }
}
