//! What every tree must satisfy, and all of a tree as text.

use std::fmt::Write;

use felys_peg::internal::Engine;
use felys_peg::{Element, Event, Tree};

/// Every node and token with its field and span, and then the diagnostics. Equal dumps are equal results.
pub fn dump(tree: &Tree<'_>) -> String {
    let mut out = String::new();
    for event in tree.root().walk() {
        match event {
            Event::Enter(node) => writeln!(out, "( {node:?} {:?}", node.field()),
            Event::Token(token) => writeln!(out, "{token:?} {:?} {}", token.field(), token.is_missing()),
            Event::Leave(_) => writeln!(out, ")"),
        }
        .unwrap();
    }
    tree.diagnostics().iter().for_each(|diagnostic| writeln!(out, "{diagnostic:?}").unwrap());
    out
}

/// Panics unless the tokens spell the text, spans nest in order, parents are right, and valid text took no recovery.
pub fn assert_sound(tree: &Tree<'_>) {
    let text = tree.text();
    assert!(!tree.is_ok() || tree.engine() != Engine::Recovery, "only recovery accepts {text:?}");
    let tokens =
        tree.root().walk().filter_map(|event| if let Event::Token(token) = event { Some(token) } else { None });
    assert_eq!(tokens.map(|token| token.text()).collect::<String>(), text, "the tree is not lossless");
    assert_eq!(tree.root().span(), 0..text.len());
    for node in tree.root().descendants() {
        let mut offset = node.span().start;
        for child in node.children_with_trivia() {
            assert_eq!(child.span().start, offset, "{child:?} is out of place in {node:?} of {text:?}");
            offset = child.span().end;
            let parent = match child {
                Element::Node(child) => child.parent(),
                Element::Token(child) => Some(child.parent()),
            };
            assert_eq!(parent, Some(node), "{child:?} has the wrong parent in {text:?}");
        }
        assert_eq!(offset, node.span().end, "{node:?} is longer than its children in {text:?}");
        let ends = [node.children_with_trivia().next(), node.children_with_trivia().next_back()];
        let has_trivia_end = ends.iter().flatten().any(|end| end.as_token().is_some_and(|token| token.is_trivia()));
        assert!(!has_trivia_end || node == tree.root(), "{node:?} starts or ends with trivia in {text:?}");
    }
}
