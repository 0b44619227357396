//! Which names in a file stand for the same thing, and which of them come from other files or go to them.
//!
//! `sightings` finds the scopes and the names that the query has marked. `bind` gives a symbol to each name that is in
//! a scope, and `links` to the imports, members and exports. Nothing here reads another file.

mod bind;
mod links;
mod rename;
mod scopes;
mod sightings;

use felys_peg::Kind;
pub use rename::*;
use rustc_hash::FxHashMap;
pub use scopes::{ScopeId, Scopes};

use crate::vocabulary::Tag;
use crate::{Class, Span};

/// A place where a name is defined or used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// Its bytes.
    pub span: Span,
    /// Whether it defines the name.
    pub is_definition: bool,
}

/// Symbols are numbered as they are found, so two texts that bind alike have the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(u32);

/// The index of a [`Key`] among those of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KeyId(u32);

/// A name, and the namespace that it is in.
pub type Key<'a> = (&'a str, Tag);

/// One thing that names stand for. A name that the file does not define has one too.
#[derive(Debug)]
pub struct Symbol {
    key: KeyId,
    pub origin: Origin,
    pub home: Option<ScopeId>,
    pub class: Option<Class>,
    /// What follows `@local.definition` in its first definition.
    pub kind: Tag,
    /// The index of its first definition among the occurrences.
    definition: Option<u32>,
    /// Where it is first used as a value: other than to look a member up in it, or to export it.
    pub escape: Option<u32>,
    /// Whether something that is not among its occurrences may depend on its name.
    pub is_fixed: bool,
    /// Whether it is defined only by being set.
    pub is_implicit: bool,
    /// Whether it is in the body of another definition.
    pub is_member: bool,
}

/// Where to go on to find what a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Here,
    /// No scope has it. An import of all names may.
    Undefined,
    /// It is the file of the import with this index.
    Module(u32),
    /// It is looked up in another symbol, or with `None` in something that has no name. An imported name is a member
    /// of its module.
    Member(Option<SymbolId>),
    /// It is another symbol and must be spelled alike, as after `import { f }`.
    Same(SymbolId),
    /// It is another name for a symbol, as `g` is after `import { f as g }`.
    Alias(SymbolId),
}

/// An occurrence, and its symbol.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    start: u32,
    end: u32,
    pub symbol: SymbolId,
    pub is_definition: bool,
    /// Whether it is only a word inside a fixed text, which is shown to nobody.
    is_hidden: bool,
}

#[derive(Debug)]
pub struct Import {
    /// The bytes of its path.
    pub span: Span,
    /// Without quotes.
    pub path: Box<str>,
    pub form: PathForm,
    /// The symbol that stands for its file.
    pub module: SymbolId,
    pub imports_all: bool,
    pub exports_all: bool,
    /// Whether the names that it takes are decided only when the program runs.
    pub is_dynamic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathForm {
    /// As in `"../a/b"`.
    Relative,
    /// As in `a.b` or `a::b`.
    Dotted,
    /// It leads to no file that can be found.
    External,
}

#[derive(Debug, Default)]
pub struct Names {
    keys: Vec<(Box<str>, Tag)>,
    symbols: Vec<Symbol>,
    /// In source order.
    pub bound: Vec<Bound>,
    pub imports: Vec<Import>,
    /// Owners and their members, ordered by owner and key. The members of `None` are the file's exports.
    members: Vec<(Option<SymbolId>, SymbolId)>,
    /// What `@local.fixed.KIND` has fixed: each name with the kinds, and where that is written.
    pins: FxHashMap<Box<str>, Vec<(Tag, usize)>>,
    /// The kinds of token that the names in scopes are.
    pub token_kinds: Vec<Kind>,
    /// Whether the query had too many matches to look at them all.
    pub is_partial: bool,
}

impl Bound {
    pub fn span(&self) -> Span {
        self.start as usize..self.end as usize
    }

    pub fn occurrence(&self) -> Occurrence {
        Occurrence { span: self.span(), is_definition: self.is_definition }
    }
}

impl std::ops::Index<SymbolId> for Names {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl std::ops::IndexMut<SymbolId> for Names {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }
}

impl Names {
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len() as u32).map(SymbolId)
    }

    pub fn key(&self, symbol: SymbolId) -> Key<'_> {
        let (text, namespace) = &self.keys[self[symbol].key.0 as usize];
        (text, *namespace)
    }

    pub fn text(&self, symbol: SymbolId) -> &str {
        self.key(symbol).0
    }

    /// The name that an offset touches.
    pub fn at(&self, offset: usize) -> Option<&Bound> {
        let last = self.bound[..self.bound.partition_point(|bound| bound.span().start <= offset)].last()?;
        (offset <= last.span().end && !last.is_hidden).then_some(last)
    }

    /// The occurrences of the symbols that are wanted, in order.
    pub fn bound_to(&self, is_wanted: impl Fn(SymbolId) -> bool) -> impl Iterator<Item = &Bound> {
        self.bound.iter().filter(move |bound| !bound.is_hidden && is_wanted(bound.symbol))
    }

    /// Where a symbol is first written, if anywhere.
    pub fn first_offset(&self, symbol: SymbolId) -> Option<usize> {
        let is_it = |bound: &&Bound| bound.symbol == symbol || self[bound.symbol].origin == Origin::Same(symbol);
        self.bound.iter().find(is_it).map(|bound| bound.span().start)
    }

    pub fn definition(&self, symbol: SymbolId) -> Option<Span> {
        Some(self.bound[self[symbol].definition? as usize].span())
    }

    pub fn occurrences(&self, offset: usize) -> Vec<Occurrence> {
        let Some(here) = self.at(offset) else { return Vec::new() };
        // The members of things that have no name share a symbol, and may have nothing else in common.
        if self[here.symbol].origin == Origin::Member(None) {
            return vec![here.occurrence()];
        }
        self.bound_to(|symbol| symbol == here.symbol).map(Bound::occurrence).collect()
    }

    /// The members of a definition, or with `None` the file's exports.
    pub fn members(&self, owner: Option<SymbolId>) -> impl Iterator<Item = SymbolId> {
        let first = self.members.partition_point(|&(other, _)| other < owner);
        self.members[first..].iter().take_while(move |&&(other, _)| other == owner).map(|&(_, member)| member)
    }

    pub fn member(&self, owner: Option<SymbolId>, key: Key<'_>) -> Option<SymbolId> {
        let found = self.members.binary_search_by_key(&(owner, key), |&(owner, member)| (owner, self.key(member)));
        found.ok().map(|index| self.members[index].1)
    }

    /// Whether the file exports it under its own name.
    pub fn is_exported(&self, symbol: SymbolId) -> bool {
        self.member(None, self.key(symbol)) == Some(symbol)
    }

    /// Whether other files may reach it: it is exported, or a member of something that may be.
    pub fn is_shared(&self, symbol: SymbolId) -> bool {
        self.is_exported(symbol) || self[symbol].is_member && self.members(None).next().is_some()
    }

    /// Where the file fixes the definitions of this kind and name.
    pub fn pin(&self, kind: Tag, name: &str) -> Option<usize> {
        self.pins.get(name)?.iter().find(|(pinned, _)| *pinned == kind).map(|&(_, offset)| offset)
    }
}
