//! When the `diagnostics` hook is called, and for which documents.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use felys_editor::Reads;

use super::files::Files;
use super::{Event, spawn};
use crate::Workspace;
use crate::documents::{Document, Documents};
use crate::features::diagnostics::Shown;
use crate::hooks::{Guard, Hook};
use crate::host::Look;
use crate::protocol::Uri;

/// How long the syntax errors of an edit wait for the hook's diagnostics.
const HOLD: Duration = Duration::from_millis(250);
/// How many calls run at once. One that has taken longer than `SLOW` no longer holds the others up.
const MAX_RUNNING: usize = 2;
const SLOW: Duration = Duration::from_secs(1);

/// The result of a call.
pub struct Checked {
    workspace: Arc<Workspace>,
    shown: Vec<Shown>,
    reads: Reads,
}

struct Running {
    uri: Uri,
    workspace: Arc<Workspace>,
    start: Instant,
    /// The files that have changed since.
    changed: Vec<PathBuf>,
}

pub struct Checks {
    events: Sender<Event>,
    guard: Arc<Guard>,
    /// The last is the most urgent.
    waiting: Vec<Uri>,
    running: Vec<Running>,
    /// What the current diagnostics of each document depend on.
    done: BTreeMap<Uri, Reads>,
}

impl Checks {
    pub(super) fn new(events: Sender<Event>, guard: Arc<Guard>) -> Self {
        Self { events, guard, waiting: Vec::new(), running: Vec::new(), done: BTreeMap::new() }
    }

    /// Lines up the documents that have changed, and those whose diagnostics read a file that has.
    pub fn invalidate(&mut self, files: &mut Files, changed: &[Arc<Document>], look: Look) {
        // They all have one language, so one look at the disk serves them all.
        let any_file = self.done.keys().find_map(|uri| files.file(uri)).filter(|_| look > Look::Documents);
        let now = any_file.map(|file| files.workspace(file));
        let is_stale = |reads: &Reads| {
            changed.iter().any(|it| reads.include(&it.identity))
                || now.as_ref().is_some_and(|now| !reads.are_current(now))
        };
        self.waiting.extend(self.done.extract_if(.., |_, reads| is_stale(reads)).map(|(uri, _)| uri));
        for document in changed.iter().filter(|document| !document.is_view()) {
            for running in &mut self.running {
                running.changed.push(document.identity.clone());
                if running.uri == document.uri {
                    running.workspace.cancel();
                }
            }
            self.done.remove(&document.uri);
            self.waiting.retain(|uri| *uri != document.uri);
            if files.file(&document.uri).is_some() {
                self.waiting.push(document.uri.clone());
                files.hold(&document.uri, Instant::now() + HOLD);
            }
        }
    }

    pub fn start(&mut self, files: &Files, documents: &Arc<Documents>) {
        while self.fresh().count() < MAX_RUNNING && !self.guard.is_full(Hook::Diagnostics) {
            let next = self.waiting.iter().rposition(|uri| self.fresh().all(|running| running.uri != *uri));
            let Some(uri) = next.map(|index| self.waiting.remove(index)) else { return };
            let Some((file, document)) = files.file(&uri).cloned().zip(documents.get(&uri).cloned()) else { continue };
            let workspace = Arc::new(files.workspace(&file));
            let running = Running { uri, workspace: workspace.clone(), start: Instant::now(), changed: Vec::new() };
            let (guard, events, documents) = (self.guard.clone(), self.events.clone(), documents.clone());
            let check = move || {
                let found = guard.call(Hook::Diagnostics, |hooks| hooks.diagnostics(&workspace, &file));
                let found = found.map_err(|message| events.send(Event::Log(message)).is_ok()).unwrap_or_default();
                let shown = found.iter().map(|diagnostic| Shown::new(diagnostic, &document, &documents)).collect();
                _ = events.send(Event::Checked(Checked { shown, reads: workspace.reads(), workspace }));
            };
            self.running.extend(spawn(check).ok().map(|()| running));
        }
    }

    /// The document and its diagnostics, unless they are out of date.
    pub fn finish(&mut self, Checked { workspace, shown, reads }: Checked) -> Option<(Uri, Vec<Shown>)> {
        let index = self.running.iter().position(|running| Arc::ptr_eq(&running.workspace, &workspace))?;
        let Running { uri, changed, .. } = self.running.remove(index);
        if workspace.is_cancelled() {
            return None;
        }
        if changed.iter().any(|path| reads.include(path)) {
            self.waiting.push(uri);
            return None;
        }
        self.done.insert(uri.clone(), reads);
        Some((uri, shown))
    }

    /// When a call that holds others up will count as slow.
    pub fn deadline(&self) -> Option<Instant> {
        self.fresh().map(|running| running.start + SLOW).min().filter(|_| !self.waiting.is_empty())
    }

    fn fresh(&self) -> impl Iterator<Item = &Running> {
        self.running.iter().filter(|running| running.start.elapsed() < SLOW)
    }
}
