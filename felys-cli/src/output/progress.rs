//! A count of the files done, on a terminal, once a run has gone on for a while.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::Terminal;

const PATIENCE: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

pub struct Progress<'a> {
    terminal: &'a Terminal,
    done: usize,
    total: usize,
    /// When the count is next drawn, or `None` off a terminal.
    due: Option<Instant>,
    /// The width of the count that is on the screen, or 0.
    shown: usize,
}

impl<'a> Progress<'a> {
    pub fn new(terminal: &'a Terminal, total: usize) -> Self {
        Self { terminal, done: 0, total, due: io::stderr().is_terminal().then(|| Instant::now() + PATIENCE), shown: 0 }
    }

    /// Counts one file. If it has something to print, the count makes way.
    pub fn advance(&mut self, prints: bool) {
        self.done += 1;
        if prints {
            self.erase();
        } else if self.due.is_some_and(|due| Instant::now() >= due) {
            let count = format!("{} of {} files", self.done, self.total);
            self.terminal.report(&format!("\r{count}"));
            (self.due, self.shown) = (Some(Instant::now() + REFRESH), count.len());
        }
    }

    /// Makes way for output. Spaces do it, since not every terminal knows an escape for it.
    pub fn erase(&mut self) {
        if self.shown > 0 {
            self.terminal.report(&format!("\r{}\r", " ".repeat(std::mem::take(&mut self.shown))));
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.erase();
    }
}
