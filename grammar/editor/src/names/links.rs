//! Gives symbols to a file's imports, members and exports, and ties its definitions to them.

use rustc_hash::FxHashMap;

use super::sightings::Sightings;
use super::{Bound, Import, KeyId, Names, Origin, PathForm, ScopeId, Scopes, SymbolId};
use crate::Span;
use crate::classes::unquoted;
use crate::marks::{Link, Marks};
use crate::vocabulary::{Role, Tag};

pub struct Linker<'q, 't> {
    found: Sightings<'q, 't>,
    /// For each sighting, its symbol so far.
    symbols: Vec<Option<SymbolId>>,
    /// For each sighting, whether it is only an owner or an export, and so does not let its symbol escape.
    is_contained: Vec<bool>,
    modules: FxHashMap<(KeyId, PathForm), SymbolId>,
    members: FxHashMap<(Option<SymbolId>, KeyId), SymbolId>,
    /// The definitions that imports make: the sighting, and its origin.
    imported: FxHashMap<SymbolId, Vec<(usize, Origin)>>,
}

impl<'q: 't, 't> Linker<'q, 't> {
    pub fn new(found: Sightings<'q, 't>, symbols: Vec<Option<SymbolId>>) -> Self {
        let (modules, members, imported) = Default::default();
        Self { is_contained: vec![false; symbols.len()], found, symbols, modules, members, imported }
    }

    pub fn link(mut self, text: &'t str, marks: &Marks<'q>) -> (Names, Scopes) {
        self.bodies(&marks.links);
        let sources = Vec::from_iter(marks.links.iter().map(|link| self.import(text, link, &marks.external)));
        self.tie_imports();
        self.look_members_up();
        marks.links.iter().zip(sources).for_each(|(link, source)| self.export(link, source));
        self.finish()
    }

    /// The sighting that is all of a span, or all of it but its quotes.
    fn sighting(&self, span: &Span) -> Option<usize> {
        let index = self.found.all.partition_point(|sighting| (sighting.start as usize) < span.start);
        let sighting = self.found.all.get(index).filter(|sighting| sighting.name.is_some())?;
        let margin = sighting.start as usize - span.start;
        (margin <= 1 && sighting.end as usize + margin == span.end).then_some(index)
    }

    fn member(&mut self, owner: Option<SymbolId>, key: KeyId) -> SymbolId {
        *self.members.entry((owner, key)).or_insert_with(|| self.found.names.add(key, Origin::Member(owner)))
    }

    fn bodies(&mut self, links: &[Link]) {
        let owner = |link: &Link| {
            let scope = self.found.bodies[&link.body?];
            Some((scope, self.symbols[self.sighting(link.definition.as_ref()?)?]?)).filter(|_| scope != ScopeId::FILE)
        };
        let owners: FxHashMap<ScopeId, SymbolId> = links.iter().filter_map(owner).collect();
        let names = &mut self.found.names;
        for symbol in names.symbols() {
            if let Some(&owner) = names[symbol].home.and_then(|home| owners.get(&home)) {
                names[symbol].is_member = true;
                names.members.push((Some(owner), symbol));
                self.members.insert((Some(owner), names[symbol].key), symbol);
            }
        }
    }

    /// Returns the symbol of what is imported: a module, or a member of one.
    fn import(&mut self, text: &'t str, link: &Link<'q>, external: &[usize]) -> Option<SymbolId> {
        let (span, rule) = link.import.clone()?;
        let path = &text[unquoted(text, span.clone())];
        let form = match external.binary_search(&span.start) {
            Ok(_) => PathForm::External,
            Err(_) if path.len() < span.len() || path.contains('/') => PathForm::Relative,
            Err(_) => PathForm::Dotted,
        };
        let (key, names) = (self.found.key((path, Tag::NONE)), &mut self.found.names);
        let origin = Origin::Module(names.imports.len() as u32);
        let module = *self.modules.entry((key, form)).or_insert_with(|| names.add(key, origin));
        let Link { imports_all, exports_all, .. } = *link;
        if rule.is_dynamic && !imports_all && !exports_all {
            names[module].escape = Some(span.start as u32);
        }
        let (path, is_dynamic) = (path.into(), rule.is_dynamic);
        names.imports.push(Import { span: span.clone(), path, form, module, imports_all, exports_all, is_dynamic });

        let asked = link.import_name.as_ref().and_then(|name| self.sighting(name));
        let key = match asked {
            Some(index) => Some(self.found.all[index].key),
            None if link.import_name.is_some() => return None,
            None => rule.import_name.as_deref().map(|name| self.found.key((name, rule.namespace))),
        };
        let source = key.map_or(module, |key| self.member(Some(module), key));
        if let Some(index) = asked {
            self.symbols[index].get_or_insert(source);
        }
        if let Some(index) = link.definition.as_ref().and_then(|name| self.sighting(name))
            && let Some(local) = self.symbols[index]
        {
            let origin = if asked == Some(index) { Origin::Same(source) } else { Origin::Alias(source) };
            self.imported.entry(local).or_default().push((index, origin));
            // In `import a`, the name is also the path.
            self.found.names[local].is_fixed |= span.contains(&(self.found.all[index].start as usize));
        }
        Some(source)
    }

    /// A name with several definitions stands for its first import. If they differ, it may stand for any of them, and
    /// so none can be renamed through it.
    fn tie_imports(&mut self) {
        let Sightings { all, names, .. } = &mut self.found;
        for (index, sighting) in all.iter().enumerate().filter(|(_, it)| it.role >= Role::Implicit) {
            let Some((local, imports)) = self.symbols[index].and_then(|it| self.imported.get_key_value(&it)) else {
                continue;
            };
            names[*local].origin = imports[0].1;
            if sighting.role == Role::Inherit || imports.contains(&(index, imports[0].1)) {
                continue;
            }
            for &(_, origin) in imports {
                let (Origin::Same(source) | Origin::Alias(source)) = origin else { continue };
                names[source].escape.get_or_insert(sighting.start);
                if origin == Origin::Same(source) {
                    (names[source].is_fixed, names[*local].is_fixed) = (true, true);
                }
            }
        }
    }

    /// In source order, so that `a.b` has its symbol before `a.b.c` needs it.
    fn look_members_up(&mut self) {
        for index in 0..self.symbols.len() {
            let all = &self.found.all;
            let Some(name) = all[index].name.filter(|_| all[index].role == Role::Member) else { continue };
            let (start, end) = name.partner;
            let owner = all.binary_search_by_key(&end, |sighting| sighting.end).ok();
            let owner = owner.filter(|&owner| all[owner].start == start || all[owner].role == Role::Member);
            owner.into_iter().for_each(|owner| self.is_contained[owner] = true);
            self.symbols[index] = Some(self.member(owner.and_then(|owner| self.symbols[owner]), all[index].key));
        }
    }

    fn export(&mut self, link: &Link, source: Option<SymbolId>) {
        let named = link.export.as_ref().and_then(|span| self.sighting(span));
        let owner = link.owner.as_ref().and_then(|span| self.sighting(span));
        named.into_iter().chain(owner).for_each(|index| self.is_contained[index] = true);
        let named = named.and_then(|index| self.symbols[index]);
        let alias = link.export_name.as_ref().and_then(|span| self.sighting(span));
        let Sightings { all, names, .. } = &mut self.found;
        match (alias.filter(|&index| self.symbols[index].is_none()), named, &link.export) {
            (Some(index), ..) => {
                let symbol = names.add(all[index].key, named.or(source).map_or(Origin::Here, Origin::Alias));
                (self.symbols[index], all[index].role) = (Some(symbol), Role::Definition);
                names.members.push((None, symbol));
            }
            (None, Some(symbol), _) => names.members.push((None, symbol)),
            (None, None, Some(span)) => {
                let [first, end] = [span.start, span.end].map(|at| all.partition_point(|it| (it.start as usize) < at));
                let defined = (first..end).filter(|&index| all[index].role == Role::Definition);
                for symbol in defined.filter_map(|index| self.symbols[index]) {
                    let is_global = names[symbol].home == Some(ScopeId::FILE);
                    names.members.extend(is_global.then_some((None, symbol)));
                }
            }
            (None, None, None) => {}
        }
    }

    fn finish(mut self) -> (Names, Scopes) {
        self.found.names.bound.reserve_exact(self.symbols.len());
        for (index, sighting) in std::mem::take(&mut self.found.all).into_iter().enumerate() {
            let id = self.symbols[index].unwrap_or_else(|| self.member(None, sighting.key));
            let (is_definition, is_hidden) = (sighting.role == Role::Definition, sighting.name.is_none());
            let symbol = &mut self.found.names[id];
            symbol.is_fixed |= sighting.is_fixed;
            if is_definition {
                symbol.definition.get_or_insert(index as u32);
            } else if sighting.role <= Role::Member && !is_hidden && !self.is_contained[index] {
                symbol.escape.get_or_insert(sighting.start);
            }
            let (start, end) = (sighting.start, sighting.end);
            self.found.names.bound.push(Bound { start, end, symbol: id, is_definition, is_hidden });
        }
        let Sightings { mut names, scopes, .. } = self.found;
        // Of several members with one name, the last counts.
        let mut members = std::mem::take(&mut names.members);
        members.reverse();
        members.sort_by_key(|&(owner, member)| (owner, names.key(member)));
        members.dedup_by_key(|&mut (owner, member)| (owner, names[member].key));
        names.members = members;
        names.symbols.shrink_to_fit();
        (names, scopes)
    }
}
