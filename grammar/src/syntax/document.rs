//! Reads a grammar's file and those that it imports into one list of declarations.

use std::collections::HashSet;
use std::ops::{Index, IndexMut, Range};
use std::path::{Path, PathBuf};
use std::{fs, io};

use felys_peg::Diagnostic;
use felys_peg::internal::quote;

use super::ast;
use crate::source::Source;

/// The number of a declaration in its [`Document`]. It indexes any list that has an entry for each declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(usize);

impl DeclarationId {
    /// Its place in [`Document::declarations`].
    pub fn index(self) -> usize {
        self.0
    }
}

impl<T> Index<DeclarationId> for Vec<T> {
    type Output = T;

    fn index(&self, id: DeclarationId) -> &T {
        &self[id.0]
    }
}

impl<T> IndexMut<DeclarationId> for Vec<T> {
    fn index_mut(&mut self, id: DeclarationId) -> &mut T {
        &mut self[id.0]
    }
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
        let mut seen: HashSet<PathBuf> = source.path().map(identity).into_iter().collect();
        let own = source.path().map(Path::to_owned);
        let mut open = vec![(own.clone(), document.add(own, source.text(), errors))];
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
                        match source.import(&path) {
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
        // Messages count lines by `\n`. The swap moves no offset.
        let shown = if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") };
        self.files.push(File { path, text: shown, base });
        super::read(text, base, errors).into_iter()
    }

    /// Each declaration with its number.
    pub fn numbered(&self) -> impl Iterator<Item = (DeclarationId, &ast::Declaration)> {
        self.declarations.iter().enumerate().map(|(index, declaration)| (DeclarationId(index), declaration))
    }

    /// The declaration that an offset lies in.
    pub fn declaration_at(&self, offset: usize) -> Option<&ast::Declaration> {
        self.declarations.iter().find(|declaration| declaration.span.contains(&offset))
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
