//! A case file on the disk. It is written back as UTF-8, with the line ends that it had.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use felys_grammar::generate;

use crate::files;
use crate::output::Failure;

pub struct CaseFile<'a> {
    path: &'a Path,
    pub name: String,
    /// The text, with `\n` for line breaks if the file has Windows line ends.
    pub text: String,
    /// The text as it was read.
    original: String,
}

impl<'a> CaseFile<'a> {
    pub fn read(path: &'a Path) -> Result<Self, Failure> {
        let original = files::read(path, None)?;
        let text = if has_windows_line_ends(&original) { original.replace("\r\n", "\n") } else { original.clone() };
        Ok(Self { path, name: files::display(path), text, original })
    }

    /// Puts new expectations in place of these spans, which are in order. An empty span is the end of a `---` line.
    pub fn rewrite(&self, edits: &[(Range<usize>, String)]) -> Result<(), Failure> {
        if !self.path.is_file() {
            return Err(Failure::new(format!("`--update` cannot rewrite {}, which is not a file", self.name)));
        }
        let (mut text, mut copied) = (String::new(), 0);
        for (span, expectation) in edits {
            text.extend([&self.text[copied..span.start], if span.is_empty() { "\n" } else { "" }, expectation]);
            copied = span.end;
        }
        text += if copied < self.text.len() { &self.text[copied..] } else { "\n" };
        if has_windows_line_ends(&self.original) {
            text = text.replace('\n', "\r\n");
        }
        if files::read(self.path, None)? != self.original {
            return Err(Failure::new(format!("{} changed while its cases ran, so it is not updated", self.name)));
        }
        let written = self.mark().and_then(|mark| generate::write(self.path, &format!("{mark}{text}")));
        written.map_err(|error| Failure::new(format!("cannot write {}: {error}", self.name)))
    }

    /// A byte-order mark, if the file has one.
    fn mark(&self) -> io::Result<&'static str> {
        let mut start = Vec::new();
        File::open(self.path)?.take(3).read_to_end(&mut start)?;
        let is_marked = matches!(start[..], [0xef, 0xbb, 0xbf] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
        Ok(if is_marked { "\u{feff}" } else { "" })
    }
}

/// The first line decides, so that a file with plain line ends can still hold `\r\n` in an input.
fn has_windows_line_ends(text: &str) -> bool {
    text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'))
}
