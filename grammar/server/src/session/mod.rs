//! The life of a session.
//!
//! One thread reads messages, and the main one deals with them in order. It takes in all that have come before it
//! starts on the next, so a request that was cancelled meanwhile costs nothing, and edits that have piled up are
//! checked once. Whatever may read other files or call a hook gets a thread of its own, and reports back as an event.

mod checks;
mod files;
mod jobs;
mod messages;

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use checks::{Checked, Checks};
use files::Files;
pub use jobs::Job;
use jobs::Jobs;
use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::MessageType;
use serde_json::json;

use crate::Hooks;
use crate::documents::{Document, Documents};
use crate::hooks::Guard;
use crate::host::{Host, Look};
use crate::protocol::{self, Answer, Client, Incoming, Output, param, refusal};

/// How often the disk is looked at, since not every editor tells of its changes.
const POLL: Duration = Duration::from_millis(500);
/// Where that takes long, the pause is this many times as long.
const POLL_SHARE: u32 = 20;

enum Event {
    /// `None` at the end of the input.
    Message(Option<Incoming>),
    /// What to answer if a hook takes too long.
    Fallback(RequestId, Answer),
    Answered(RequestId, Answer),
    Checked(Checked),
    Log(String),
    Warning(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Session<'h> {
    host: &'h mut dyn Host,
    output: Output,
    phase: Phase,
    client: Arc<Client>,
    /// The messages that have come and wait their turn.
    inbox: VecDeque<Option<Incoming>>,
    documents: Arc<Documents>,
    /// The documents that have been opened, edited or closed since the last catching up, and how far that must look.
    changed: Vec<Arc<Document>>,
    look: Look,
    next_poll: Instant,
    files: Files,
    jobs: Jobs,
    checks: Option<Checks>,
    requests_sent: i32,
}

/// Returns whether the editor asked for the end with `shutdown`.
pub fn run(host: &mut dyn Host, hooks: Option<Arc<dyn Hooks>>) -> io::Result<bool> {
    let ((sender, events), guard) = (mpsc::channel(), hooks.map(|hooks| Arc::new(Guard::new(hooks))));
    let mut session = Session {
        host,
        output: Output::standard()?,
        phase: Phase::Starting,
        client: Arc::default(),
        inbox: VecDeque::new(),
        documents: Arc::default(),
        changed: Vec::new(),
        look: Look::Documents,
        next_poll: Instant::now() + POLL,
        files: Files::new(sender.clone()),
        jobs: Jobs::new(sender.clone(), guard.clone()),
        checks: guard.map(|guard| Checks::new(sender.clone(), guard)),
        requests_sent: 0,
    };
    thread::spawn(move || read(&sender));
    while session.output.failure.is_none() {
        events.try_iter().for_each(|event| session.accept(event));
        session.keep_time();
        match session.next_message() {
            Some(None) => break,
            Some(Some(message)) => session.handle(message),
            None => {
                session.catch_up();
                let pause = session.next_deadline().saturating_duration_since(Instant::now());
                events.recv_timeout(pause).into_iter().for_each(|event| session.accept(event));
            }
        }
    }
    session.output.failure.map_or(Ok(session.phase == Phase::ShutDown), Err)
}

fn read(sender: &Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        let is_exit = |message: &Incoming| matches!(message, Ok(Message::Notification(it)) if it.method == "exit");
        let message = protocol::receive(&mut input).filter(|message| !is_exit(message));
        let is_last = message.is_none();
        if sender.send(Event::Message(message)).is_err() || is_last {
            return;
        }
    }
}

