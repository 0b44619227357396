//! Renames a symbol in all the files that use it, unless one may use it unseen, or would then mean something else.
//!
//! The uses are the symbols whose namesake is the subject. Every other place that could be one is a reason to refuse.
//! Then the rename is made in a copy of the workspace, in which each name must lead where it did.

use felys_diagnostic::quote;
use rustc_hash::FxHashSet;

use super::resolve::{Lost, Resolver, Target};
use super::{File, Place, Workspace, disk, paths};
use crate::classes::is_letter;
use crate::names::{Bound, Import, Origin, PathForm, ScopeId, SymbolId, check_rename, clash, renamed, unseen_use};
use crate::vocabulary::{Meaning, Tag};
use crate::{Refusal, Span};

/// A rename in the making.
struct Rename<'w, 'n> {
    resolver: Resolver<'w>,
    /// The definition.
    home: &'w File,
    symbol: SymbolId,
    old: &'w str,
    new: &'n str,
    /// The files that may use it.
    files: Vec<&'w File>,
}

impl Workspace {
    /// The name that an offset touches, unless its own file already rules a rename out.
    #[doc(hidden)]
    pub fn renamable(&self, file: &File, offset: usize) -> Result<Span, Refusal> {
        subject(&mut Resolver::new(self), file, offset)?;
        Ok(file.names().subject(offset)?.span())
    }

    /// The places at which to write a new name, in order.
    ///
    /// It is refused if some use may be out of sight, or if any name would then stand for something else.
    #[doc(hidden)]
    pub fn rename<'w>(&'w self, file: &'w File, offset: usize, name: &str) -> Result<Vec<Place<'w>>, Refusal> {
        let mut resolver = Resolver::new(self);
        let (home, symbol) = subject(&mut resolver, file, offset)?;
        let mut rename =
            Rename { resolver, home, symbol, old: home.names().text(symbol), new: name, files: vec![home] };
        rename.find_files()?;
        let mut uses = Vec::new();
        for file in rename.files.clone() {
            let symbols = rename.uses_in(file)?;
            let bound = (!symbols.is_empty()).then(|| file.names().bound_to(|it| symbols.contains(&it)));
            let spans = Vec::from_iter(bound.into_iter().flatten().map(Bound::span));
            rename.check_unseen_uses(file, &spans)?;
            uses.extend((!symbols.is_empty()).then_some((file, symbols, spans)));
        }
        if name != rename.old {
            rename.check_result(&uses)?;
        }
        if self.is_cancelled() {
            return Err(Refusal("the rename was cancelled".to_owned()));
        }
        Ok(uses.into_iter().flat_map(|(file, _, spans)| spans.into_iter().map(|span| file.place(span))).collect())
    }
}

/// The definition that gives the name at an offset its spelling.
fn subject<'w>(resolver: &mut Resolver<'w>, file: &'w File, offset: usize) -> Result<(&'w File, SymbolId), Refusal> {
    let here = file.names().subject(offset)?.symbol;
    file.names().check_whole(file.summary().is_valid, "the file")?;
    let name = quote(file.names().text(here));
    Err(Refusal(match resolver.namesake(file, here) {
        Ok(Target::Symbol(home, symbol)) => return home.names().check_own(symbol).map(|()| (home, symbol)),
        Ok(Target::Module(..)) => format!("{name} is the name of a file"),
        Err(Lost::Undefined) => format!("{name} is not defined in this file"),
        Err(Lost::InValue) => format!("{name} is a member of a value, whose definition is not known"),
        Err(Lost::NoFile(_) | Lost::NoExport) => format!("{name} comes by an import that cannot be followed"),
    }))
}

