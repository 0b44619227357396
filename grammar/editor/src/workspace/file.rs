//! One version of one file, and a place in it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use felys_peg::{FileNote, Lines, Token, Tree};

use crate::analysis::Summary;
use crate::names::Names;
use crate::{Analysis, Heading, Language, Span};

/// A file of a [`Workspace`](super::Workspace). It is parsed when its tree is first asked for.
pub struct File {
    language: Language,
    path: PathBuf,
    text: Arc<str>,
    /// Whether its tree is sure to be wanted. That of any other file is dropped once its names are known.
    is_open: bool,
    analysis: OnceLock<Analysis>,
    summary: OnceLock<Arc<Summary>>,
}

impl File {
    pub(super) fn new(language: &Language, path: PathBuf, text: Arc<str>, is_open: bool) -> Self {
        Self { language: language.clone(), path, text, is_open, analysis: OnceLock::new(), summary: OnceLock::new() }
    }

    #[doc(hidden)]
    pub fn open(language: &Language, path: PathBuf, text: Arc<str>) -> Arc<Self> {
        Arc::new(Self::new(language, path, text, true))
    }

    pub(super) fn from_analysis(path: &Path, analysis: Analysis) -> Self {
        let file = Self::new(&analysis.language, path.to_owned(), analysis.tree().text().into(), true);
        Self { analysis: analysis.into(), ..file }
    }

    /// Its path, with links resolved. A buffer that is in no file has its URI.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its text, without a byte-order mark. All offsets are bytes of this.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its tree, which a generated module's `typed::root` takes. A text with syntax errors has one too.
    pub fn tree(&self) -> &Tree<'_> {
        self.analysis().tree()
    }

    /// A place in it.
    pub fn place(&self, span: Span) -> Place<'_> {
        Place { file: self, span }
    }

    #[doc(hidden)]
    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| Analysis::new(&self.language, &self.text))
    }

    #[doc(hidden)]
    pub fn language(&self) -> &Language {
        &self.language
    }

    #[doc(hidden)]
    pub fn shared_text(&self) -> Arc<str> {
        self.text.clone()
    }

    #[doc(hidden)]
    pub fn outline(&self) -> &[Heading] {
        &self.summary().outline
    }

    pub(super) fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| match self.is_open || self.analysis.get().is_some() {
            true => self.analysis().summary().clone(),
            false => Arc::new(Summary::of(&self.language, &self.language.parse(&self.text))),
        })
    }

    pub(super) fn names(&self) -> &Names {
        &self.summary().names
    }

    /// What messages call it.
    pub(super) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().display().to_string()
    }

    /// As in `a.js:3`.
    pub(super) fn describe(&self, offset: usize) -> String {
        format!("{}:{}", self.name(), Lines::new(&self.text).locate(offset).line)
    }
}

/// Files are equal if their paths are.
impl PartialEq for File {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.path.as_os_str() == other.path.as_os_str()
    }
}

impl Eq for File {}

impl fmt::Debug for File {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

/// Some bytes of a file. [`File::place`] makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place<'w> {
    /// The file.
    pub file: &'w File,
    /// The bytes.
    pub span: Span,
}

impl<'w> Place<'w> {
    /// The token that it starts in. The parent of a definition's token is the node that declares it.
    pub fn token(&self) -> Option<Token<'w>> {
        self.file.tree().token_at(self.span.start)
    }

    /// A label at this place, for [`Diagnostic::with_file_note`](felys_peg::Diagnostic::with_file_note).
    pub fn note(&self, message: impl Into<String>) -> FileNote {
        FileNote::new(self.file.path.display(), self.file.text.clone(), self.span.clone(), message)
    }
}
