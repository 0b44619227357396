//! The optional features `serde` and `miette`.

use felys_grammar::{Bundled, Diagnostic, Element, Errors, Grammar, Json, Token, Tree};
use miette::NarratableReportHandler;
use serde_json::{Value, json, to_value};

fn json_grammar() -> Grammar {
    Bundled::named("json").unwrap().grammar()
}

/// The traits that release 0.2 promised under these features. Compiling this is the test.
#[allow(dead_code)]
fn released_traits(tree: Tree<'_>, token: Token<'_>, diagnostic: Diagnostic, errors: Errors) {
    let _ = [to_value(&tree), to_value(tree.root()), to_value(token), to_value(Element::Token(token))];
    let _ = [to_value(&diagnostic), to_value(diagnostic.severity), to_value(token.location()), to_value(&errors)];
    let _ = [to_value(Json::node(tree.root())), to_value(tree.into_owned())];
    let _: ([&dyn miette::Diagnostic; 2], &dyn miette::SourceCode) = ([&diagnostic, &errors], &errors);
}

#[test]
fn serde_gives_what_the_command_prints() {
    let grammar = json_grammar();
    for text in ["{\"é\\n\": [1, null]} ", "[1 2,\n\u{1b}", "{\"a\": [1}", ""] {
        let tree = grammar.parse(text);
        let parts = [Json::node(tree.root()), Json::tokens(tree.tokens()), Json::diagnostics(tree.diagnostics(), text)];
        let printed = parts.each_ref().map(|part| serde_json::from_str::<Value>(&part.to_string()).unwrap());
        assert_eq!(parts.map(|part| to_value(part).unwrap()), printed);

        let [root, _, diagnostics] = printed;
        assert_eq!(to_value(tree.root().children_with_trivia().collect::<Vec<_>>()).unwrap(), root["children"]);
        assert_eq!(to_value(&tree).unwrap(), json!({"tree": root, "diagnostics": diagnostics}));
        let named = tree.named("a.json");
        let errors = named.errors(named.diagnostics().to_vec());
        assert_eq!(to_value(errors).unwrap(), json!({"file": "a.json", "diagnostics": diagnostics}));
        assert_eq!(to_value(named.into_owned()).unwrap()["file"], "a.json");
    }
}

#[test]
fn a_diagnostic_without_its_text_has_no_line() {
    let diagnostic = Diagnostic::warning("odd", "it is odd", 2..3).with_note(0..1, "unlike this");
    let labels = json!([{"span": [0, 1], "message": "unlike this"}]);
    let expected =
        json!({"severity": "warning", "code": "odd", "message": "it is odd", "span": [2, 3], "labels": labels});
    assert_eq!(to_value(diagnostic).unwrap(), expected);
    assert_eq!(to_value(json_grammar().parse("\n 1").locate(2)).unwrap(), json!({"line": 2, "column": 2}));
}

#[test]
fn a_tree_too_deep_for_serde_is_an_error_on_a_small_stack() {
    let serialize = |depth: usize| {
        let text = "[".repeat(depth) + &"]".repeat(depth);
        serde_json::to_string(&json_grammar().parse(&text)).map(drop).map_err(|error| error.to_string())
    };
    let run = std::thread::Builder::new().stack_size(1 << 20).spawn(move || [500, 501].map(serialize));
    let too_deep = "the tree is over the limit of 500 levels for serde".to_owned();
    assert_eq!(run.unwrap().join().unwrap(), [Ok(()), Err(too_deep)]);
}

#[test]
fn miette_shows_each_error_at_its_place() {
    fn read(text: &str) -> miette::Result<()> {
        json_grammar().parse(text).named("a.json").checked()?;
        Ok(())
    }

    let mut shown = String::new();
    let report = read("[1 2, 3, 4, 5,\n6, 7, 8, 9").unwrap_err();
    NarratableReportHandler::new().render_report(&mut shown, report.as_ref()).unwrap();
    assert_eq!(shown.matches("Begin snippet for a.json").count(), 2, "{shown}");
    for part in ["snippet line 2: 6, 7, 8, 9", "label at line 1, column 4", "code: unexpected-token", "help: insert"] {
        assert!(shown.contains(part), "no {part:?} in {shown}");
    }
}