impl<'w> Rename<'w, '_> {
    fn target(&self) -> Target<'w> {
        Target::Symbol(self.home, self.symbol)
    }

    /// Nothing can import a buffer that is in no file.
    fn is_importable(&self) -> bool {
        self.home.path().is_absolute() || self.resolver.workspace.project.disk.is_none()
    }

    fn is_exported(&self) -> bool {
        self.home.names().is_exported(self.symbol) && self.is_importable()
    }

    /// Whether it is at the top of a file that is no module, so that other files may use it without an import.
    fn may_be_global(&self) -> bool {
        let names = self.home.names();
        let is_module = !names.imports.is_empty() || names.members(None).next().is_some();
        names[self.symbol].home == Some(ScopeId::FILE) && !is_module && self.is_importable()
    }

    fn find_files(&mut self) -> Result<(), Refusal> {
        let (workspace, names, name) = (self.resolver.workspace, self.home.names(), quote(self.old));
        let (vocabulary, kind) = (workspace.project.language.vocabulary(), names[self.symbol].kind);
        // A keyword argument in any file may name a parameter.
        let can_be_pinned = kind != Tag::NONE
            && vocabulary.has(|rule| rule.meaning == Meaning::Fixed && rule.kind == kind)
            && names.members(None).next().is_some();
        let needs_all = (names.is_shared(self.symbol) || can_be_pinned) && self.is_importable();
        if !needs_all && !self.may_be_global() {
            return Ok(());
        }
        let listing = workspace.listing();
        if needs_all {
            let refuse = |why: &str| Err(Refusal(format!("other files may use {name}, and {why}")));
            if let Some(why) = &listing.overflow {
                return refuse(&format!("the workspace cannot be searched: {why}"));
            }
            if !listing.in_folders.contains(self.home.path()) {
                return refuse(&format!("{} is not a part of a folder that the editor has open", self.home.name()));
            }
            let mut unparsed = listing.paths.iter().filter(|path| workspace.shared(path, true).is_none());
            if let Some(path) = unparsed.find(|path| disk::may_spell(path, self.old)) {
                return refuse(&format!("{} is too large to parse, or cannot be read as UTF-8", path.display()));
            }
        }
        self.files.extend(workspace.files().filter(|&file| file != self.home));
        self.files.sort_by_key(|file| file.path());
        Ok(())
    }

    /// The symbols of a file that must be renamed.
    fn uses_in(&mut self, file: &'w File) -> Result<Vec<SymbolId>, Refusal> {
        if spellings(file, self.old).next().is_none() {
            return Ok(Vec::new());
        }
        let (names, own) = (file.names(), &self.home.names()[self.symbol]);
        if file == self.home || self.home.names().is_shared(self.symbol) {
            names.check_whole(file.summary().is_valid, &file.name())?;
        }
        let mut uses = Vec::new();
        for symbol in names.symbols().filter(|&it| names.text(it) == self.old) {
            let is_doubtful = match self.resolver.namesake(file, symbol) {
                _ if matches!(names[symbol].origin, Origin::Module(_)) => false,
                Ok(found) if found == self.target() => {
                    uses.push(symbol);
                    names[symbol].is_fixed || self.resolver.has_guessed
                }
                Ok(_) => {
                    self.may_be_global() && own.is_implicit && names[symbol].is_implicit && is_global(file, symbol)
                }
                Err(_) if names[symbol].origin == Origin::Undefined && self.may_be_global() => file != self.home,
                Err(_) if own.is_member && matches!(names[symbol].origin, Origin::Member(_)) => true,
                Err(Lost::Undefined | Lost::InValue) => false,
                Err(Lost::NoFile(import)) => self.is_exported() && self.may_lead_inside(import),
                Err(Lost::NoExport) => self.is_exported(),
            };
            if is_doubtful {
                return Err(unseen_use(self.old, &file.describe(names.first_offset(symbol).unwrap_or_default())));
            }
        }
        Ok(uses)
    }

    /// Whether an import that leads to no file might still mean one of the workspace's, by a way that the query does
    /// not know. A dotted one would have to start with the name of a file or a folder there.
    fn may_lead_inside(&self, import: &Import) -> bool {
        let first = paths::segments(&import.path).next().filter(|_| !import.path.starts_with('.'));
        let Some(first) = first.filter(|_| import.form == PathForm::Dotted) else { return true };
        let has_it = |file: &&File| file.path().ancestors().any(|part| part.file_stem() == Some(first.as_ref()));
        self.files.iter().any(has_it)
    }

    /// Refuses if a file may use the name in a way that is none of its symbols.
    fn check_unseen_uses(&mut self, file: &'w File, renamed: &[Span]) -> Result<(), Refusal> {
        let (is_exported, kind, old) = (self.is_exported(), self.home.names()[self.symbol].kind, self.old);
        let refuse = |offset: Option<usize>| offset.map_or(Ok(()), |at| Err(unseen_use(old, &file.describe(at))));
        let spells = |name| spellings(file, name).next().is_some();
        if kind != Tag::NONE && (spells(self.old) || spells(self.new)) {
            refuse(file.names().pin(kind, self.old))?;
            if let Some(offset) = file.names().pin(kind, self.new) {
                return Err(clash(self.new, &file.describe(offset)));
            }
        }
        if !is_exported {
            return Ok(());
        }
        let names = file.names();
        refuse(names.pin(Tag::EXPORT, self.old))?;
        // Whatever gets a whole module can ask it for any name.
        for symbol in names.symbols().filter(|&it| names[it].origin != Origin::Here && names[it].escape.is_some()) {
            if let Ok(module @ Target::Module(..)) = self.resolver.target(file, symbol)
                && self.is_in(module)
            {
                refuse(names[symbol].escape.map(|offset| offset as usize))?;
            }
        }
        for import in names.imports.iter().filter(|import| import.is_dynamic && (spells(self.old) || spells(self.new)))
        {
            // It may put another definition in the place of one that comes before it.
            let is_later = import.imports_all && renamed.first().is_some_and(|first| first.start < import.span.start);
            refuse(is_later.then_some(import.span.start))?;
            match self.resolver.file(file, import) {
                // Which definition counts depends on the order in which the file runs.
                Some(module) if self.passes_on(module) => {
                    let has = |name| names.symbols().any(|it| names.text(it) == name && is_global(file, it));
                    refuse((has(self.old) || has(self.new)).then_some(import.span.start))?;
                }
                None if self.may_lead_inside(import) => {
                    let is_name = |&at: &usize| !renamed.iter().any(|span| span.start == at) && !is_prose(file, at);
                    refuse(spellings(file, self.old).find(is_name))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether a file exports the subject under its name.
    fn passes_on(&mut self, file: &'w File) -> bool {
        let found = self.resolver.member(Target::Module(file, false), self.home.names().key(self.symbol));
        matches!(found, Ok(Target::Symbol(file, it)) if self.resolver.namesake(file, it).ok() == Some(self.target()))
    }

    /// Whether the subject can be reached from a module by a row of members.
    fn is_in(&mut self, module: Target<'w>) -> bool {
        let (mut pending, mut seen) = (vec![module], FxHashSet::default());
        while let Some(Target::Module(module, has_submodules)) = pending.pop() {
            if !seen.insert(std::ptr::from_ref(module)) {
                continue;
            }
            let folder = self.resolver.workspace.folder_of_package(module).filter(|_| has_submodules);
            if self.passes_on(module) || folder.is_some_and(|folder| self.home.path().starts_with(folder)) {
                return true;
            }
            for file in self.resolver.with_passed_on(vec![module]) {
                let targets = file.names().members(None).filter_map(|export| self.resolver.target(file, export).ok());
                pending.extend(targets.filter(|target| matches!(target, Target::Module(..))));
            }
        }
        false
    }

    /// Makes the rename in a copy, and refuses if anything is bound otherwise there.
    fn check_result(&mut self, uses: &[(&'w File, Vec<SymbolId>, Vec<Span>)]) -> Result<(), Refusal> {
        let (mut project, new) = (self.resolver.workspace.project.clone(), self.new);
        for (file, symbols, spans) in uses {
            let text = renamed(file.text(), spans, new);
            let after = File::open(&project.language, file.path().to_owned(), text.into());
            let describe = |offset| match uses {
                [_] if !self.is_exported() => format!("line {}", file.tree().locate(offset).line),
                _ => file.describe(offset),
            };
            check_rename((file.tree(), file.names()), (after.tree(), after.names()), symbols, new, describe)?;
            project.open(after);
            let key = (new, self.home.names().key(self.symbol).1);
            if symbols.iter().any(|&symbol| file.names().is_exported(symbol))
                && let Ok(taken) = self.resolver.member(Target::Module(file, true), key)
            {
                return Err(clash(new, &describe_target(taken)));
            }
        }
        let workspace = project.workspace();
        let mut resolver = Resolver::new(&workspace);
        for &file in
            self.files.iter().filter(|file| [self.old, new].iter().any(|it| spellings(file, it).next().is_some()))
        {
            let (names, after) = (file.names(), workspace.file(file.path()));
            let is_changed = uses.iter().any(|(changed, ..)| *changed == file);
            let Some(after) = after.filter(|after| is_changed || after.text() == file.text()) else {
                return Err(Refusal(format!("{} has just changed", file.name())));
            };
            for symbol in names.symbols().filter(|&it| [self.old, new].contains(&names.text(it))) {
                let is_there = after.names().symbols().count() == names.symbols().count();
                if !is_there || self.resolver.namesake(file, symbol).ok() != resolver.namesake(after, symbol).ok() {
                    return Err(clash(new, &file.describe(names.first_offset(symbol).unwrap_or_default())));
                }
            }
        }
        Ok(())
    }
}

/// The offsets at which a file has a name as a whole word.
fn spellings<'a>(file: &'a File, name: &'a str) -> impl Iterator<Item = usize> {
    let text = file.text();
    let joins = |left: &str, right: &str| left.ends_with(is_letter) && right.starts_with(is_letter);
    // A name can follow a digit or an escape with no blank between, so only its end is sure.
    text.match_indices(name).map(|(at, _)| at).filter(move |&at| !joins(name, &text[at + name.len()..]))
}

/// Whether an offset is in a comment, or inside a longer word.
fn is_prose(file: &File, offset: usize) -> bool {
    file.text()[..offset].ends_with(is_letter) || file.tree().token_at(offset).is_some_and(|token| token.is_trivia())
}

/// Whether a symbol is looked up in the file's own scope.
fn is_global(file: &File, symbol: SymbolId) -> bool {
    let symbol = &file.names()[symbol];
    symbol.home == Some(ScopeId::FILE) || symbol.origin == Origin::Undefined
}

fn describe_target(target: Target<'_>) -> String {
    match target {
        Target::Symbol(file, symbol) => file.describe(file.names().first_offset(symbol).unwrap_or_default()),
        Target::Module(file, _) => file.name(),
    }
}
