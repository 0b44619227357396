//! Gives a symbol to each name that is in a scope: first the definitions, and then what has to be looked up.

use felys_peg::Node;
use rustc_hash::FxHashMap;

use super::links::Linker;
use super::sightings::{Sighting, Sightings};
use super::{KeyId, Names, Origin, ScopeId, Scopes, Symbol, SymbolId};
use crate::Language;
use crate::marks::Marks;
use crate::vocabulary::{Home, Role, Tag};

/// The order in which names get their symbols. Each role needs only those before it.
const PASSES: [&[Role]; 3] = [&[Role::Definition], &[Role::Implicit], &[Role::Reference, Role::Inherit]];

impl Names {
    pub fn new<'t>(language: &Language, root: Node<'t>, marks: &Marks<'t>) -> (Self, Scopes) {
        let mut sightings = Sightings::new(language, root, marks);
        sightings.names.is_partial = marks.is_partial;
        let symbols = sightings.bind();
        Linker::new(sightings, symbols).link(root.text(), marks)
    }

    pub(super) fn add(&mut self, key: KeyId, origin: Origin) -> SymbolId {
        self.symbols.push(Symbol {
            key,
            origin,
            home: None,
            class: None,
            kind: Tag::NONE,
            definition: None,
            escape: None,
            is_fixed: false,
            is_implicit: false,
            is_member: false,
        });
        SymbolId(self.symbols.len() as u32 - 1)
    }
}

impl Sightings<'_, '_> {
    /// The symbol of each sighting that is in a scope. Afterwards, the role of all that define is `Definition`.
    fn bind(&mut self) -> Vec<Option<SymbolId>> {
        let homes = self.homes();
        let Self { all, scopes, names, .. } = self;
        let (mut symbols, mut undefined) = (vec![None; all.len()], FxHashMap::default());
        // Where each of the file's own names first has a value.
        let mut ready = FxHashMap::default();
        for roles in PASSES {
            for (index, sighting) in all.iter_mut().enumerate().filter(|(_, it)| roles.contains(&it.role)) {
                let (key, role, start, home) = (sighting.key, sighting.role, sighting.start, homes[index]);
                let known = match role {
                    Role::Definition => None,
                    Role::Reference => scopes.look_up(home, key, start),
                    _ => scopes.look_up(sighting.scope, key, start),
                };
                let symbol = known.unwrap_or_else(|| match role {
                    Role::Definition | Role::Implicit => define(names, scopes, sighting, home),
                    _ => *undefined.entry(key).or_insert_with(|| names.add(key, Origin::Undefined)),
                });
                // Until a member is set, its name stands for the one outside, as in `x = x`.
                if let Some(outside) = scopes[home].parent.filter(|_| scopes[home].has_members)
                    && role == Role::Reference
                    && let Some(hidden) = scopes.look_up(outside, key, start).filter(|&hidden| hidden != symbol)
                {
                    names[hidden].is_fixed = true;
                }
                if let Some(name) = sighting.name.filter(|_| home == ScopeId::FILE) {
                    if sighting.role == Role::Definition {
                        ready.entry(symbol).or_insert(name.partner.1.max(start));
                    } else if name.rule.is_dynamic && ready.get(&symbol).is_some_and(|&ready| start < ready) {
                        // It is still the built-in one, as in Python's `open = wrap(open)`.
                        names[symbol].is_fixed = true;
                    }
                }
                let kind = sighting.name.map(|name| name.rule.kind).filter(|&kind| kind != Tag::NONE);
                let is_pinned = kind.is_some_and(|kind| names.pin(kind, names.text(symbol)).is_some());
                names[symbol].is_fixed |= is_pinned;
                symbols[index] = Some(symbol);
            }
        }
        symbols
    }

    /// The scope that each sighting defines its name in, or starts to look it up in.
    fn homes(&mut self) -> Vec<ScopeId> {
        let Self { all, scopes, .. } = self;
        let setting = |sighting: &Sighting| sighting.name.and_then(|name| name.rule.home);
        for sighting in all.iter().filter(|sighting| sighting.role == Role::Inherit) {
            let further = scopes.home(sighting.scope, setting(sighting).unwrap_or(Home::Parent));
            if further != sighting.scope {
                scopes.inherited.insert((sighting.scope, sighting.key), further);
            }
        }
        let home = |sighting: &mut Sighting| {
            let home = scopes.home(sighting.scope, setting(sighting).unwrap_or(Home::Here));
            let further = scopes.inherited.get(&(home, sighting.key)).copied();
            // It sets a name from further out, and defines that only if nothing else does.
            if further.is_some() && sighting.role == Role::Definition {
                (sighting.role, sighting.scope) = (Role::Implicit, home);
            }
            further.unwrap_or(home)
        };
        all.iter_mut().map(home).collect()
    }
}

/// The hoisted definitions of a name in one scope are one symbol. Any other hides those before it.
fn define(names: &mut Names, scopes: &mut Scopes, sighting: &mut Sighting, home: ScopeId) -> SymbolId {
    let is_hoisted = sighting.name.is_some_and(|name| name.rule.is_hoisted);
    let value_end = sighting.name.map(|name| name.partner.1).filter(|&end| end > 0);
    let from = if is_hoisted { 0 } else { value_end.unwrap_or(sighting.start) };
    let id = scopes.own(home, sighting.key, 0).filter(|_| is_hoisted).unwrap_or_else(|| {
        let id = names.add(sighting.key, Origin::Here);
        scopes.define(home, sighting.key, from, id);
        let symbol = &mut names[id];
        symbol.kind = sighting.name.map_or(Tag::NONE, |name| name.rule.kind);
        (symbol.home, symbol.is_fixed) = (Some(home), scopes[home].has_members);
        symbol.is_implicit = sighting.role == Role::Implicit;
        id
    });
    let class = &mut names[id].class;
    *class = class.or(sighting.name.and_then(|name| name.rule.class)).or(sighting.colour);
    sighting.role = Role::Definition;
    id
}
