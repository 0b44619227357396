//! Formats any text with any grammar.

#![no_main]

use felys_fuzz::{load_named, with_language};
use felys_grammar::{Event, Tree};

/// JavaScript takes U+FEFF for a blank.
fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&character| !character.is_whitespace() && character != '\u{feff}')
}

/// The kinds of a tree's nodes, and the visible characters of its text but for commas, which a rule may declare optional.
fn contents<'t>(tree: &'t Tree<'_>) -> (Vec<&'t str>, String, String) {
    let (mut kinds, mut code, mut comments) = (Vec::new(), String::new(), String::new());
    for event in tree.root().walk() {
        match event {
            Event::Enter(node) => kinds.push(node.kind()),
            Event::Leave(_) => kinds.push(""),
            Event::Token(token) if token.is_trivia() => comments.extend(visible(token.text())),
            Event::Token(token) if token.text() == "," => {}
            Event::Token(token) => code.extend(visible(token.text())),
        }
    }
    (kinds, code, comments)
}

libfuzzer_sys::fuzz_target!(init: load_named(), |input: &str| {
    with_language(input, |grammar, formatter, text| {
        let tree = grammar.parser().max_errors(1).parse(text);
        let formatter = formatter.clone().with_width([1, 20, 80][text.len() % 3]);
        // A refusal is safe.
        let Ok(formatted) = formatter.format(&tree) else { return };
        let result = grammar.parse(&formatted);
        assert!(tree.is_ok() && result.is_ok(), "a text with errors is formatted, or made");
        assert_eq!(contents(&tree), contents(&result), "the program has changed");
        assert_eq!(formatter.format(&result).as_ref(), Ok(&formatted), "a second run changes the text");
    });
});
