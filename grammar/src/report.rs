//! A grammar's errors and warnings, by file.

use std::fmt;

use felys_notation::FileReport;
use felys_notation::syntax::Document;
use felys_peg::{Color, Diagnostic, Errors, Json};

/// The errors and warnings of a grammar. It displays as they are drawn on a terminal, without colour.
///
/// ```
/// let report = felys_grammar::Grammar::new("peg list: item* ;").unwrap_err();
/// assert_eq!(report.diagnostics().next().unwrap().code, "undefined-name");
/// ```
#[derive(Clone)]
pub struct Report {
    pub(crate) files: Vec<FileReport>,
}

impl Report {
    /// Sorts diagnostics whose spans run over all the document's files into those files.
    #[doc(hidden)]
    pub fn new(document: &Document, diagnostics: Vec<Diagnostic>) -> Self {
        Self { files: document.report(diagnostics) }
    }

    /// Adds the errors of a file that belongs to the grammar, such as its query.
    #[doc(hidden)]
    pub fn with_errors(mut self, path: &str, errors: &Errors) -> Self {
        let mut file = self.files[0].clone();
        (file.path, file.text) = (Some(path.into()), errors.text().to_owned());
        file.diagnostics = errors.diagnostics().to_vec();
        self.files.push(file);
        self
    }

    /// The grammar's own file, then each that it imports.
    pub fn files(&self) -> &[FileReport] {
        &self.files
    }

    /// The diagnostics of all the files.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.files.iter().flat_map(|file| &file.diagnostics)
    }

    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics().any(Diagnostic::is_error)
    }

    /// The diagnostics drawn under their lines.
    pub fn render(&self, color: Color) -> String {
        felys_notation::render(&self.files, color)
    }

    /// All the diagnostics as one JSON list. Those that are in an imported file name it.
    pub fn json(&self) -> Json<'_> {
        let files = self.files().iter().enumerate();
        Json::diagnostics_of_files(
            files.map(|(index, file)| ((index > 0).then(|| file.name()), &*file.diagnostics, &*file.text)),
        )
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.render(Color::Never).trim_end())
    }
}

/// As it displays, so that `unwrap` and `?` in `main` show something to read.
impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Report {}
