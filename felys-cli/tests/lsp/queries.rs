//! What `NAME.scm` gives the files of a user's language, and the fixes and selections that every file has.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::CALC;
use super::editor::{Editor, range};
use crate::support::repository;

const QUERY: &str = r#"
(block) @local.scope
(let name: (W) @local.definition.constant (_) @local.definition-value)
(atom . (W) @local.reference .)
(let name: (W) @name) @definition.constant
(if "if" @name) @definition.module
(N) @string
"#;
const TEXT: &str = "let a = 1;\nif \"😀\" { let b = a; let a = a + b; show a; }\nshow a + free;";

fn calc(text: &str) -> Editor {
    Editor::with(&[("a.calc", text), ("calc.peg", CALC), ("calc.scm", QUERY)])
}

#[test]
fn names_are_followed_through_scopes() {
    let mut editor = calc(TEXT);
    assert_eq!(editor.places("definition", "a.calc", "§a + b"), ["a.calc 0:4-5"]);
    assert_eq!(editor.places("definition", "a.calc", "show a§; }"), ["a.calc 1:25-26"]);
    assert_eq!(editor.places("definition", "a.calc", "§free"), [""; 0]);
    let all = ["a.calc 0:4-5", "a.calc 1:18-19", "a.calc 1:29-30", "a.calc 2:5-6"];
    assert_eq!(editor.places("references", "a.calc", "§a = 1"), all);
    let uses = editor.ask("documentHighlight", "a.calc", "§b;");
    assert_eq!([&uses[0]["kind"], &uses[1]["kind"], &uses[2]], [&json!(3), &json!(2), &Value::Null]);
}

#[test]
fn rename_keeps_the_meaning_or_is_refused() {
    let mut editor = calc(TEXT);
    assert_eq!(range(&editor.ask("prepareRename", "a.calc", "b§;")), "1:33-34");
    let renamed = "let long = 1;\nif \"😀\" { let b = long; let a = long + b; show a; }\nshow long + free;";
    assert_eq!(editor.rename("a.calc", "§a = 1", "long").unwrap(), [renamed]);
    for (excerpt, name, why) in [
        ("§a = 1", "b", "`b` would clash with another name: see line 2"),
        ("§a = 1", "free", "`free` would clash with another name: see line 3"),
        ("§b;", "let", "`let` cannot stand where this name does"),
        ("§b;", "x y", "`x y` cannot stand where this name does"),
        ("§b;", "x/**/", "`x/**/` cannot stand where this name does"),
        ("§free", "x", "`free` is not defined in this file"),
        ("§if", "x", "the language's query marks no name here"),
    ] {
        assert_eq!(editor.rename("a.calc", excerpt, name).unwrap_err(), why);
    }
    editor.edit("a.calc", "let a = 1; show a a;");
    assert!(editor.rename("a.calc", "§a", "b").unwrap_err().contains("syntax error"));
}

#[test]
fn completion_offers_the_names_in_scope() {
    let mut editor = calc("");
    for (text, offers) in [
        ("let a = 1; if a { let b = 2; } let c = §; let d = 4;", "a true"),
        ("let a = 1; if a { let b = 2; show x§; }", "a b true"),
        ("let a = 1; if a { let b = 2; show §", "a b true"),
        ("let a = 1; /* § */", ""),
    ] {
        assert_eq!(editor.complete("a.calc", text), offers, "{text}");
    }
}

#[test]
fn the_outline_nests_and_the_colours_are_those_of_the_query() {
    let mut editor = calc(TEXT);
    let outline = editor.ask("documentSymbol", "a.calc", "§");
    let inner = &outline[1]["children"];
    assert_eq!([&outline[0]["name"], &outline[1]["name"], &inner[0]["name"], &inner[1]["name"]], ["a", "if", "b", "a"]);
    assert_eq!((&inner[0]["kind"], &*range(&inner[0]["range"])), (&json!(14), "1:10-20"));
    editor.edit("a.calc", "let a = 1; a + b;");
    assert_eq!(
        editor.colours("a.calc"),
        "let:keyword a:enumMember =:operator 1:string a:enumMember +:operator b:variable"
    );
}

