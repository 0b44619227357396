//! A grammar's errors and warnings, by file.

use std::fmt;
use std::path::{Path, PathBuf};

use felys_peg::{Color, Diagnostic, Json, Lines, MAX_ERRORS};

use crate::syntax::Document;

/// The errors and warnings of a grammar. It displays as they are drawn on a terminal, without colour.
///
/// ```
/// let report = felys_grammar::Grammar::new("peg list: item* ;").unwrap_err();
/// assert_eq!(report.diagnostics().next().unwrap().code, "undefined-name");
/// ```
#[derive(Clone)]
pub struct Report {
    files: Vec<FileReport>,
}

/// The part of a [`Report`] that is about one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileReport {
    /// The file's path, if it has one. A bundled grammar that is imported has its name in `<…>`.
    pub path: Option<PathBuf>,
    /// The text that the spans are in.
    pub text: String,
    /// The diagnostics, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl FileReport {
    /// What messages call the file.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or_else(|| "grammar".to_owned(), |path| path.display().to_string())
    }
}

impl Report {
    /// Sorts diagnostics whose spans run over all the document's files into those files.
    #[doc(hidden)]
    pub fn new(document: &Document, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by(|left, right| {
            (left.span.start, left.code, &left.message).cmp(&(right.span.start, right.code, &right.message))
        });
        // A rule with parameters is checked once for each use.
        diagnostics.dedup_by(|left, right| (&left.span, left.code) == (&right.span, right.code));
        let surplus = diagnostics.iter().enumerate().filter(|(_, diagnostic)| diagnostic.is_error()).nth(MAX_ERRORS);
        if let Some((index, span)) = surplus.map(|(index, next)| (index, next.span.clone())) {
            diagnostics.truncate(index);
            diagnostics.push(Diagnostic::error(
                "too-many-errors",
                format!("stopped after the limit of {MAX_ERRORS} errors"),
                span,
            ));
        }

        let files = document.files.iter().map(|file| FileReport {
            path: file.name(),
            text: file.text.clone(),
            diagnostics: Vec::new(),
        });
        let mut files: Vec<FileReport> = files.collect();
        for mut diagnostic in diagnostics {
            let index = document.file_at(diagnostic.span.start);
            let base = document.files[index].base;
            diagnostic.span = diagnostic.span.start - base..diagnostic.span.end - base;
            // The edits of a fix are in the diagnostic's own file.
            diagnostic.fix.take_if(|fix| fix.edits.iter().any(|edit| document.file_at(edit.span.start) != index));
            for edit in diagnostic.fix.iter_mut().flat_map(|fix| &mut fix.edits) {
                edit.span = edit.span.start - base..edit.span.end - base;
            }
            for mut note in std::mem::take(&mut diagnostic.notes) {
                let other = document.file_at(note.span.start);
                note.span = note.span.start - document.files[other].base..note.span.end - document.files[other].base;
                if other == index {
                    diagnostic.notes.push(note);
                } else {
                    let place = format!(
                        "{}:{}: {}",
                        files[other].name(),
                        Lines::new(&files[other].text).locate(note.span.start),
                        note.message
                    );
                    diagnostic.help = Some(diagnostic.help.map_or(place.clone(), |help| format!("{help}\n{place}")));
                }
            }
            files[index].diagnostics.push(diagnostic);
        }
        Self { files }
    }

    /// The report on a grammar file that could not be read.
    pub(crate) fn unreadable(path: &Path, error: &std::io::Error) -> Self {
        let diagnostic = Diagnostic::error("unreadable-file", format!("cannot read {}: {error}", path.display()), 0..0);
        Self {
            files: vec![FileReport { path: Some(path.to_owned()), text: String::new(), diagnostics: vec![diagnostic] }],
        }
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
        self.files
            .iter()
            .map(|file| Diagnostic::render_all(&file.diagnostics, &file.name(), &file.text, color))
            .collect()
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
