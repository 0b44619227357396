//! The requests that are being answered on other threads.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, RequestId};

use super::{Event, spawn};
use crate::hooks::{Guard, Hook};
use crate::protocol::{Answer, Output, failed, refusal};
use crate::{Hooks, Workspace};

/// How long a request waits for a hook.
const PATIENCE: Duration = Duration::from_secs(1);

pub fn bug() -> Answer {
    Err(refusal(ErrorCode::InternalError, "felys has a bug; see its standard error"))
}

/// What the thread of a request has of the session.
pub struct Job {
    id: RequestId,
    events: Sender<Event>,
    guard: Option<Arc<Guard>>,
}

impl Job {
    /// Calls a hook, if there are any. Should it take too long, the editor gets the fallback.
    pub fn hook<T>(
        &self,
        hook: Hook,
        fallback: impl FnOnce() -> Answer,
        call: impl FnOnce(&dyn Hooks) -> T,
    ) -> Option<T> {
        let guard = self.guard.as_ref()?;
        self.events.send(Event::Fallback(self.id.clone(), fallback())).ok()?;
        guard.call(hook, call).map_err(|message| self.events.send(Event::Log(message)).is_ok()).ok()
    }
}

struct Pending {
    workspaces: Vec<Arc<Workspace>>,
    /// Whether its answer has edits, which would not fit a text that has changed.
    has_edits: bool,
    fallback: Option<(Instant, Answer)>,
}

pub struct Jobs {
    events: Sender<Event>,
    guard: Option<Arc<Guard>>,
    pending: HashMap<RequestId, Pending>,
}

impl Jobs {
    pub(super) fn new(events: Sender<Event>, guard: Option<Arc<Guard>>) -> Self {
        Self { events, guard, pending: HashMap::new() }
    }

    /// The workspaces are cancelled once the request has an answer, from the work or otherwise.
    pub fn start(
        &mut self,
        id: &RequestId,
        workspaces: Vec<Arc<Workspace>>,
        has_edits: bool,
        work: impl FnOnce(&Job) -> Answer + Send + 'static,
    ) -> Answer<()> {
        let job = Job { id: id.clone(), events: self.events.clone(), guard: self.guard.clone() };
        let run = move || {
            let answer = catch_unwind(AssertUnwindSafe(|| work(&job))).unwrap_or_else(|_| bug());
            _ = job.events.send(Event::Answered(job.id, answer));
        };
        spawn(run).map_err(|error| failed(format!("cannot start a thread: {error}")))?;
        self.pending.insert(id.clone(), Pending { workspaces, has_edits, fallback: None });
        Ok(())
    }

    pub fn set_fallback(&mut self, id: &RequestId, answer: Answer) {
        if let Some(pending) = self.pending.get_mut(id) {
            pending.fallback = Some((Instant::now() + PATIENCE, answer));
        }
    }

    /// Answers a request, unless that has been done.
    pub fn finish(&mut self, id: &RequestId, answer: Answer, output: &mut Output) {
        if let Some(pending) = self.pending.remove(id) {
            pending.workspaces.iter().for_each(|workspace| workspace.cancel());
            output.respond(id, answer);
        }
    }

    /// Answers the requests whose hooks have had their time.
    pub fn give_up(&mut self, now: Instant, output: &mut Output) {
        let due = |(id, pending): (&RequestId, &mut Pending)| {
            Some((id.clone(), pending.fallback.take_if(|(deadline, _)| *deadline <= now)?.1))
        };
        for (id, answer) in Vec::from_iter(self.pending.iter_mut().filter_map(due)) {
            output.log("a hook took over a second, so its answer is left out");
            self.finish(&id, answer, output);
        }
    }

    pub fn outdate_edits(&mut self, output: &mut Output) {
        for id in Vec::from_iter(self.pending.iter().filter(|(_, it)| it.has_edits).map(|(id, _)| id.clone())) {
            self.finish(&id, Err(refusal(ErrorCode::ContentModified, "a file was edited meanwhile")), output);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.pending.values().filter_map(|pending| Some(pending.fallback.as_ref()?.0)).min()
    }

    pub fn is_idle(&self) -> bool {
        self.pending.is_empty()
    }
}
