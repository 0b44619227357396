//! One walk that finds the scopes of a tree, and the scope that each name stands in.

use std::collections::HashSet;

use felys_lexer::Kind;

use super::{Key, Scope, ScopeId};
use crate::editor::marks::{Mark, Marks, Name, Role};
use crate::editor::{Class, Span};
use crate::{Element, Event, Node, Token};

/// A name that has yet to be looked up.
pub struct Sighting<'q> {
    pub span: Span,
    pub key: Key,
    pub name: Name<'q>,
    /// `None` for a word inside a fixed text.
    pub token: Option<Kind>,
    pub scope: ScopeId,
    pub colour: Option<Class>,
    pub is_fixed: bool,
}

#[derive(Default)]
pub struct Sightings<'q> {
    pub scopes: Vec<Scope>,
    /// What follows each scope's `@local.scope`.
    pub scope_kinds: Vec<&'q str>,
    pub names: Vec<Sighting<'q>>,
    /// The kinds of definition, each with a name, that are fixed wherever they are.
    pub fixed: HashSet<(&'q str, String)>,
}

impl<'q> Sightings<'q> {
    /// `lists` are the kinds of node that have no closing token.
    pub fn new<'t>(root: Node<'t>, marks: &Marks<'q, 't>, lists: &HashSet<&str>) -> Self {
        let mut found = Self { scopes: vec![Scope::default()], scope_kinds: vec![""], ..Self::default() };
        // The scope inside each open node, and the scopes that reach on to the next token.
        let (mut open, mut unclosed, mut last_was_empty) = (vec![ScopeId::FILE], Vec::<ScopeId>::new(), false);
        for event in root.walk() {
            let around = open[open.len() - 1];
            match event {
                Event::Enter(node) => {
                    let mark = marks.of(Element::Node(node));
                    let here = found.placed(&mark, around);
                    // The file is a scope already.
                    open.push(if node == root { here } else { found.open(&mark, here, node.span()) });
                }
                Event::Token(token) => {
                    let mark = marks.of(Element::Token(token));
                    found.token(token, &mark, found.placed(&mark, around));
                    if !token.is_trivia() && !token.parent().is_error() {
                        last_was_empty = token.text().trim().is_empty();
                        let closed = unclosed.extract_if(.., |_| !last_was_empty);
                        closed.for_each(|scope| found.scopes[scope.0].reach.end = token.span().start + 1);
                    }
                }
                Event::Leave(node) => {
                    open.pop();
                    if marks.of(Element::Node(node)).scope.is_some() && (last_was_empty || lists.contains(node.kind()))
                    {
                        found.scopes[around.0].reach.end = usize::MAX;
                        unclosed.push(around);
                    }
                }
            }
        }
        found
    }

    fn placed(&self, mark: &Mark, around: ScopeId) -> ScopeId {
        self.scopes[around.0].parent.filter(|_| mark.is_outside).unwrap_or(around)
    }

    fn open(&mut self, mark: &Mark<'q>, parent: ScopeId, reach: Span) -> ScopeId {
        let Some(opening) = mark.scope else { return parent };
        let (has_members, is_sealed) = (opening.has_members, opening.is_sealed);
        self.scopes.push(Scope { parent: Some(parent), reach, has_members, is_sealed, ..Scope::default() });
        self.scope_kinds.push(opening.kind);
        ScopeId(self.scopes.len() - 1)
    }

    fn token(&mut self, token: Token<'_>, mark: &Mark<'q>, scope: ScopeId) {
        let (text, is_fixed, colour) = (token.text(), mark.fixed == Some(""), mark.colour.flatten());
        let sighting = |start: usize, word: &str, name: Name<'q>, token| {
            let key = (name.namespace.to_owned(), word.to_owned());
            Sighting { span: start..start + word.len(), key, name, token, scope, colour, is_fixed }
        };
        self.fixed.extend(mark.fixed.filter(|kind| !kind.is_empty()).map(|kind| (kind, text.to_owned())));
        match mark.name {
            _ if text.is_empty() => {}
            Some(name) => self.names.push(sighting(token.span().start, text, name, Some(token.kind_id()))),
            None if is_fixed => {
                let name = Name {
                    role: Role::Reference,
                    kind: "",
                    namespace: "",
                    home: None,
                    is_hoisted: false,
                    value_end: None,
                };
                let words =
                    text.split(|part: char| !part.is_alphanumeric() && part != '_').filter(|word| !word.is_empty());
                let start = |word: &str| token.span().start + (word.as_ptr().addr() - text.as_ptr().addr());
                self.names.extend(words.map(|word| sighting(start(word), word, name, None)));
            }
            None => {}
        }
    }
}
