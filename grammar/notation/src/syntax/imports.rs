//! Follows a grammar's imports.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use felys_bundled::Language;
use felys_diagnostic::{Diagnostic, Edit, Fix, quote};
use indexmap::IndexMap;

use super::ast::{Item, Span, Word};
use super::document::{Document, File, Module};
use super::qualify::Scope;
use crate::Input;

/// The most grammars that are imported with `as`, since each has a scanner of its own.
const MAX_MODULES: usize = 50;

/// What tells that two imports are of one file.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Path(PathBuf),
    Bundled(&'static str),
    /// The grammar itself, where it is in no file.
    Text,
}

/// A file that is not in the document yet.
#[derive(Clone)]
struct Found {
    path: Option<PathBuf>,
    bundled: Option<&'static str>,
    text: Rc<str>,
}

struct Reader<'a> {
    input: Input<'a>,
    errors: &'a mut Vec<Diagnostic>,
    document: Document,
    /// The first file of each module.
    heads: IndexMap<Identity, Found>,
    /// The files that have been read, so that each is read once.
    texts: HashMap<Identity, Rc<str>>,
}

impl Document {
    /// Reads a grammar and all that it imports, and adds the errors of doing so.
    pub fn read(input: Input<'_>, errors: &mut Vec<Diagnostic>) -> Self {
        let own = Found { path: input.path.map(Path::to_owned), bundled: None, text: input.text.into() };
        let document = Self { modules: vec![Module::default()], ..Self::default() };
        let heads = IndexMap::from([(input.path.map_or(Identity::Text, identity), own)]);
        let texts = heads.iter().map(|(identity, own)| (identity.clone(), own.text.clone())).collect();
        let mut reader = Reader { input, errors, document, heads, texts };
        // Breadth first, so that a module is named by the shortest way to it.
        let mut module = 0;
        while module < reader.heads.len() {
            reader.read_module(module);
            module += 1;
        }
        reader.document
    }
}

impl Reader<'_> {
    fn read_module(&mut self, module: usize) {
        let Some((identity, head)) = self.heads.get_index(module) else { return };
        let (mut seen, first) = (HashSet::from([identity.clone()]), self.document.declarations.len());
        let mut aliases: IndexMap<String, (Span, usize)> = IndexMap::new();
        let mut open = vec![self.add(head.clone(), module)];
        while let Some(items) = open.last_mut() {
            match items.next() {
                None => drop(open.pop()),
                Some(Item::Declaration(declaration)) => self.document.declarations.push(*declaration),
                Some(Item::Prelude(code)) => self.document.preludes.push(code),
                Some(Item::Import(path, alias)) => match (self.find(&path), alias) {
                    (Some((identity, file)), None) => {
                        open.extend(seen.insert(identity).then(|| self.add(file, module)))
                    }
                    (Some((identity, _)), Some(alias)) if let Some((first, known)) = aliases.get(&alias.text) => {
                        if self.heads.get_index_of(&identity) != Some(*known) {
                            let message = format!("two grammars are imported as `{}`", alias.text);
                            let error = Diagnostic::error("duplicate-name", message, alias.span);
                            self.errors.push(error.with_note(first.clone(), "the other is here"));
                        }
                    }
                    (Some((identity, file)), Some(alias)) => {
                        let target = self.module_of(identity, file, &alias, module);
                        aliases.extend(target.map(|target| (alias.text, (alias.span, target))));
                    }
                    (None, _) => {}
                },
            }
        }
        let Document { modules, declarations, .. } = &mut self.document;
        modules[module].imports = aliases.into_iter().map(|(alias, (_, target))| (alias, target)).collect();
        if modules.len() > 1 {
            let imports = modules[module].imports.iter().map(|(alias, target)| (&**alias, &*modules[*target].prefix));
            Scope::qualify(&modules[module].prefix, imports.collect(), &mut declarations[first..]);
        }
    }

    fn add(&mut self, Found { path, bundled, text }: Found, module: usize) -> std::vec::IntoIter<Item> {
        let base = self.document.files.last().map_or(0, |last| last.base + last.text.len() + 1);
        // Messages count lines by `\n`. The swap moves no offset.
        let shown = if text.contains('\n') { text.to_string() } else { text.replace('\r', "\n") };
        self.document.files.push(File { path, text: shown, base, module, bundled });
        super::read(&text, base, self.errors).into_iter()
    }

    /// The index of the module that starts with a file. It is a new one if there is none yet.
    fn module_of(&mut self, identity: Identity, head: Found, alias: &Word, importer: usize) -> Option<usize> {
        let modules = &mut self.document.modules;
        if !self.heads.contains_key(&identity) {
            if modules.len() > MAX_MODULES {
                let message = format!("this is over the limit of {MAX_MODULES} grammars that are imported with `as`");
                self.errors.push(Diagnostic::error("grammar-too-large", message, alias.span.clone()));
                return None;
            }
            let prefix = format!("{}{}.", modules[importer].prefix, alias.text);
            modules.push(Module { prefix, importer, span: alias.span.clone(), imports: Vec::new() });
            self.heads.insert(identity.clone(), head);
        }
        self.heads.get_index_of(&identity)
    }

    /// The file that an import names, or else the bundled grammar.
    fn find(&mut self, import: &Word) -> Option<(Identity, Found)> {
        let importer = self.document.files[self.document.file_at(import.span.start)].path.as_deref();
        let path: Option<PathBuf> = importer.map(|path| path.parent().unwrap_or(path).join(&import.text));
        let fault = match path.as_deref().map(|path| (path, self.text(path))) {
            Some((path, Ok(text))) => {
                return Some((identity(path), Found { path: Some(path.to_owned()), bundled: None, text }));
            }
            Some((_, Err(fault))) => Some(fault),
            None => None,
        };
        let is_garbled = fault.as_ref().is_some_and(|fault| fault.kind() == io::ErrorKind::InvalidData);
        if let Some(&Language { name, grammar, .. }) = felys_bundled::named(&import.text).filter(|_| !is_garbled) {
            return Some((Identity::Bundled(name), Found { path: None, bundled: Some(name), text: grammar.into() }));
        }

        let why = fault.as_ref().map_or_else(|| "this grammar is in no file".to_owned(), io::Error::to_string);
        let message = format!("cannot import {}: {why}", quote(&import.text));
        let error = Diagnostic::error("unreadable-import", message, import.span.clone());
        self.errors.push(match import.text.strip_suffix(".peg").and_then(felys_bundled::named) {
            _ if is_garbled => error.with_help("save it as UTF-8"),
            Some(Language { name, .. }) => {
                let edit = Edit::new(import.span.clone(), format!("\"{name}\""));
                error.with_fix(Fix::new(format!("write `{}` for the bundled grammar", edit.text), [edit]))
            }
            None if fault.is_none() => error.with_help("load the grammar from a path"),
            None => error,
        });
        self.document.unread.push(path.unwrap_or_else(|| import.text.clone().into()));
        None
    }

    fn text(&mut self, path: &Path) -> io::Result<Rc<str>> {
        let identity = identity(path);
        if !self.texts.contains_key(&identity) {
            self.texts.insert(identity.clone(), (self.input.import)(path)?.into());
        }
        Ok(self.texts[&identity].clone())
    }
}

fn identity(path: &Path) -> Identity {
    Identity::Path(fs::canonicalize(path).unwrap_or_else(|_| tidy(path)))
}

/// The path without `.` and `..`, for a file that is not on the disk.
fn tidy(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut tidied, component| {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(tidied.pop()),
            other => tidied.push(other),
        }
        tidied
    })
}
