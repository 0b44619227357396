//! Definitions, references, hover and completion across files.

use rustc_hash::FxHashSet;

use super::resolve::{Resolver, Target};
use super::{File, Place, Workspace};
use crate::names::{Origin, SymbolId};
use crate::{Class, Completion, Completions, Declaration, Occurrence, Span, completion};

impl Workspace {
    /// Where the name that an offset touches is defined, through any imports and aliases.
    ///
    /// For a module, or the path of an import, it is the empty span at the start of that file. It is `None` if nothing
    /// defines the name, or an import on the way leads nowhere.
    pub fn definition<'w>(&'w self, file: &'w File, offset: usize) -> Option<Place<'w>> {
        match Resolver::new(self).target(file, symbol_at(file, offset)?).ok()? {
            Target::Module(file, _) => Some(file.place(0..0)),
            Target::Symbol(file, symbol) => Some(file.place(file.names().definition(symbol)?)),
        }
    }

    /// The definitions and uses of that name in all the files, also under other names.
    pub fn references<'w>(&'w self, file: &'w File, offset: usize) -> Vec<Place<'w>> {
        self.occurrences(file, offset).into_iter().map(|(file, found)| file.place(found.span)).collect()
    }

    /// As [`Self::definition`], but all of them. If an import leads nowhere, it is the definition.
    #[doc(hidden)]
    pub fn definitions<'w>(&'w self, file: &'w File, offset: usize) -> Vec<Place<'w>> {
        let Some(symbol) = symbol_at(file, offset) else { return Vec::new() };
        match Resolver::new(self).target(file, symbol).unwrap_or(Target::Symbol(file, symbol)) {
            Target::Module(file, _) => vec![file.place(0..0)],
            Target::Symbol(file, symbol) => {
                let all = file.names().bound_to(|other| other == symbol);
                all.filter(|it| it.is_definition).map(|it| file.place(it.span())).collect()
            }
        }
    }

    /// As [`Self::references`]. An import is a use here, and no definition.
    #[doc(hidden)]
    pub fn occurrences<'w>(&'w self, file: &'w File, offset: usize) -> Vec<(&'w File, Occurrence)> {
        let mut resolver = Resolver::new(self);
        let Some(target) = symbol_at(file, offset).and_then(|symbol| resolver.target(file, symbol).ok()) else {
            return file.names().occurrences(offset).into_iter().map(|found| (file, found)).collect();
        };
        let (home, spelling) = match target {
            Target::Symbol(home, symbol) => (home, Some(home.names().text(symbol))),
            Target::Module(home, _) => (home, None),
        };
        let mut files = vec![home];
        if spelling.is_none() || home.names().members(None).next().is_some() && is_reachable(target) {
            files.extend([file].into_iter().chain(self.files()));
            files.sort_by_key(|file| file.path());
            files.dedup();
        }
        // Only a symbol that is spelled as the target or as one of its aliases can lead to it.
        let mut spellings = FxHashSet::from_iter(spelling);
        for &file in files.iter().take_while(|_| !self.is_cancelled()) {
            let names = file.names();
            let aliases = names.symbols().filter(|&it| matches!(names[it].origin, Origin::Alias(_)));
            let aliases = aliases.filter(|&alias| resolver.target(file, alias).ok() == Some(target));
            spellings.extend(aliases.map(|alias| names.text(alias)));
        }
        let mut all = Vec::new();
        for &file in files.iter().take_while(|_| !self.is_cancelled()) {
            let names = file.names();
            let candidates = names.symbols().filter(|&it| spelling.is_none() || spellings.contains(names.text(it)));
            let same = FxHashSet::from_iter(candidates.filter(|&it| resolver.target(file, it).ok() == Some(target)));
            if same.is_empty() {
                continue;
            }
            for bound in names.bound_to(|symbol| same.contains(&symbol)) {
                let is_definition = bound.is_definition && target == Target::Symbol(file, bound.symbol);
                all.push((file, Occurrence { is_definition, ..bound.occurrence() }));
            }
        }
        all
    }

    /// The name that an offset touches, and how it is declared.
    #[doc(hidden)]
    pub fn declaration(&self, file: &File, offset: usize) -> Option<(Span, Declaration)> {
        let here = file.names().at(offset)?;
        let elsewhere = self.definition(file, offset).filter(|place| !place.span.is_empty());
        let place = elsewhere.or_else(|| Some(file.place(file.names().definition(here.symbol)?)))?;
        Some((here.span(), Declaration::new(place.file.analysis(), &place.span)))
    }

    /// The keywords, the names in scope, or the members and exports that can be written at an offset.
    #[doc(hidden)]
    pub fn completions(&self, file: &File, offset: usize) -> Completions {
        completion::complete(file.analysis(), offset, |probe, owner| {
            let (probe, mut resolver) = (File::from_analysis(file.path(), probe), Resolver::new(self));
            let members: Vec<(&File, SymbolId)> = match owner.map(|owner| resolver.target(&probe, owner)) {
                Some(Ok(Target::Symbol(file, owner))) => {
                    file.names().members(Some(owner)).map(|it| (file, it)).collect()
                }
                Some(Ok(Target::Module(file, _))) => exports(resolver.with_passed_on(vec![file])),
                Some(Err(_)) => Vec::new(),
                None => {
                    let wildcards = probe.names().imports.iter().filter(|import| import.imports_all);
                    let files = wildcards.filter_map(|import| resolver.file(&probe, import)).collect();
                    exports(resolver.with_passed_on(files))
                }
            };
            let item = |(file, symbol)| {
                let class = match resolver.target(file, symbol) {
                    Ok(Target::Symbol(file, symbol)) => file.names()[symbol].class,
                    Ok(Target::Module(..)) => Some(Class::Namespace),
                    Err(_) => None,
                };
                let own = Completion::of(file.names(), symbol);
                Completion { class: class.unwrap_or(own.class), ..own }
            };
            members.into_iter().map(item).collect()
        })
    }
}

/// The symbol of the name that an offset touches, or of the module whose path it is in.
fn symbol_at(file: &File, offset: usize) -> Option<SymbolId> {
    let import = || file.names().imports.iter().find(|import| (import.span.start..=import.span.end).contains(&offset));
    file.names().at(offset).map(|name| name.symbol).or_else(|| Some(import()?.module))
}

/// Whether a file exports it under some name, or it is a member.
fn is_reachable(target: Target<'_>) -> bool {
    let Target::Symbol(file, symbol) = target else { return true };
    let names = file.names();
    names[symbol].is_member || names.members(None).any(|it| it == symbol || names[it].origin == Origin::Alias(symbol))
}

fn exports(files: Vec<&File>) -> Vec<(&File, SymbolId)> {
    files.into_iter().flat_map(|file| file.names().members(None).map(move |symbol| (file, symbol))).collect()
}
