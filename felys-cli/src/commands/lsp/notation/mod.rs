//! Help with writing a grammar.

mod completion;
mod highlight;
mod hover;
mod navigation;
mod rename;
mod sketch;
mod symbols;

use std::sync::LazyLock;

pub use completion::completions;
use felys_grammar::Bundled;
use felys_grammar::editor::{Analysis, Language};
use felys_grammar::internal::Module;
use felys_grammar::internal::ast::Declaration;
pub use highlight::{classes, folds};
pub use hover::hover;
pub use navigation::{definition, imports, outline, references, uses};
pub use rename::{rename, renamed_range};
use symbols::{Occurrence, Symbol, occurrences};

use super::protocol::{Span, Text};
use super::workspace::{Buffer, Snapshot, Workspace};

/// A grammar as a text in the language of grammars.
pub fn analyse(text: &str) -> Analysis {
    static NOTATION: LazyLock<Language> =
        LazyLock::new(|| Language::new(Bundled::named("peg").expect("it is in the list").grammar()));
    NOTATION.analyse(text)
}

/// A place in a grammar file, seen as a part of the first grammar that holds the file.
pub struct Cursor<'a> {
    workspace: &'a Workspace,
    buffer: &'a Buffer,
    text: &'a Text,
    /// In the file's text.
    offset: usize,
    snapshot: &'a Snapshot,
    /// The file's index in the snapshot.
    file: usize,
}

impl<'a> Cursor<'a> {
    /// `None` if the buffer holds no grammar.
    pub fn new(workspace: &'a Workspace, buffer: &'a Buffer, offset: usize) -> Option<Self> {
        let &(snapshot, file) = workspace.grammars_with(buffer).first().filter(|_| buffer.is_grammar())?;
        Some(Self { workspace, buffer, text: &buffer.text, offset, snapshot, file })
    }

    /// A span of the document as one of this file, if it lies here.
    fn local(&self, span: &Span) -> Option<Span> {
        (self.snapshot.document.file_at(span.start) == self.file).then(|| self.snapshot.place(span).1)
    }

    /// The module that this file is a part of.
    fn module(&self) -> &'a Module {
        let document = &self.snapshot.document;
        &document.modules[document.files[self.file].module]
    }

    fn touches(&self, span: &Span) -> bool {
        span.start <= self.offset && self.offset <= span.end
    }

    /// This file's declarations, each with its index and its span here.
    fn declarations(&self) -> impl Iterator<Item = (usize, &'a Declaration, Span)> {
        let all = self.snapshot.document.declarations.iter().enumerate();
        all.filter_map(|(index, declaration)| Some((index, declaration, self.local(&declaration.span)?)))
    }

    /// The name at the cursor.
    fn occurrence(&self) -> Option<Occurrence<'a>> {
        let is_here = |found: &Occurrence| self.local(&found.span).is_some_and(|span| self.touches(&span));
        occurrences(&self.snapshot.document).into_iter().find(is_here)
    }
}
