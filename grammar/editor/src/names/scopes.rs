//! The scopes of a file, and the look-up of a name in them.

use rustc_hash::FxHashMap;

use super::{KeyId, Names, SymbolId};
use crate::Span;
use crate::vocabulary::{Home, Tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);

impl ScopeId {
    pub const FILE: Self = Self(0);
}

#[derive(Debug, Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    /// What follows its `@local.scope`.
    pub kind: Tag,
    /// The places at which something typed would be inside it.
    pub reach: Span,
    pub has_members: bool,
    pub is_sealed: bool,
}

#[derive(Debug, Default)]
pub struct Scopes {
    /// In source order.
    all: Vec<Scope>,
    /// The symbols of each name, in the order of the offsets from which they are visible.
    symbols: FxHashMap<(ScopeId, KeyId), Vec<(u32, SymbolId)>>,
    /// The names that are looked up elsewhere, and where that starts.
    pub(super) inherited: FxHashMap<(ScopeId, KeyId), ScopeId>,
}

impl std::ops::Index<ScopeId> for Scopes {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.all[id.0 as usize]
    }
}

impl std::ops::IndexMut<ScopeId> for Scopes {
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.all[id.0 as usize]
    }
}

impl Scopes {
    pub(super) fn add(&mut self, scope: Scope) -> ScopeId {
        self.all.push(scope);
        ScopeId(self.all.len() as u32 - 1)
    }

    /// The scope that a `local.scope` setting names, seen from another. Where there is none, it is the file.
    pub(super) fn home(&self, start: ScopeId, home: Home) -> ScopeId {
        let mut outwards = std::iter::successors(Some(start), |&scope| self[scope].parent);
        let found = match home {
            Home::Here => outwards.next(),
            Home::Parent => outwards.nth(1),
            Home::File => None,
            Home::Nearest(kind) => outwards.find(|&scope| self[scope].kind == kind),
        };
        found.unwrap_or(ScopeId::FILE)
    }

    /// Makes a symbol visible from an offset on. It hides those before it.
    pub(super) fn define(&mut self, scope: ScopeId, key: KeyId, from: u32, symbol: SymbolId) {
        let all = self.symbols.entry((scope, key)).or_default();
        all.insert(all.partition_point(|&(other, _)| other <= from), (from, symbol));
    }

    /// The symbol that one scope has for a name at an offset.
    pub(super) fn own(&self, scope: ScopeId, key: KeyId, offset: u32) -> Option<SymbolId> {
        let all = self.symbols.get(&(scope, key))?;
        all[..all.partition_point(|&(from, _)| from <= offset)].last().map(|&(_, symbol)| symbol)
    }

    /// The symbol that a name stands for at an offset in a scope.
    pub(super) fn look_up(&self, start: ScopeId, key: KeyId, offset: u32) -> Option<SymbolId> {
        let mut here = start;
        loop {
            // The scopes inside a class see neither its members nor what it has declared.
            if !self[here].has_members || here == start {
                if let Some(&further) = self.inherited.get(&(here, key)) {
                    here = further;
                    continue;
                }
                if let Some(symbol) = self.own(here, key, offset) {
                    return Some(symbol);
                }
            }
            here = self[here].parent.filter(|_| !self[here].is_sealed)?;
        }
    }

    /// The symbols that can be used at an offset, other than one that is only just being written there.
    pub fn visible(&self, names: &Names, offset: usize) -> impl Iterator<Item = SymbolId> {
        let start = ScopeId(self.all.iter().rposition(|scope| scope.reach.contains(&offset)).unwrap_or(0) as u32);
        let is_alone = |symbol| names.bound_to(move |other| other == symbol).count() == 1;
        let written = names.at(offset).filter(|here| here.is_definition && is_alone(here.symbol)).map(|it| it.symbol);
        names.symbols().filter(move |&symbol| {
            names[symbol].home.is_some()
                && written != Some(symbol)
                && self.look_up(start, names[symbol].key, offset as u32) == Some(symbol)
        })
    }
}
