//! `felys export vscode`: its files, and what VS Code's own tools make of them.

mod tools;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::support::Sandbox;

const CALC: &str = r#"
    @(skip) rex SPACE: [ \n]+ ;
    @(skip) rex NOTE: '#' [^\n]* | '(*' ([^*] | '*'+ [^*)])* '*'+ ')' ;
    rex TEXT: '"' [^"]* '"' ;
    peg all: ('(' all ')' / TEXT / '[')* ;
"#;

fn export(sandbox: &Sandbox, grammar: &str) {
    let ran = sandbox.run(&["export", "vscode", grammar, "-o", "out"]);
    assert_eq!((ran.status, &*ran.err), (Some(0), ""));
}

fn read(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("out/{name}"))).unwrap()
}

#[test]
fn the_manifest_names_both_languages_and_only_files_that_are_there() {
    let sandbox = Sandbox::with(&[("My_Calc.peg", CALC)]);
    export(&sandbox, "My_Calc.peg");
    let manifest = read(&sandbox, "package.json");
    assert_eq!(manifest["name"], "felys-my-calc");
    for (index, name) in ["My_Calc", "peg"].into_iter().enumerate() {
        let [language, grammar] = ["languages", "grammars"].map(|list| &manifest["contributes"][list][index]);
        assert_eq!(language["extensions"], json!([format!(".{name}")]));
        assert!(read(&sandbox, language["configuration"].as_str().unwrap())["brackets"].is_array());
        assert_eq!(read(&sandbox, grammar["path"].as_str().unwrap())["scopeName"], grammar["scopeName"]);
    }
}

#[test]
fn comments_brackets_and_quotes_come_from_the_lexemes() {
    for (name, grammar, comments, pairs) in [
        ("calc", "calc.peg", json!({"lineComment": "#", "blockComment": ["(*", "*)"]}), "()\"\""),
        ("lua", "lua", json!({"lineComment": "--", "blockComment": ["--[[", "]]"]}), "()[]{}\"\"''"),
        ("json", "json", json!({}), "[]{}\"\""),
    ] {
        let sandbox = Sandbox::with(&[("calc.peg", CALC)]);
        export(&sandbox, grammar);
        let configuration = read(&sandbox, &format!("{name}.language-configuration.json"));
        let found: Vec<[String; 2]> = serde_json::from_value(configuration["surroundingPairs"].clone()).unwrap();
        assert_eq!((&configuration["comments"], &*found.concat().concat()), (&comments, pairs));
    }
}

#[test]
fn nothing_is_overwritten_and_a_failure_leaves_nothing() {
    let sandbox = Sandbox::with(&[("calc.peg", CALC), ("bad.peg", "peg a: b ;"), ("out/package.json", "mine")]);
    let ran = sandbox.run(&["export", "vscode", "calc.peg", "-o", "out"]);
    assert!(ran.status == Some(2) && ran.err.contains("out already exists"), "{ran:?}");
    assert_eq!(sandbox.read("out/package.json"), "mine");
    assert_eq!(sandbox.run(&["export", "vscode", "bad.peg", "-o", "new"]).status, Some(2));
    assert!(!sandbox.path("new").exists());
}

#[test]
fn a_lexeme_that_is_too_intricate_is_named_and_left_out() {
    let sandbox = Sandbox::with(&[("a.peg", "rex STRING: '<' [ab]* 'a' [ab]{7} ; rex CHAR: '?' 'c'+ ;")]);
    let ran = sandbox.run(&["export", "vscode", "a.peg", "-o", "out"]);
    assert!(ran.status == Some(0) && ran.err.contains("`STRING` is too intricate"), "{ran:?}");
    let rules = &read(&sandbox, "a.tmLanguage.json")["repository"]["main"]["patterns"];
    assert!(rules[0]["match"].as_str().unwrap().ends_with(r"\?cc*") && rules[1].is_null());
}

#[test]
fn an_extension_can_start_the_authors_own_server() {
    let sandbox = Sandbox::with(&[("calc.peg", CALC)]);
    assert_eq!(sandbox.run(&["export", "vscode", "calc.peg", "-o", "out", "--", "bin/calc", "--lsp"]).status, Some(0));
    let (manifest, command) =
        (read(&sandbox, "package.json"), sandbox.path("").canonicalize().unwrap().join("bin/calc"));
    assert_eq!(manifest["server"], json!({"command": command, "args": ["--lsp"], "patterns": []}));
    assert_eq!(manifest["activationEvents"], json!(["onLanguage:calc"]));
}
