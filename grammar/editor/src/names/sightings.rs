//! One walk that finds the scopes of a tree, and the scope that each name stands in.

use felys_peg::{Element, Event, Node, NodeId, Token};
use rustc_hash::FxHashMap;

use super::scopes::Scope;
use super::{Key, KeyId, Names, ScopeId, Scopes};
use crate::classes::{unquoted, words};
use crate::marks::{Mark, Marks, Name};
use crate::vocabulary::{Meaning, Role, Tag};
use crate::{Class, Language, Span};

/// A name that has yet to be looked up.
pub struct Sighting<'q> {
    pub start: u32,
    pub end: u32,
    pub key: KeyId,
    /// `None` for a word inside a fixed text.
    pub name: Option<Name<'q>>,
    pub role: Role,
    pub scope: ScopeId,
    pub colour: Option<Class>,
    pub is_fixed: bool,
}

/// A file's names while they are being bound.
#[derive(Default)]
pub struct Sightings<'q, 't> {
    /// In source order.
    pub all: Vec<Sighting<'q>>,
    pub scopes: Scopes,
    /// The scope that each `@local.body` opens.
    pub bodies: FxHashMap<NodeId, ScopeId>,
    pub names: Names,
    keys: FxHashMap<Key<'t>, KeyId>,
}

impl<'q, 't> Sightings<'q, 't> {
    pub fn new(language: &Language, root: Node<'t>, marks: &Marks<'q>) -> Self {
        let mut found = Self::default();
        found.scopes.add(Scope::default());
        found.bodies.extend(marks.links.iter().filter_map(|link| Some((link.body?, ScopeId::FILE))));
        // The scope inside each open node, and the scopes that reach on to the next token.
        let (mut open, mut unclosed, mut last) = (vec![ScopeId::FILE], Vec::<ScopeId>::new(), None::<Token>);
        let is_blank = |token: Token| token.text().trim().is_empty();
        for event in root.walk() {
            let around = open[open.len() - 1];
            match event {
                // The file is a scope already.
                Event::Enter(node) if node == root => open.push(around),
                Event::Enter(node) => open.push(found.enter(node, marks.of(Element::Node(node)), around)),
                Event::Token(token) => {
                    found.token(token, marks.of(Element::Token(token)), around);
                    if !token.is_trivia() && !token.parent().is_error() {
                        last = Some(token);
                        if !unclosed.is_empty() && !is_blank(token) {
                            unclosed.drain(..).for_each(|scope| found.scopes[scope].reach.end = token.span().start + 1);
                        }
                    }
                }
                Event::Leave(node) => {
                    open.pop();
                    let is_scope = marks.of(Element::Node(node)).scope.is_some();
                    if is_scope && (last.is_some_and(is_blank) || language.is_list(node.kind_id())) {
                        found.scopes[around].reach.end = usize::MAX;
                        unclosed.push(around);
                    }
                }
            }
        }
        found
    }

    pub fn key(&mut self, key: Key<'t>) -> KeyId {
        *self.keys.entry(key).or_insert_with(|| {
            self.names.keys.push((key.0.into(), key.1));
            KeyId(self.names.keys.len() as u32 - 1)
        })
    }

    fn placed(&self, mark: &Mark, around: ScopeId) -> ScopeId {
        if mark.is_outside { self.scopes[around].parent.unwrap_or(around) } else { around }
    }

    /// Returns the scope inside the node.
    fn enter(&mut self, node: Node<'_>, mark: &Mark<'q>, around: ScopeId) -> ScopeId {
        let parent = self.placed(mark, around);
        let Some(rule) = mark.scope else { return parent };
        let (kind, has_members, is_sealed) = (rule.kind, rule.has_members, rule.is_sealed);
        let scope = self.scopes.add(Scope { parent: Some(parent), kind, reach: node.span(), has_members, is_sealed });
        self.bodies.entry(node.id()).and_modify(|body| *body = scope);
        scope
    }

    fn token(&mut self, token: Token<'t>, mark: &Mark<'q>, around: ScopeId) {
        if mark.name.is_none() && !mark.is_fixed && mark.pinned.is_none() {
            return;
        }
        let (text, scope) = (token.parent().tree().text(), self.placed(mark, around));
        let is_fixed = mark.is_fixed;
        if let Some(kind) = mark.pinned {
            let is_quoted = unquoted(text, token.span()) != token.span();
            let inside = words(text, token.span()).filter(|_| is_quoted);
            inside.chain([token.span()]).for_each(|word| self.pin(kind, text, word));
        }
        match mark.name {
            Some(name) => {
                // What is imported or exported may be written as a string.
                let is_plain = matches!(name.rule.meaning, Meaning::Name(_));
                let span = if is_plain { token.span() } else { unquoted(text, token.span()) };
                let (role, kinds) = (name.rule.role(), &mut self.names.token_kinds);
                if is_plain && role != Role::Member && !kinds.contains(&token.kind_id()) {
                    kinds.push(token.kind_id());
                }
                let colour = mark.colours[1].and_then(|rule| rule.colour()?);
                let is_fixed = is_fixed || !is_plain && token.is_literal();
                let key = self.key((&text[span.clone()], name.rule.namespace));
                let (start, end) = (span.start as u32, span.end as u32);
                self.all.push(Sighting { start, end, key, name: Some(name), role, scope, colour, is_fixed });
            }
            None if is_fixed => {
                for word in words(text, token.span()) {
                    // It may be a member of a module, as in `f"{m.a}"`.
                    if text[..word.start].ends_with('.') {
                        self.pin(Tag::EXPORT, text, word.clone());
                    }
                    let (start, end, key) = (word.start as u32, word.end as u32, self.key((&text[word], Tag::NONE)));
                    let role = Role::Reference;
                    self.all.push(Sighting { start, end, key, name: None, role, scope, colour: None, is_fixed });
                }
            }
            None => {}
        }
    }

    fn pin(&mut self, kind: Tag, text: &str, word: Span) {
        if self.names.pin(kind, &text[word.clone()]).is_none() {
            self.names.pins.entry(text[word.clone()].into()).or_default().push((kind, word.start));
        }
    }
}