impl Session<'_> {
    fn accept(&mut self, event: Event) {
        match event {
            Event::Message(Some(Ok(Message::Notification(note)))) if note.method == "$/cancelRequest" => {
                param(&note.params, "/id").into_iter().for_each(|id| self.cancel(&id));
            }
            Event::Message(message) => self.inbox.push_back(message),
            Event::Fallback(id, answer) => self.jobs.set_fallback(&id, answer),
            Event::Answered(id, answer) => self.jobs.finish(&id, answer, &mut self.output),
            Event::Checked(checked) => {
                if let Some((uri, shown)) = self.checks.as_mut().and_then(|checks| checks.finish(checked)) {
                    self.files.set_hooked(&uri, shown, &mut self.output);
                }
            }
            Event::Log(message) => self.output.log(&message),
            Event::Warning(message) => {
                self.output.notify("window/showMessage", json!({"type": MessageType::WARNING, "message": message}));
            }
        }
    }

    fn cancel(&mut self, id: &RequestId) {
        let cancelled = || Err(refusal(ErrorCode::RequestCanceled, "the request was cancelled"));
        match self.inbox.iter().position(|it| matches!(it, Some(Ok(Message::Request(request))) if request.id == *id)) {
            Some(index) => {
                self.inbox.remove(index);
                self.output.respond(id, cancelled());
            }
            None => self.jobs.finish(id, cancelled(), &mut self.output),
        }
    }

    /// The end waits for the answers to the requests before it.
    fn next_message(&mut self) -> Option<Option<Incoming>> {
        let is_end = |message: &Option<Incoming>| match message {
            Some(Ok(Message::Request(request))) => request.method == "shutdown",
            other => other.is_none(),
        };
        self.inbox.pop_front_if(|message| !is_end(message) || self.jobs.is_idle())
    }

    /// Does what has fallen due.
    fn keep_time(&mut self) {
        let now = Instant::now();
        self.jobs.give_up(now, &mut self.output);
        self.files.publish_held(now, &mut self.output);
        if now >= self.next_poll {
            self.look = self.look.max(Look::Disk);
        }
    }

    fn next_deadline(&self) -> Instant {
        let checks = self.checks.as_ref().and_then(Checks::deadline);
        [self.jobs.deadline(), self.files.deadline(), checks].into_iter().flatten().fold(self.next_poll, Instant::min)
    }

    /// Follows what changed in documents and on disk, and tells the editor what comes of it.
    fn catch_up(&mut self) {
        let (start, look) = (Instant::now(), std::mem::replace(&mut self.look, Look::Documents));
        let changed = std::mem::take(&mut self.changed);
        if self.phase == Phase::Running {
            self.guarded(|session| session.follow(&changed, look));
        }
        if look > Look::Documents {
            let effort = if changed.is_empty() { start.elapsed() } else { Duration::ZERO };
            self.next_poll = Instant::now() + POLL.max(effort * POLL_SHARE);
        }
    }

    fn follow(&mut self, changed: &[Arc<Document>], look: Look) {
        if !changed.is_empty() || look > Look::Documents {
            let concerns_all = self.host.refresh(&self.documents, changed, look);
            if self.files.update(self.host, &self.documents, changed, concerns_all) {
                self.ask_to_refresh();
            }
            if let Some(checks) = &mut self.checks {
                checks.invalidate(&mut self.files, changed, look);
            }
            self.files.publish_changed(&mut self.output);
        }
        if let Some(checks) = &mut self.checks {
            checks.start(&self.files, &self.documents);
        }
    }

    /// A document has a new language, and so new colours and folds.
    fn ask_to_refresh(&mut self) {
        for feature in ["semanticTokens", "foldingRange"].into_iter().filter(|it| self.client.refreshes(it)) {
            self.requests_sent += 1;
            self.output.send(json!({"id": self.requests_sent, "method": format!("workspace/{feature}/refresh")}));
        }
    }

    /// A bug costs one answer, not the session.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).ok()
    }
}

/// Hooks recurse on trees, and a stack overflow would end the process. A stack costs only what is used of it.
fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let size = if cfg!(target_pointer_width = "64") { 256 << 20 } else { 16 << 20 };
    thread::Builder::new().stack_size(size).spawn(work).map(drop)
}
