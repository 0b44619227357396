//! What an author adds to the server, and how it is called without harm to the session.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Completion, Diagnostic, File, Place, Workspace};

/// What your compiler knows of a program, and its grammar and query do not. Every method is optional.
///
/// Each call has a thread of its own and the workspace as it was when the call began. A panic costs one answer. If a
/// hover, a definition or a completion takes over a second, the editor gets the server's own.
///
/// They are also called for files with syntax errors, whose trees hold what recovery supplied and skipped.
#[expect(unused_variables, reason = "the names are documentation")]
pub trait Hooks: Send + Sync + 'static {
    /// What is wrong with an open file, beside its syntax errors. Each [fix](Diagnostic::with_fix) is a quick fix.
    ///
    /// It is called again when the file changes, or any other that the last call got from the workspace.
    fn diagnostics(&self, workspace: &Workspace, file: &File) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Markdown about what is at an offset. It is shown above the declaration, if the server knows one.
    fn hover(&self, workspace: &Workspace, file: &File, offset: usize) -> Option<String> {
        None
    }

    /// Where what is at an offset is defined. With `None`, the query's answer counts.
    fn definition<'w>(&self, workspace: &'w Workspace, file: &'w File, offset: usize) -> Option<Place<'w>> {
        None
    }

    /// More that can be written at an offset. Each replaces the word that is being typed there.
    fn completions(&self, workspace: &Workspace, file: &File, offset: usize) -> Vec<Completion> {
        Vec::new()
    }
}

impl Hooks for () {}

/// A thread cannot be stopped, so a hook is not called again while this many calls of it have yet to return.
const MAX_CALLS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub enum Hook {
    Diagnostics,
    Hover,
    Definition,
    Completions,
}

/// The hooks, and how many calls of each are running.
pub struct Guard {
    hooks: Arc<dyn Hooks>,
    running: [AtomicUsize; 4],
}

impl Guard {
    pub fn new(hooks: Arc<dyn Hooks>) -> Self {
        Self { hooks, running: Default::default() }
    }

    pub fn is_full(&self, hook: Hook) -> bool {
        self.running[hook as usize].load(Ordering::Relaxed) >= MAX_CALLS
    }

    /// The error is a line for the editor's log.
    pub fn call<T>(&self, hook: Hook, call: impl FnOnce(&dyn Hooks) -> T) -> Result<T, String> {
        let name = format!("{hook:?}").to_lowercase();
        if self.is_full(hook) {
            return Err(format!("the `{name}` hook is left out, since {MAX_CALLS} calls of it have not returned"));
        }
        let running = &self.running[hook as usize];
        running.fetch_add(1, Ordering::Relaxed);
        let result = catch_unwind(AssertUnwindSafe(|| call(&*self.hooks)));
        running.fetch_sub(1, Ordering::Relaxed);
        result.map_err(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            format!("the `{name}` hook panicked: {}", message.unwrap_or("see the standard error"))
        })
    }
}
