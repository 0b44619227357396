//! A grammar's errors and warnings, by file.

use std::io;
use std::path::{Path, PathBuf};

use felys_diagnostic::{Color, Diagnostic, FileNote, MAX_ERRORS};

use crate::syntax::Document;

/// The part of a `Report` that is about one file.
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

    /// The report on a grammar file that could not be read.
    #[doc(hidden)]
    pub fn unreadable(path: &Path, error: &io::Error) -> Self {
        let diagnostic = Diagnostic::error("unreadable-file", format!("cannot read {}: {error}", path.display()), 0..0);
        Self { path: Some(path.to_owned()), text: String::new(), diagnostics: vec![diagnostic] }
    }
}

/// The diagnostics of some files, drawn under their lines.
pub fn render(files: &[FileReport], color: Color) -> String {
    files.iter().map(|file| Diagnostic::render_all(&file.diagnostics, &file.name(), &file.text, color)).collect()
}

impl Document {
    /// Sorts diagnostics whose spans run over all the files into those files.
    pub fn report(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<FileReport> {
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

        let files = self.files.iter().map(|file| FileReport {
            path: file.name(),
            text: file.text.clone(),
            diagnostics: Vec::new(),
        });
        let mut files: Vec<FileReport> = files.collect();
        for mut diagnostic in diagnostics {
            let index = self.file_at(diagnostic.span.start);
            let base = self.files[index].base;
            diagnostic.span = diagnostic.span.start - base..diagnostic.span.end - base;
            // The edits of a fix are in the diagnostic's own file.
            diagnostic.fix.take_if(|fix| fix.edits.iter().any(|edit| self.file_at(edit.span.start) != index));
            for edit in diagnostic.fix.iter_mut().flat_map(|fix| &mut fix.edits) {
                edit.span = edit.span.start - base..edit.span.end - base;
            }
            for mut note in std::mem::take(&mut diagnostic.notes) {
                let other = self.file_at(note.span.start);
                note.span = note.span.start - self.files[other].base..note.span.end - self.files[other].base;
                if other == index {
                    diagnostic.notes.push(note);
                } else {
                    let FileReport { text, .. } = &files[other];
                    diagnostic.file_notes.push(FileNote::new(files[other].name(), &**text, note.span, note.message));
                }
            }
            files[index].diagnostics.push(diagnostic);
        }
        files
    }
}
