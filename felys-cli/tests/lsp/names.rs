//! Definitions, references and rename.

use pretty_assertions::assert_eq;
use serde_json::json;

use super::editor::{Editor, range};

const MAIN: &str = "import \"lib/words.peg\";\npeg all: list<WORD> item ;\npeg item: WORD<'x'> ;";
const WORDS: &str = "rex WORD: [a-z]+ ;\npeg list<item>: item ++ ',' ;";

#[test]
fn names_are_followed_across_imports() {
    let mut editor = Editor::with(&[("main.peg", MAIN), ("lib/words.peg", WORDS)]);
    assert_eq!(editor.places("definition", "main.peg", "<WORD§>"), ["lib/words.peg 0:4-8"]);
    assert_eq!(editor.places("definition", "main.peg", "lib/§words"), ["lib/words.peg 0:0-0"]);
    assert_eq!(editor.places("definition", "main.peg", "§peg all"), [""; 0]);
    editor.close("main.peg");
    editor.open("lib/words.peg", &format!("\n{WORDS}"));
    let all = ["lib/words.peg 1:4-8", "main.peg 1:14-18", "main.peg 2:10-14"];
    assert_eq!(editor.places("references", "lib/words.peg", "§WORD"), all);
    let uses =
        editor.ask_with("references", "lib/words.peg", "§WORD", json!({"context": {"includeDeclaration": false}}));
    assert_eq!(uses["result"].as_array().unwrap().len(), 2);
}

#[test]
fn a_parameter_hides_a_rule() {
    let mut editor = Editor::with(&[("lib/words.peg", WORDS), ("main.peg", MAIN)]);
    assert_eq!(editor.places("definition", "lib/words.peg", "§item ++"), ["lib/words.peg 1:9-13"]);
    assert_eq!(editor.rename("lib/words.peg", "§item ++", "x").unwrap(), [WORDS.replace("item", "x")]);
    editor.open("main.peg", MAIN);
    assert_eq!(editor.rename("main.peg", "§item ;", "x").unwrap(), [MAIN.replace("item", "x")]);
}

#[test]
fn modes_blocks_counted_parts_and_labels_are_names_too() {
    let text = "@(push(text)) rex OPEN: '<' ;\n@(mode(main, text), pop) rex CLOSE: '>' ;\n\
        @(newline, indent(IN, OUT), brackets(OPEN CLOSE)) rex NL: '\\n' ;\n\
        rex LONG: '[' level='='* '[' -> ']' level ']' ;\n\
        peg all: IN OUT #same / OPEN #same / text ;\npeg text: LONG ;";
    let mut editor = Editor::with(&[("a.peg", text)]);
    assert_eq!(editor.places("definition", "a.peg", "push(§text"), ["a.peg 1:13-17"]);
    assert_eq!(editor.rename("a.peg", "push(§text", "m").unwrap(), [text.replace("text)", "m)")]);
    for name in ["OUT", "OPEN", "level", "same"] {
        assert_eq!(editor.rename("a.peg", &format!("§{name}"), "z").unwrap(), [text.replace(name, "z")]);
    }
}

#[test]
fn rename_reaches_every_grammar_that_shares_the_name() {
    let (one, two) = ("import \"c.peg\"; peg item: A ; peg own: A ;", "import \"c.peg\"; peg item: A A ; peg own: A ;");
    let common = "peg pair: item item ; rex A: 'a' ;";
    let mut editor = Editor::with(&[("a.peg", one), ("b.peg", two), ("c.peg", common), ("d.peg", "peg item: 'd' ;")]);
    let renamed = [one, two, common].map(|text| text.replace("item", "x"));
    assert_eq!(editor.rename("a.peg", "§item", "x").unwrap(), renamed);
    assert_eq!(editor.rename("a.peg", "§own", "x").unwrap(), [one.replace("own", "x")]);
    assert_eq!(editor.places("definition", "a.peg", "§item"), ["a.peg 0:20-24"]);
}

#[test]
fn rename_refuses_to_change_a_meaning() {
    let text = "@(mode(main)) rex A: 'a' ; peg all: list<A> EOF ; peg list<item>: item A ;";
    let mut editor = Editor::with(&[("a.peg", text)]);
    assert_eq!(range(&editor.ask("prepareRename", "a.peg", "li§st")), "0:36-40");
    for (excerpt, name, why) in [
        ("§A:", "all", "`all` means something else in a.peg"),
        ("§A:", "item", "`item` means something else in a.peg"),
        ("§item", "A", "`A` means something else in a.peg"),
        ("§A:", "rex", "`rex` is reserved"),
        ("§A:", "1a", "`1a` is no name"),
        ("§A:", "", "`` is no name"),
        ("§EOF", "x", "`EOF` is built in"),
        ("§main", "x", "`main` is built in"),
        ("'§a'", "x", "only a lexeme"),
    ] {
        let refusal = editor.rename("a.peg", excerpt, name).unwrap_err();
        assert!(refusal.starts_with(why), "{refusal}");
    }
    assert_eq!(editor.rename("a.peg", "§all", "item").unwrap(), [text.replace("all", "item")]);
}

#[test]
fn a_broken_declaration_can_be_navigated_but_not_renamed_in() {
    let mut editor = Editor::with(&[("a.peg", "peg a: (b=b 'b' #b ;\npeg b: 'b' ;")]);
    assert_eq!(editor.places("references", "a.peg", "=§b"), ["a.peg 0:10-11", "a.peg 1:4-5"]);
    assert!(editor.rename("a.peg", "peg §b", "c").unwrap_err().contains("syntax error"));
}

#[test]
fn an_import_with_a_name_has_its_own_names() {
    let main = "import \"in.peg\" as in; import \"json\" as json; import \"n.peg\";\npeg e: in.e json.value N ;";
    let (inner, shared) = ("import \"n.peg\"; peg e: N e? ;", "rex N: [0-9] ;");
    let mut editor = Editor::with(&[("a.peg", main), ("in.peg", inner), ("n.peg", shared)]);
    assert_eq!(editor.problems("a.peg"), [""; 0]);
    assert_eq!(editor.places("definition", "a.peg", "in.§e"), ["in.peg 0:20-21"]);
    let renamed = [main.replace("in.e", "in.x"), "import \"n.peg\"; peg x: N x? ;".to_owned()];
    assert_eq!(editor.rename("a.peg", "in.§e", "x").unwrap(), renamed);
    assert_eq!(editor.rename("a.peg", "§N", "M").unwrap(), [main, inner, shared].map(|text| text.replace('N', "M")));

    assert!(editor.ask("hover", "a.peg", "§value")["contents"]["value"].as_str().unwrap().contains("peg value:"));
    assert_eq!(editor.places("definition", "a.peg", "§value"), [""; 0]);
    assert!(editor.rename("a.peg", "§value", "x").unwrap_err().contains("bundled"));
    assert!(
        editor
            .colours("a.peg")
            .ends_with("in:namespace .:operator e:function json:namespace .:operator value:function N:type")
    );
    for (text, offers) in [
        ("peg s: §", "ALIGNED EOF in no s yes"),
        ("peg s: (in.§", "N e"),
        ("rex S: in.§", "N"),
        ("import 'n.peg' §", "as"),
    ] {
        assert_eq!(editor.complete("a.peg", &format!("import 'in.peg' as in;\n{text}")), offers, "{text}");
    }
}
