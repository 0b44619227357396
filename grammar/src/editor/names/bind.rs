//! Gives each name its symbol: first the definitions, and then what has to be looked up.

use std::collections::{HashMap, HashSet};

use super::sightings::{Sighting, Sightings};
use super::{Bound, Key, Names, Occurrence, ScopeId, Symbol, SymbolId};
use crate::Node;
use crate::editor::Class;
use crate::editor::marks::{Marks, Role};

/// The order in which names get their symbols. Each role needs only those before it.
const PASSES: [&[Role]; 3] = [&[Role::Definition], &[Role::Implicit], &[Role::Reference, Role::Inherit]];

impl Names {
    pub fn new<'t>(root: Node<'t>, marks: &Marks<'_, 't>, lists: &HashSet<&str>) -> Self {
        let Sightings { scopes, scope_kinds, names: mut sightings, fixed } = Sightings::new(root, marks, lists);
        let mut names = Self { scopes, is_partial: marks.is_partial, ..Self::default() };
        for sighting in sightings.iter().filter(|sighting| sighting.name.role == Role::Inherit) {
            let further = names.home(sighting.scope, sighting.name.home.or(Some("parent")), &scope_kinds);
            if further != sighting.scope {
                names.scopes[sighting.scope.0].inherited.insert(sighting.key.clone(), further);
            }
        }
        let mut homes = Vec::new();
        for sighting in &mut sightings {
            let home = names.home(sighting.scope, sighting.name.home, &scope_kinds);
            let further = names.scopes[home.0].inherited.get(&sighting.key).copied();
            // It sets a name from further out, and defines that only if nothing else does.
            if further.is_some() && sighting.name.role == Role::Definition {
                (sighting.name.role, sighting.scope) = (Role::Implicit, home);
            }
            homes.push(further.unwrap_or(home));
        }

        let (mut bound, mut undefined) = (Vec::new(), HashMap::new());
        for roles in PASSES {
            for (sighting, &home) in sightings.iter().zip(&homes).filter(|(it, _)| roles.contains(&it.name.role)) {
                let Sighting { key, scope, span, name, .. } = sighting;
                let known = || names.look_up(key, if name.role == Role::Reference { home } else { *scope }, span.start);
                let (symbol, is_definition) = match (name.role, (name.role != Role::Definition).then(known).flatten()) {
                    (_, Some(symbol)) => (symbol, false),
                    (Role::Definition | Role::Implicit, None) => (names.define(sighting, home), true),
                    (_, None) => (*undefined.entry(key).or_insert_with(|| names.add(key, None)), false),
                };
                // Until a member is set, its name stands for the one outside, as in `x = x`.
                if let Some(outside) = names.scopes[home.0].parent.filter(|_| names.scopes[home.0].has_members)
                    && name.role == Role::Reference
                    && let Some(hidden) = names.look_up(key, outside, span.start).filter(|&hidden| hidden != symbol)
                {
                    names.symbols[hidden.0].is_fixed = true;
                }
                let is_fixed_kind = !fixed.is_empty() && fixed.contains(&(name.kind, key.1.clone()));
                names.symbols[symbol.0].is_fixed |= sighting.is_fixed || is_fixed_kind;
                bound.push(Bound {
                    occurrence: Occurrence { span: span.clone(), is_definition },
                    symbol,
                    token: sighting.token,
                });
            }
        }
        bound.sort_by_key(|bound| bound.occurrence.span.start);
        Self { bound, ..names }
    }

    /// The scope that a `local.scope` setting names, seen from another. Where there is none, it is the file.
    fn home(&self, start: ScopeId, setting: Option<&str>, kinds: &[&str]) -> ScopeId {
        let mut outwards = std::iter::successors(Some(start), |scope| self.scopes[scope.0].parent);
        let found = match setting {
            None | Some("local") => outwards.next(),
            Some("parent") => outwards.nth(1),
            Some("global") => None,
            Some(kind) => outwards.find(|scope| kinds[scope.0] == kind),
        };
        found.unwrap_or(ScopeId::FILE)
    }

    fn add(&mut self, key: &Key, home: Option<ScopeId>) -> SymbolId {
        let is_fixed = home.is_some_and(|home| self.scopes[home.0].has_members);
        self.symbols.push(Symbol { key: key.clone(), home, class: None, is_fixed });
        SymbolId(self.symbols.len() - 1)
    }

    /// The hoisted definitions of a name in one scope are one symbol. Any other hides those before it.
    fn define(&mut self, Sighting { key, name, span, colour, .. }: &Sighting, home: ScopeId) -> SymbolId {
        let from = if name.is_hoisted { 0 } else { name.value_end.unwrap_or(span.start) };
        let known = self.scopes[home.0].symbols.get(key).and_then(|all| all.get(&from)).filter(|_| name.is_hoisted);
        let symbol = known.copied().unwrap_or_else(|| self.add(key, Some(home)));
        self.scopes[home.0].symbols.entry(key.clone()).or_default().insert(from, symbol);
        let class = &mut self.symbols[symbol.0].class;
        *class = class.or(Class::of_capture(name.kind).flatten()).or(*colour);
        symbol
    }
}
