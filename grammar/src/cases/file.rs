//! The text of a case file, whatever its line ends.

use felys_peg::Errors;

use super::check::Mismatch;
use super::split::{Case, split};

/// The text of a case file. If its first line ends in `\r\n`, every `\r\n` is read as `\n`. So is every `\r`
/// of a file that has no `\n`.
#[derive(Clone, Debug)]
pub struct CaseFile {
    text: String,
    line_end: &'static str,
}

impl CaseFile {
    /// Takes a file's text. Nothing is checked until [`cases`](Self::cases).
    pub fn new(text: &str) -> Self {
        let line_end = match text.split_once('\n') {
            // The first line decides, so that a file with plain line ends can still hold `\r\n` in an input.
            Some((first, _)) if first.ends_with('\r') => "\r\n",
            None if text.contains('\r') => "\r",
            _ => "\n",
        };
        Self { text: text.replace(line_end, "\n"), line_end }
    }

    /// The text as it is read. The offsets of cases and of diagnostics are in this.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its cases, or what is wrong with its structure.
    pub fn cases(&self) -> Result<Vec<Case<'_>>, Errors> {
        split(&self.text).map_err(|faults| Errors::new(&self.text, faults))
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
            // An empty span is the end of the line above.
            let gap = if span.is_empty() { "\n" } else { "" };
            text.extend([&self.text[copied..span.start], gap, &mismatch.found()]);
            copied = span.end;
        }
        text += if copied < self.text.len() { &self.text[copied..] } else { "\n" };
        text.replace('\n', self.line_end)
    }
}

#[cfg(test)]
mod tests {
    use super::CaseFile;

    #[test]
    fn an_update_keeps_each_sort_of_line_end() {
        let grammar = crate::Grammar::new(r"peg lines: 'a' '\n' 'a' ;").unwrap();
        for end in ["\n", "\r\n", "\r"] {
            let file = CaseFile::new(&"=== two\na\na\n---\n".replace('\n', end));
            let case = &file.cases().unwrap()[0];
            let updated = file.updated(&[case.check(&grammar.parse(case.input)).unwrap_err()]);
            assert_eq!(updated, "=== two\na\na\n---\n(lines \"a\" \"\\n\" \"a\")\n".replace('\n', end));
        }
    }
}