#[test]
fn a_query_is_checked_as_it_is_typed_and_takes_effect_unsaved() {
    let mut editor = calc("let a = 1;");
    editor.open("calc.scm", "(let nmae: (W) @local.definition)");
    assert_eq!(editor.problems("calc.scm"), ["unknown-name 0:5-9"]);
    assert_eq!(editor.fixed("calc.scm", 0), ["(let name: (W) @local.definition)"]);
    assert_eq!(editor.problems("a.calc"), ["broken-query 0:0-10"]);
    editor.edit("calc.scm", "(W) @local.defintion");
    assert!(editor.diagnostics("calc.scm")[0]["message"].as_str().unwrap().ends_with("`local.definition`?"));
    editor.edit("calc.scm", "(W) @type");
    assert_eq!(editor.problems("a.calc"), [""; 0]);
    assert!(editor.colours("a.calc").contains("a:type"));
}

#[test]
fn a_selection_grows_through_the_tree() {
    let mut editor = calc("1;\nshow one + 2;\n");
    editor.open("b.peg", "peg a: ('x' b)* ;");
    for (name, line, character, expected) in
        [("a.calc", 1, 8, "1:5-8 1:5-12 1:0-13 0:0-2:0"), ("b.peg", 0, 12, "0:12-13 0:8-13 0:7-14 0:7-15 0:0-17")]
    {
        let answer = editor.ask_with(
            "selectionRange",
            name,
            "§",
            json!({"positions": [{"line": line, "character": character}]}),
        );
        let ranges = std::iter::successors(Some(&answer["result"][0]), |inner| inner.get("parent"));
        assert_eq!(ranges.map(|each| range(&each["range"])).collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn a_deep_file_gets_answers_that_can_be_read() {
    let mut editor = calc(&format!("let a = 1; {}a;{}", "if a {".repeat(3000), "}".repeat(3000)));
    assert_eq!(editor.places("references", "a.calc", "§a;").len(), 3002);
    assert_eq!(editor.ask("documentSymbol", "a.calc", "§")[1]["children"][0]["name"], "if");
    let answer =
        editor.ask_with("selectionRange", "a.calc", "§", json!({"positions": [{"line": 0, "character": 18011}]}));
    assert_eq!(range(&answer["result"][0]["range"]), "0:18011-18012");
}

#[test]
fn the_tutorial_ends_with_a_rename() {
    let tutorial = std::fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    let block = |info: &str| tutorial.rsplit_once(&format!("```{info}\n")).unwrap().1.split_once("```").unwrap().0;
    let files = [
        ("a.calc", block("text powers.calc")),
        ("calc.peg", block("peg calc.peg")),
        ("calc.scm", block("scheme calc.scm")),
    ];
    let mut editor = Editor::with(&files);
    assert_eq!(editor.rename("a.calc", "§n <", "step").unwrap(), [block("text")]);
    assert!(editor.rename("a.calc", "§n <", "print").is_err());
}

#[test]
fn a_new_language_has_names_from_the_start() {
    let mut editor = Editor::with(&[("other.peg", "")]);
    editor.folder.run(&["new", "calc"]);
    let sample = editor.folder.read("calc/example.calc");
    editor.open("calc/example.calc", &sample);
    assert_eq!(editor.problems("calc/example.calc"), [""; 0]);
    assert_eq!(editor.rename("calc/example.calc", "§outer -", "big").unwrap(), [sample.replace("outer", "big")]);
}

#[test]
fn the_later_pattern_or_the_higher_priority_gives_the_colour() {
    let names = "(let name: (W) @local.definition) (atom . (W) @local.reference .)";
    for (query, colours) in [
        ("(W) @variable (show (atom) @function)", "a:variable a:function b:function"),
        ("(show (atom) @function) (W) @type", "a:type a:type b:type"),
        ("(W) @type ((W) @macro (#set! priority -1))", "a:type a:type b:type"),
        ("((W) @type (#set! @type priority 101)) (W) @macro", "a:type a:type b:type"),
        ("((W) @type (#is-not? local) (#offset! @type 0 1 0 0))", "a:variable a:variable b:type"),
    ] {
        let query = format!("{names} {query}");
        let mut editor =
            Editor::with(&[("a.calc", "let a = 1; show a; show b;"), ("calc.peg", CALC), ("calc.scm", &query)]);
        let all = editor.colours("a.calc");
        let of_names = all.split(' ').filter(|token| token.starts_with("a:") || token.starts_with("b:"));
        assert_eq!(Vec::from_iter(of_names).join(" "), colours, "{query}");
    }
}
