//! What the targets ask of a parse.

use felys_grammar::{Color, Event, Grammar, Memo, Tokens, Tree};

use crate::fixed_texts;

fn parse<'a>(grammar: &'a Grammar, text: &'a str) -> Tree<'a> {
    let tree = grammar.parse(text);
    let mut spelled = String::new();
    for event in tree.root().walk() {
        match event {
            Event::Token(token) => spelled.push_str(token.text()),
            Event::Enter(node) => assert!(text.get(node.span()).is_some(), "a node lies outside the text"),
            Event::Leave(_) => {}
        }
    }
    assert_eq!(spelled, text, "the tree is not lossless");
    assert!(tree.diagnostics().is_sorted_by_key(|diagnostic| diagnostic.span.start));
    assert!(!tree.render("input", Color::Never).contains('\x1b'), "an escape reaches the terminal");
    tree
}

/// Parses a text, with recovery, and again after each of its fixes.
pub fn examine(grammar: &Grammar, text: &str) {
    let tree = parse(grammar, text);
    if tree.is_ok() {
        let cuts = |tokens: &Tokens<'_>| Vec::from_iter(tokens.iter().map(|token| (token.kind_id(), token.span())));
        assert_eq!(cuts(&grammar.lex(text)), cuts(tree.tokens()), "`lex` and the parse have different tokens");
    }

    let memoised = grammar.parser().memo(Memo::All).parse(text);
    if [&tree, &memoised].iter().flat_map(|tree| tree.diagnostics()).all(|error| error.code != "too-much-work") {
        assert_eq!(tree.to_string(), memoised.to_string(), "memoisation changes the tree");
        assert_eq!(tree.diagnostics(), memoised.diagnostics(), "memoisation changes a message");
    }
    fixed_texts(text, tree.diagnostics()).iter().for_each(|fixed| _ = parse(grammar, fixed));
}
