//! Colours. Where the query is silent, the lexer says what a token is, and the tree what part a name plays.

use felys_peg::{Element, Event, Schema, Token, Tree};
use rustc_hash::FxHashSet;

use crate::marks::Marks;
use crate::names::Names;
use crate::vocabulary::Rule;
use crate::{Class, Span};

/// The words that give a name's part away when its field, or the kind of node that it names, has them.
const ROLES: &[(Class, &[&str])] = &[
    (Class::Parameter, &["parameter", "param"]),
    (Class::Type, &["type", "class", "struct", "enum", "interface", "trait", "record"]),
    (Class::Function, &["function", "func", "fn", "method", "procedure", "callee"]),
    (Class::Property, &["property", "key", "member", "field", "attribute"]),
];

/// The classes that the names in a grammar suggest.
pub struct Guesses {
    by_terminal: Vec<Option<Class>>,
    by_field: Vec<Option<Class>>,
    by_node_kind: Vec<Option<Class>>,
    /// Kinds of node, each with a soft keyword that it asks for.
    soft_keywords: FxHashSet<(u16, u16)>,
}

impl Guesses {
    pub fn new(schema: Schema<'_>) -> Self {
        let tables = schema.language();
        Self {
            by_terminal: tables.scanner.terminals.iter().map(|it| Class::of_terminal(schema, it.kind)).collect(),
            by_field: tables.fields.iter().map(|name| Class::hinted(ROLES, name)).collect(),
            by_node_kind: tables.kinds.iter().map(|name| Class::hinted(ROLES, name)).collect(),
            soft_keywords: tables.editing.soft_keywords.chunks(2).map(|pair| (pair[0], pair[1])).collect(),
        }
    }

    fn of(&self, token: Token<'_>, previous: &str) -> Option<Class> {
        let is_soft = usize::from(token.terminal()) != token.kind_id().index();
        if is_soft && self.soft_keywords.contains(&(token.parent().kind_id().0, token.terminal())) {
            return Some(Class::Keyword);
        }
        match self.by_terminal[usize::from(token.terminal())].or_else(|| Class::of_text(token.text())) {
            Some(Class::Variable) => Some(self.role(token, previous)),
            Some(Class::String) if token.field() == Some("key") => Some(Class::Property),
            class => class,
        }
    }

    /// The part that a name plays.
    fn role(&self, name: Token<'_>, previous: &str) -> Class {
        let parent = name.parent();
        let is_wrapped = parent.span() == name.span();
        let of_field = |element: Element| self.by_field[element.field_id()?.index()];
        let of_wrapper = || of_field(Element::Node(parent)).filter(|_| is_wrapped);
        let of_parent =
            || self.by_node_kind[parent.kind_id().index()].filter(|_| is_wrapped || name.field() == Some("name"));
        match of_field(Element::Token(name)).or_else(of_wrapper).or_else(of_parent) {
            None | Some(Class::Property) if parent.tree().text()[name.span().end..].starts_with('(') => Class::Function,
            None if previous == "." => Class::Property,
            role => role.unwrap_or(Class::Variable),
        }
    }
}

/// The spans to colour, in order.
pub fn classes(guesses: &Guesses, tree: &Tree<'_>, marks: &Marks<'_>, names: &Names) -> Vec<(Span, Class)> {
    let (mut classes, mut previous, mut bound) = (Vec::new(), "", names.bound.iter().peekable());
    // The colours that each open node gives to the tokens in it.
    let mut painted = vec![[None; 2]];
    for event in tree.root().walk() {
        let around = painted[painted.len() - 1];
        let token = match event {
            Event::Token(token) if token.kind() != "ERROR" && !token.text().trim_start().is_empty() => token,
            Event::Token(_) => continue,
            Event::Enter(node) => {
                let own = marks.of(Element::Node(node)).colours;
                painted.push([0, 1].map(|index| own[index].or(around[index])));
                continue;
            }
            Event::Leave(_) => {
                painted.pop();
                continue;
            }
        };
        let span = token.span();
        while bound.next_if(|name| name.span().start < span.start).is_some() {}
        let symbol = bound.next_if(|name| name.span() == span).map(|name| &names[name.symbol]);
        let is_local = usize::from(symbol.is_some_and(|symbol| symbol.home.is_some()));
        let said = match marks.of(Element::Token(token)).colours[is_local].and_then(Rule::colour) {
            // A pattern for all names says less than a name's definition.
            own @ (None | Some(Some(Class::Variable))) => symbol.and_then(|symbol| symbol.class).map(Some).or(own),
            own => own,
        };
        let inherited = || around[is_local].filter(|_| !token.is_trivia())?.colour();
        classes.extend(said.or_else(inherited).unwrap_or_else(|| guesses.of(token, previous)).map(|it| (span, it)));
        if !token.is_trivia() {
            previous = token.text();
        }
    }
    classes
}
