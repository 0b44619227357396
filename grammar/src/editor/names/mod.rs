//! Which names in a file stand for the same thing.
//!
//! `sightings` finds the scopes and the names that the query has marked, and `bind` gives each name its symbol.

mod bind;
mod rename;
mod sightings;

use std::collections::{BTreeMap, HashMap};

use felys_lexer::Kind;
pub use rename::{Refusal, check_rename, renamed};

use super::{Class, Span};

/// A place where a name is defined or used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// Its bytes.
    pub span: Span,
    /// Whether it defines the name.
    pub is_definition: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct SymbolId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct ScopeId(usize);

impl ScopeId {
    const FILE: Self = Self(0);
}

/// A namespace and a name in it.
type Key = (String, String);

/// One thing that names stand for. A name that the file does not define has one too.
#[derive(Debug)]
struct Symbol {
    key: Key,
    home: Option<ScopeId>,
    class: Option<Class>,
    /// Whether something that is not among its occurrences may depend on its name.
    is_fixed: bool,
}

#[derive(Debug, Default)]
struct Scope {
    parent: Option<ScopeId>,
    /// The places at which something typed would be inside it.
    reach: Span,
    has_members: bool,
    is_sealed: bool,
    /// The symbols of each name, by the offset from which they are visible.
    symbols: HashMap<Key, BTreeMap<usize, SymbolId>>,
    /// The names that are looked up elsewhere, and where that starts.
    inherited: HashMap<Key, ScopeId>,
}

#[derive(Debug)]
struct Bound {
    occurrence: Occurrence,
    symbol: SymbolId,
    /// The kind of its token. A word inside a fixed text has none, and is shown to nobody.
    token: Option<Kind>,
}

#[derive(Debug, Default)]
pub struct Names {
    /// In source order.
    scopes: Vec<Scope>,
    symbols: Vec<Symbol>,
    /// In source order.
    bound: Vec<Bound>,
    is_partial: bool,
}

impl Names {
    /// The name that an offset touches.
    fn at(&self, offset: usize) -> Option<&Bound> {
        let last = self.bound[..self.bound.partition_point(|bound| bound.occurrence.span.start <= offset)].last()?;
        (offset <= last.occurrence.span.end && last.token.is_some()).then_some(last)
    }

    fn bound_to(&self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        self.bound
            .iter()
            .filter(move |bound| bound.symbol == symbol && bound.token.is_some())
            .map(|bound| &bound.occurrence)
    }

    pub fn occurrences(&self, offset: usize) -> Vec<Occurrence> {
        self.at(offset).into_iter().flat_map(|here| self.bound_to(here.symbol)).cloned().collect()
    }

    pub fn is_name(&self, span: &Span) -> bool {
        self.at(span.start).is_some_and(|bound| bound.occurrence.span == *span)
    }

    /// The class that a token has from its definition.
    pub fn class(&self, span: &Span) -> Option<Class> {
        self.symbols[self.at(span.start).filter(|bound| bound.occurrence.span == *span)?.symbol.0].class
    }

    /// Whether names are tokens of this kind.
    pub fn are_of(&self, kind: Kind) -> bool {
        self.bound.iter().any(|bound| bound.token == Some(kind))
    }

    /// The symbol that a name stands for at an offset in a scope.
    fn look_up(&self, key: &Key, start: ScopeId, offset: usize) -> Option<SymbolId> {
        let mut here = start;
        loop {
            let scope = &self.scopes[here.0];
            // The scopes inside a class see neither its members nor what it has declared.
            if !scope.has_members || here == start {
                if let Some(&further) = scope.inherited.get(key) {
                    here = further;
                    continue;
                }
                if let Some((_, &symbol)) = scope.symbols.get(key).and_then(|all| all.range(..=offset).next_back()) {
                    return Some(symbol);
                }
            }
            here = scope.parent.filter(|_| !scope.is_sealed)?;
        }
    }

    /// The names that can be used at an offset, other than one that is only just being written there.
    pub fn visible(&self, offset: usize) -> impl Iterator<Item = (&str, Class)> {
        let start = ScopeId(self.scopes.iter().rposition(|scope| scope.reach.contains(&offset)).unwrap_or(0));
        let written =
            self.at(offset).filter(|here| here.occurrence.is_definition && self.bound_to(here.symbol).count() == 1);
        let symbols = self.symbols.iter().zip((0..).map(SymbolId)).filter(move |&(symbol, id)| {
            written.is_none_or(|here| here.symbol != id) && self.look_up(&symbol.key, start, offset) == Some(id)
        });
        symbols.map(|(symbol, _)| (&*symbol.key.1, symbol.class.unwrap_or(Class::Variable)))
    }
}
