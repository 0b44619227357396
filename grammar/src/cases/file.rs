//! The text of a case file, whatever its line ends.

use felys_peg::Diagnostic;

use super::check::Mismatch;
use super::split::{Case, split};

/// The text of a case file. If its first line ends in `\r\n`, every `\r\n` is read as `\n`.
#[derive(Clone, Debug)]
pub struct CaseFile {
    text: String,
    has_windows_line_ends: bool,
}

impl CaseFile {
    /// Takes a file's text. Nothing is checked until [`cases`](Self::cases).
    pub fn new(text: &str) -> Self {
        // The first line decides, so that a file with plain line ends can still hold `\r\n` in an input.
        let has_windows_line_ends = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        let text = if has_windows_line_ends { text.replace("\r\n", "\n") } else { text.to_owned() };
        Self { text, has_windows_line_ends }
    }

    /// The text as it is read. The offsets of cases and of diagnostics are in this.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its cases, or what is wrong with its structure.
    pub fn cases(&self) -> Result<Vec<Case<'_>>, Vec<Diagnostic>> {
        split(&self.text)
    }

    /// The file with what was found in place of each failed expectation, and with the line ends that it had.
    ///
    /// # Panics
    ///
    /// It may, unless the mismatches come from this file's cases, in their order.
    pub fn updated(&self, mismatches: &[Mismatch]) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for mismatch in mismatches {
            let span = &mismatch.expected_span;
            // An empty span is the end of a `---` line.
            let gap = if span.is_empty() { "\n" } else { "" };
            text.extend([&self.text[copied..span.start], gap, &mismatch.found()]);
            copied = span.end;
        }
        text += if copied < self.text.len() { &self.text[copied..] } else { "\n" };
        if self.has_windows_line_ends { text.replace('\n', "\r\n") } else { text }
    }
}
