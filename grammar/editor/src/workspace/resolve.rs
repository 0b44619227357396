//! Follows a symbol through imports, exports and members.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{File, Workspace};
use crate::names::{Import, Key, Origin, PathForm, SymbolId};

/// The most links that are followed for one name, which also bounds the recursion through owners.
const MAX_LINKS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'w> {
    Symbol(&'w File, SymbolId),
    /// A file, and whether the files beside it can be its members.
    Module(&'w File, bool),
}

/// Why a symbol has no target.
#[derive(Clone, Copy, Debug)]
pub enum Lost<'w> {
    /// Nothing defines or imports it.
    Undefined,
    /// It is a member of a value, which only types could tell.
    InValue,
    /// It comes by an import that leads to no file.
    NoFile(&'w Import),
    /// It is asked of a file that has no such export, or several, or a cycle of them.
    NoExport,
}

pub type Found<'w> = Result<Target<'w>, Lost<'w>>;

/// It remembers where imports lead, so use one for many names.
pub struct Resolver<'w> {
    pub workspace: &'w Workspace,
    files: FxHashMap<*const Import, Option<&'w File>>,
    /// The symbols that the current search has passed.
    trail: Vec<Target<'w>>,
    links: usize,
    /// Whether the last search went through an import that is `local.dynamic`.
    pub has_guessed: bool,
}

impl<'w> Resolver<'w> {
    pub fn new(workspace: &'w Workspace) -> Self {
        Self { workspace, files: FxHashMap::default(), trail: Vec::new(), links: 0, has_guessed: false }
    }

    /// What a symbol stands for in the end.
    pub fn target(&mut self, file: &'w File, symbol: SymbolId) -> Found<'w> {
        (self.links, self.has_guessed) = (0, false);
        self.follow(file, symbol, true)
    }

    /// The definition that gives a symbol its spelling. It may be an alias.
    pub fn namesake(&mut self, file: &'w File, symbol: SymbolId) -> Found<'w> {
        (self.links, self.has_guessed) = (0, false);
        self.follow(file, symbol, false)
    }

    pub fn file(&mut self, from: &'w File, import: &'w Import) -> Option<&'w File> {
        *self.files.entry(import).or_insert_with(|| self.workspace.imported(from, import))
    }

    fn follow(&mut self, file: &'w File, symbol: SymbolId, passes_aliases: bool) -> Found<'w> {
        let (mut here, length) = (Target::Symbol(file, symbol), self.trail.len());
        let found = loop {
            let Target::Symbol(file, symbol) = here else { break Ok(here) };
            self.links += 1;
            self.trail.push(here);
            let next = match file.names()[symbol].origin {
                _ if self.links > MAX_LINKS => Err(Lost::NoExport),
                Origin::Here => break Ok(here),
                Origin::Alias(_) if !passes_aliases => break Ok(here),
                Origin::Alias(other) | Origin::Same(other) => Ok(Target::Symbol(file, other)),
                Origin::Module(index) => {
                    let import = &file.names().imports[index as usize];
                    let module = |file| Target::Module(file, import.form == PathForm::Dotted);
                    self.file(file, import).map(module).ok_or(Lost::NoFile(import))
                }
                Origin::Member(None) => Err(Lost::InValue),
                Origin::Member(Some(owner)) => {
                    self.follow(file, owner, true).and_then(|owner| self.member(owner, file.names().key(symbol)))
                }
                Origin::Undefined => self.undefined(file, file.names().key(symbol)),
            };
            match next {
                Ok(next) => here = next,
                Err(Lost::Undefined)
                    if self.trail[length] != here && file.names()[symbol].origin == Origin::Undefined =>
                {
                    break Err(Lost::NoExport);
                }
                Err(lost) => break Err(lost),
            }
        };
        self.trail.truncate(length);
        found
    }

    /// One step: the symbol that an owner has under a name.
    pub fn member(&mut self, owner: Target<'w>, key: Key<'_>) -> Found<'w> {
        match owner {
            Target::Symbol(file, symbol) => {
                file.names().member(Some(symbol), key).map(|it| Target::Symbol(file, it)).ok_or(Lost::InValue)
            }
            Target::Module(file, has_submodules) => match self.export(vec![file], key) {
                Ok(Target::Symbol(home, it)) if home.names()[it].origin != Origin::Undefined => {
                    Ok(Target::Symbol(home, it))
                }
                // A package can list a file of its own among its exports.
                other => self.submodule(file, key, has_submodules).map_or(other, Ok),
            },
        }
    }

    /// A name that no scope has may come with all those of another file, or be a file of this one's package.
    fn undefined(&mut self, file: &'w File, key: Key<'_>) -> Found<'w> {
        let (imports, mut lost) = (&file.names().imports, Lost::Undefined);
        let sources = self.wildcards(file, |import| import.imports_all, &mut lost);
        let has_submodules = imports.iter().any(|import| import.form == PathForm::Dotted);
        self.export(sources, key).or_else(|_| self.submodule(file, key, has_submodules).ok_or(lost))
    }

    fn submodule(&self, package: &File, key: Key<'_>, can_have_any: bool) -> Option<Target<'w>> {
        Some(Target::Module(can_have_any.then(|| self.workspace.submodule(package, key.0))??, true))
    }

    /// The one symbol that some files export under a name. A file's own export hides those that it passes on.
    fn export(&mut self, mut pending: Vec<&'w File>, key: Key<'_>) -> Found<'w> {
        let (mut found, mut lost, mut seen) = (Vec::new(), Lost::NoExport, FxHashSet::default());
        while let Some(file) = pending.pop() {
            // `from . import a` in a package's own file does not import itself.
            let own = file.names().member(None, key).map(|symbol| Target::Symbol(file, symbol));
            match own.filter(|own| !self.trail.contains(own)) {
                Some(own) if found.is_empty() && pending.is_empty() => return Ok(own),
                _ if !seen.insert(std::ptr::from_ref(file)) => {}
                Some(own) => found.push(own),
                None => pending.extend(self.wildcards(file, |import| import.exports_all, &mut lost)),
            }
        }
        // Two ways to the same thing are no conflict.
        let mut end = |start: Target<'w>| match start {
            Target::Symbol(file, symbol) => self.follow(file, symbol, false).ok(),
            Target::Module(..) => None,
        };
        match found[..] {
            [] => Err(lost),
            [first, ref others @ ..] if others.iter().all(|&other| end(other) == end(first)) => Ok(first),
            _ => Err(Lost::NoExport),
        }
    }

    fn wildcards(&mut self, file: &'w File, is_wanted: fn(&Import) -> bool, lost: &mut Lost<'w>) -> Vec<&'w File> {
        let mut files = Vec::new();
        for import in file.names().imports.iter().filter(|import| is_wanted(import)) {
            self.has_guessed |= import.is_dynamic;
            match self.file(file, import) {
                Some(file) => files.push(file),
                None => *lost = Lost::NoFile(import),
            }
        }
        files
    }

    /// Some files, and those whose exports they pass on, each once.
    pub fn with_passed_on(&mut self, mut files: Vec<&'w File>) -> Vec<&'w File> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(file) = files.pop() {
            if seen.insert(std::ptr::from_ref(file)) {
                all.push(file);
                files.extend(self.wildcards(file, |import| import.exports_all, &mut Lost::NoExport));
            }
        }
        all
    }
}
