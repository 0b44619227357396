//! A grammar's file and those that it imports, as one list of declarations.

use std::ops::{Index, IndexMut, Range};
use std::path::PathBuf;

use super::ast;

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
    /// The index of the module that it is a part of.
    pub module: usize,
    /// Its name, if it is a bundled grammar. It then has no path.
    pub bundled: Option<&'static str>,
}

impl File {
    /// Its path, or the name of a bundled grammar in `<…>`.
    pub fn name(&self) -> Option<PathBuf> {
        self.path.clone().or_else(|| Some(format!("<{}>", self.bundled?).into()))
    }
}

/// The grammar itself or one that is imported with `as`, with the plain imports of that. Each has its own names and
/// its own scanner.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// What stands before its names in the document, such as `json.`. That of the grammar itself is empty.
    pub prefix: String,
    /// The index of the module that first imports it, which is lower than its own.
    pub importer: usize,
    /// Where the name after `as` stands in that import.
    pub span: Range<usize>,
    /// The names after `as` in its own imports, each with the index of the module that it stands for.
    pub imports: Vec<(String, usize)>,
}

impl Module {
    /// The index of the module that it imports under this name.
    pub fn imported(&self, alias: &str) -> Option<usize> {
        self.imports.iter().find(|(known, _)| known == alias).map(|&(_, module)| module)
    }
}

/// A grammar as it was read, imports included.
#[derive(Debug, Default)]
pub struct Document {
    /// The grammar's own file, then the imported ones.
    pub files: Vec<File>,
    /// The grammar itself, then those that are imported with `as`.
    pub modules: Vec<Module>,
    /// The declarations, module by module. Those of a plain import stand where it is first imported.
    pub declarations: Vec<ast::Declaration>,
    /// The blocks of Rust that files start with.
    pub preludes: Vec<ast::Code>,
    /// The paths of imports that could not be read.
    pub unread: Vec<PathBuf>,
}

impl Document {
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

    /// The index of the module that an offset lies in.
    pub fn module_at(&self, offset: usize) -> usize {
        self.files[self.file_at(offset)].module
    }

    /// The text of a span.
    pub fn text(&self, span: &Range<usize>) -> &str {
        let file = &self.files[self.file_at(span.start)];
        file.text.get(span.start - file.base..span.end - file.base).unwrap_or_default()
    }
}
