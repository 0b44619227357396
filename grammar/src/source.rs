//! A grammar's text, and the way to the files that it imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use felys_notation::{Input, read_file};

use crate::bundled::Bundled;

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

    /// The same file with another text.
    pub(crate) fn with_text(&self, text: &str) -> Self {
        Self { path: self.path.clone(), text: text.to_owned(), reader: self.reader.clone() }
    }

    /// The text.
    pub fn text(&self) -> &str {
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    /// It, as the compiler takes it.
    #[doc(hidden)]
    pub fn input(&self) -> Input<'_> {
        Input { path: self.path.as_deref(), text: self.text(), import: &*self.reader }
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
