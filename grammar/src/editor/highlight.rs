//! Colours. Where the query is silent, the lexer says what a token is, and the tree what part a name plays.

use felys_notation::lower::Model;

use super::marks::Marks;
use super::names::Names;
use super::{Class, Span, nodes};
use crate::{Element, Event, Node, Token, Tree};

/// The words that give a name's part away when its field, or the kind of node that it names, has them.
const ROLES: &[(Class, &[&str])] = &[
    (Class::Parameter, &["parameter", "param"]),
    (Class::Type, &["type", "class", "struct", "enum", "interface", "trait", "record"]),
    (Class::Function, &["function", "func", "fn", "method", "procedure", "callee"]),
    (Class::Property, &["property", "key", "member", "field", "attribute"]),
];

/// The spans to colour, in order.
pub fn classes<'t>(model: &Model, tree: &'t Tree, marks: &Marks<'_, 't>, names: &Names) -> Vec<(Span, Class)> {
    let of_kinds: Vec<_> = model.kinds.iter().map(|kind| Class::of_kind(model, kind)).collect();
    let literals = nodes::literals(model);
    let (mut classes, mut open, mut previous) = (Vec::new(), Vec::new(), "");
    // The colour that each open node gives to the tokens in it.
    let mut painted = vec![None];
    for event in tree.root().walk() {
        let token = match event {
            Event::Token(token) if token.kind() != "ERROR" && !token.text().trim().is_empty() => token,
            Event::Token(_) => continue,
            Event::Enter(node) => {
                open.push(node);
                painted.push(marks.of(Element::Node(node)).colour.or(painted[painted.len() - 1]));
                continue;
            }
            Event::Leave(_) => {
                open.pop();
                painted.pop();
                continue;
            }
        };
        let terminal = token.terminal();
        // A soft keyword is one only in a node that asks for it.
        let is_asked_for =
            |node: &Node| literals.get(node.kind()).is_some_and(|own| own.contains(&token.text().to_lowercase()));
        let guess = || match of_kinds[token.kind_id().index()].or_else(|| Class::of_text(token.text())) {
            _ if model.kinds[terminal as usize].refines.is_some() && open.last().is_some_and(is_asked_for) => {
                Some(Class::Keyword)
            }
            Some(Class::Variable) => Some(role(token, &open, previous, &tree.text()[token.span().end..])),
            Some(Class::String) if token.field() == Some("key") => Some(Class::Property),
            class => class,
        };
        let defined = names.class(&token.span()).map(Some);
        let said = match marks.of(Element::Token(token)).colour {
            // A pattern for all names says less than a name's definition.
            own @ (None | Some(Some(Class::Variable))) => defined.or(own),
            own => own,
        };
        let class = said.or(painted[painted.len() - 1].filter(|_| !token.is_trivia())).unwrap_or_else(guess);
        classes.extend(class.map(|class| (token.span(), class)));
        if !token.is_trivia() {
            previous = token.text();
        }
    }
    classes
}

/// The part that a name plays, given the nodes around it, the token before and the text after.
fn role(name: Token, open: &[Node], previous: &str, rest: &str) -> Class {
    let parent = open.last();
    let of_wrapper = || Class::hinted(ROLES, parent.filter(|parent| parent.span() == name.span())?.field()?);
    let of_parent = || {
        Class::hinted(
            ROLES,
            parent.filter(|parent| name.field() == Some("name") || parent.span() == name.span())?.kind(),
        )
    };
    match name.field().and_then(|field| Class::hinted(ROLES, field)).or_else(of_wrapper).or_else(of_parent) {
        None | Some(Class::Property) if rest.starts_with('(') => Class::Function,
        None if previous == "." => Class::Property,
        role => role.unwrap_or(Class::Variable),
    }
}
