//! Help with writing a grammar.

mod completion;
mod highlight;
mod hover;
mod navigation;
mod rename;
mod sketch;
mod symbols;

use felys_grammar::internal::Module;
use felys_grammar::internal::ast::Declaration;
use felys_server::internal::{Answer, Asked, Document, Feature, Span, Text, colours, failed, reply};
use lsp_types::CompletionTriggerKind;
pub use navigation::imports;
use symbols::{Occurrence, Symbol, occurrences};

use super::workspace::{Snapshot, Workspace, is_grammar};

/// `None` for a file that is no grammar, and for what the bundled grammar of grammars answers well enough.
pub fn answer(workspace: &Workspace, asked: &Asked) -> Option<Answer> {
    let (cursor, client) = (&Cursor::new(workspace, &asked.document, asked.offset)?, &asked.client);
    Some(match asked.feature {
        Feature::CodeAction | Feature::Format | Feature::Selections => return None,
        Feature::Colours => colours(asked, &highlight::classes(cursor)),
        Feature::Completion
            if asked.param("/context/triggerKind").ok() == Some(CompletionTriggerKind::TRIGGER_CHARACTER) =>
        {
            reply(())
        }
        Feature::Completion => reply(client.completions(completion::completions(cursor, client.completion_markup()))),
        Feature::Definition => reply(navigation::definition(cursor)),
        Feature::Folds => reply(highlight::folds(cursor)),
        Feature::Hover => reply(hover::hover(cursor, client.hover_markup())),
        Feature::Outline => reply(client.outline(&asked.document.uri, navigation::outline(cursor))),
        Feature::PrepareRename => rename::renamed_range(cursor).map_err(failed).and_then(reply),
        Feature::References => {
            asked.param("/context/includeDeclaration").and_then(|all| reply(navigation::references(cursor, all)))
        }
        Feature::Rename => {
            asked.param::<String>("/newName").and_then(|name| reply(rename::rename(cursor, &name).map_err(failed)?))
        }
        Feature::Uses => reply(navigation::uses(cursor)),
    })
}

/// A place in a grammar file, seen as a part of the first grammar that holds the file.
pub struct Cursor<'a> {
    workspace: &'a Workspace,
    buffer: &'a Document,
    text: &'a Text,
    /// In the file's text.
    offset: usize,
    snapshot: &'a Snapshot,
    /// The file's index in the snapshot.
    file: usize,
}

impl<'a> Cursor<'a> {
    /// `None` if the buffer holds no grammar.
    pub fn new(workspace: &'a Workspace, buffer: &'a Document, offset: usize) -> Option<Self> {
        let &(snapshot, file) = workspace.grammars_with(buffer).first().filter(|_| is_grammar(buffer))?;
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
