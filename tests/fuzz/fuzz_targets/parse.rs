//! Parses any text, with recovery, and again after each of its fixes. An input is a grammar or a bundled grammar's
//! name, a `---` line, and the text.

#![no_main]

mod fixes;

use std::sync::LazyLock;

use felys_grammar::{Bundled, Color, Event, Grammar, Memo, Source, Tokens, Tree};

static BUNDLED: LazyLock<Vec<Grammar>> = LazyLock::new(|| Bundled::ALL.iter().map(|one| one.grammar()).collect());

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

fn examine(grammar: &Grammar, text: &str) {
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
    fixes::fixed_texts(text, tree.diagnostics()).iter().for_each(|fixed| _ = parse(grammar, fixed));
}

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&BUNDLED); }, |input: &str| {
    let Some((grammar, text)) = input.split_once("\n---\n") else { return };
    let source = Source::new(grammar).with_reader(|_| Err(std::io::ErrorKind::NotFound.into()));
    if let Some(index) = Bundled::ALL.iter().position(|bundled| bundled.name == grammar) {
        examine(&BUNDLED[index], text);
    } else if let Ok(grammar) = Grammar::from_source(&source) {
        examine(&grammar, text);
    }
});
