//! The `miette` feature: diagnostics and errors as `miette::Diagnostic`s.

use alloc::boxed::Box;
use core::fmt::Display;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::errors::Errors;
use crate::{Diagnostic, FileNote, printable};

/// It has no text of its own. Use [`Errors`], or `miette::Report::with_source_code`.
impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.code))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(if self.is_error() { miette::Severity::Error } else { miette::Severity::Warning })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let own = LabeledSpan::new_primary_with_span(self.label.clone(), self.span.clone());
        let notes = self.notes.iter().map(|note| LabeledSpan::at(note.span.clone(), &note.message));
        Some(Box::new([own].into_iter().chain(notes)))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        let notes = self.file_notes.iter().map(|note| note as &dyn miette::Diagnostic);
        (!self.file_notes.is_empty()).then(|| Box::new(notes) as _)
    }
}

impl core::error::Error for FileNote {}

impl miette::Diagnostic for FileNote {
    fn severity(&self) -> Option<miette::Severity> {
        Some(miette::Severity::Advice)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new([LabeledSpan::at(self.span.clone(), &self.message)].into_iter()))
    }
}

/// Each diagnostic is a related one, drawn under its lines.
impl miette::Diagnostic for Errors {
    fn severity(&self) -> Option<miette::Severity> {
        self.diagnostics().iter().filter_map(miette::Diagnostic::severity).max()
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.diagnostics().iter().map(|diagnostic| diagnostic as &dyn miette::Diagnostic)))
    }
}

type Contents<'a> = Result<Box<dyn SpanContents<'a> + 'a>, MietteError>;

impl SourceCode for Errors {
    fn read_span(&self, span: &SourceSpan, before: usize, after: usize) -> Contents<'_> {
        Ok(named(self.name(), self.text().read_span(span, before, after)?))
    }
}

impl SourceCode for FileNote {
    fn read_span(&self, span: &SourceSpan, before: usize, after: usize) -> Contents<'_> {
        Ok(named(Some(&self.file), self.text.read_span(span, before, after)?))
    }
}

/// A piece of a text, under the text's name.
fn named<'a>(name: Option<&str>, read: Box<dyn SpanContents<'a> + 'a>) -> Box<dyn SpanContents<'a> + 'a> {
    let Some(name) = name.map(|name| printable(name).into_owned()) else { return read };
    let (line, column, lines) = (read.line(), read.column(), read.line_count());
    Box::new(MietteSpanContents::new_named(name, read.data(), *read.span(), line, column, lines))
}
