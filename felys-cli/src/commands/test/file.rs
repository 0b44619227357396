//! A case file on the disk. It is written back as UTF-8, with the line ends that it had.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use felys_grammar::cases::{CaseFile, Mismatch};

use crate::files;
use crate::output::Failure;

pub struct StoredCases<'a> {
    path: &'a Path,
    pub name: String,
    pub content: CaseFile,
    /// The text as it was on the disk.
    original: String,
}

impl<'a> StoredCases<'a> {
    pub fn read(path: &'a Path) -> Result<Self, Failure> {
        let original = files::read_unicode(path)?;
        Ok(Self { path, name: files::display(path), content: CaseFile::new(&original), original })
    }

    /// Writes what was found in place of each failed expectation.
    pub fn update(&self, mismatches: &[Mismatch]) -> Result<(), Failure> {
        if !self.path.is_file() {
            return Err(Failure::new(format!("`--update` cannot rewrite {}, which is not a file", self.name)));
        }
        let text = self.content.updated(mismatches);
        if files::read_unicode(self.path)? != self.original {
            return Err(Failure::new(format!("{} changed while its cases ran, so it is not updated", self.name)));
        }
        let written = self.mark().and_then(|mark| files::write(self.path, &format!("{mark}{text}")));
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
