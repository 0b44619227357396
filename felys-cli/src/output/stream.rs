//! A result that is printed as it is written, since it can be far larger than its input.

use std::fmt;

/// How many bytes are gathered before they are sent.
const CHUNK: usize = 64 << 10;

/// Sends on what is written to it, in chunks. Writing fails once nobody reads.
pub struct Stream<'a> {
    pending: String,
    is_used: bool,
    send: &'a mut dyn FnMut(String) -> bool,
}

impl<'a> Stream<'a> {
    /// `head` goes before the first thing that is written, if anything is.
    pub fn new(head: String, send: &'a mut dyn FnMut(String) -> bool) -> Self {
        Self { pending: head, is_used: false, send }
    }

    /// What is yet to be sent, or `None` if nothing was written.
    pub fn finish(self) -> Option<String> {
        self.is_used.then_some(self.pending)
    }
}

impl fmt::Write for Stream<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.is_used = true;
        self.pending.push_str(text);
        if self.pending.len() < CHUNK || (self.send)(std::mem::take(&mut self.pending)) {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}
