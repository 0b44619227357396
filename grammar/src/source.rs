//! A grammar's text, and the way to the files that it imports.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use crate::bundled::Bundled;
use crate::decode::decode;

type Reader = Arc<dyn Fn(&Path) -> io::Result<String> + Send + Sync>;

/// The text of a grammar, with its name and the way to its imports.
///
/// ```
/// use felys_grammar::{Grammar, Source};
///
/// let source = Source::new("import \"names.peg\"; peg all: NAME* ;")
///     .with_path("all.peg")
///     .with_reader(|_path| Ok("rex NAME: [a-z]+ ;".to_owned()));
/// assert!(Grammar::from_source(&source).unwrap().parse("abc").is_ok());
/// ```
#[derive(Clone)]
pub struct Source {
    path: Option<PathBuf>,
    text: String,
    reader: Reader,
}

impl Source {
    /// The size of the largest grammar file, in bytes.
    #[doc(hidden)]
    pub const MAX_FILE: usize = 16 << 20;

    /// A grammar that is in no file. It can import only bundled grammars until it is given a path.
    pub fn new(text: impl Into<String>) -> Self {
        Self { path: None, text: text.into(), reader: Arc::new(read_file) }
    }

    /// Reads a grammar file: UTF-8, or UTF-16 with a byte-order mark.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        Ok(Self::new(read_file(path.as_ref())?).with_path(path.as_ref()))
    }

    /// Sets the path, which messages show and imports are relative to.
    pub fn with_path(self, path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// Reads imports with this function and not from the disk.
    pub fn with_reader(self, reader: impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static) -> Self {
        Self { reader: Arc::new(reader), ..self }
    }

    /// The text.
    pub fn text(&self) -> &str {
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The text of an imported file.
    pub(crate) fn import(&self, path: &Path) -> io::Result<String> {
        (self.reader)(path)
    }
}

impl Bundled {
    /// Its text, under the name `NAME.peg`.
    pub fn source(self) -> Source {
        Source::new(self.text).with_path(format!("{}.peg", self.name))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Source").field("path", &self.path).finish_non_exhaustive()
    }
}

fn read_file(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(Source::MAX_FILE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > Source::MAX_FILE {
        return Err(io::Error::other(format!("it is over the limit of {} MiB for a grammar", Source::MAX_FILE >> 20)));
    }
    decode(bytes).map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))
}
