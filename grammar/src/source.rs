//! A grammar's text, and the files that it imports.

use std::collections::HashSet;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use felys_peg::Diagnostic;
use felys_peg::internal::quote;

use crate::syntax::{self, ast};
use crate::{Report, decode};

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

    /// A grammar that is in no file. It can import nothing until it is given a path.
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

    /// Every error and warning, as `felys check` reports them.
    pub fn check(&self) -> Report {
        crate::check::everything(self)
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

/// One file of a grammar.
#[derive(Clone, Debug)]
pub struct File {
    /// Its path, if it has one.
    pub path: Option<PathBuf>,
    /// Its text.
    pub text: String,
    /// Where its spans start. The files of a grammar lie end to end, so a span also says which file.
    pub base: usize,
}

/// A grammar as it was read, imports included.
#[derive(Debug, Default)]
pub struct Document {
    /// The grammar's own file, then the imported ones.
    pub files: Vec<File>,
    /// The declarations. An imported file's stand where it is first imported.
    pub declarations: Vec<ast::Declaration>,
    /// The blocks of Rust that files start with.
    pub preludes: Vec<ast::Code>,
    /// The paths of imports that could not be read.
    pub unread: Vec<PathBuf>,
}

impl Document {
    /// Reads a grammar and all that it imports, and adds the errors of doing so.
    pub fn read(source: &Source, errors: &mut Vec<Diagnostic>) -> Self {
        let identity = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| tidy(path));
        let mut document = Self::default();
        let mut seen: HashSet<PathBuf> = source.path.as_deref().map(identity).into_iter().collect();
        let mut open = vec![(source.path.clone(), document.add(source.path.clone(), source.text(), errors))];
        while let Some((path, items)) = open.last_mut() {
            match items.next() {
                None => drop(open.pop()),
                Some(ast::Item::Declaration(declaration)) => document.declarations.push(*declaration),
                Some(ast::Item::Prelude(code)) => document.preludes.push(code),
                Some(ast::Item::Import(import)) => {
                    let failed = |why: String| {
                        Diagnostic::error(
                            "unreadable-import",
                            format!("cannot import {}: {why}", quote(&import.text)),
                            import.span.clone(),
                        )
                    };
                    let Some(path) = path.as_ref().map(|path| path.parent().unwrap_or(path).join(&import.text)) else {
                        errors.push(
                            failed("this grammar is in no file".to_owned()).with_help("load the grammar from a path"),
                        );
                        document.unread.push(import.text.into());
                        continue;
                    };
                    if seen.insert(identity(&path)) {
                        match (source.reader)(&path) {
                            Ok(text) => open.push((Some(path.clone()), document.add(Some(path), &text, errors))),
                            Err(error) => {
                                let mut diagnostic = failed(error.to_string());
                                diagnostic.help =
                                    (error.kind() == io::ErrorKind::InvalidData).then(|| "save it as UTF-8".to_owned());
                                errors.push(diagnostic);
                                document.unread.push(path);
                            }
                        }
                    }
                }
            }
        }
        document
    }

    fn add(
        &mut self,
        path: Option<PathBuf>,
        text: &str,
        errors: &mut Vec<Diagnostic>,
    ) -> std::vec::IntoIter<ast::Item> {
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() + 1);
        self.files.push(File { path, text: text.to_owned(), base });
        syntax::read(text, base, errors).into_iter()
    }

    /// The index of the file that an offset lies in.
    pub fn file_at(&self, offset: usize) -> usize {
        self.files.partition_point(|file| file.base <= offset) - 1
    }

    /// The text of a span.
    pub fn text(&self, span: &Range<usize>) -> &str {
        let file = &self.files[self.file_at(span.start)];
        file.text.get(span.start - file.base..span.end - file.base).unwrap_or_default()
    }
}

/// The path without `.` and `..`, for a file that is not on the disk.
fn tidy(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut tidied, component| {
        match component {
            std::path::Component::CurDir => {}
            std::path::Component::ParentDir => drop(tidied.pop()),
            other => tidied.push(other),
        }
        tidied
    })
}
