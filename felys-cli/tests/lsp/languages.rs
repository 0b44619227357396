//! Files in a user's own language.

use pretty_assertions::assert_eq;
use serde_json::json;

use super::CALC;
use super::editor::{Editor, range};

const BLOCKS: &str = r"
    @(skip) rex SPACE: ' '+ ;
    @(skip) rex NOTE: '#' [^\n]* ;
    @(newline, indent(IN, OUT)) rex NL: '\n' ;
    rex W: [a-z]+ ;
    peg file: statement* ;
    peg statement: 'if' W ':' block ('else' ':' block)? #if / 'pass' NL #pass ;
    peg block: NL IN statement+ OUT ;
";

fn calc(text: &str) -> Editor {
    Editor::with(&[("src/a.calc", text), ("calc.peg", CALC)])
}

#[test]
fn errors_follow_the_text() {
    let mut editor = calc("let a = ;\nlet b = 1;\nlet = 2;");
    assert_eq!(editor.problems("src/a.calc"), ["unexpected-token 0:8-9", "unexpected-token 2:4-5"]);
    editor.edit("src/a.calc", "let a = 1;");
    assert_eq!(editor.problems("src/a.calc"), [""; 0]);
}

#[test]
fn an_unsaved_grammar_counts_until_it_is_closed() {
    let mut editor = calc("var a = 1;");
    assert_eq!(editor.problems("src/a.calc").len(), 1);
    editor.heard.clear();
    editor.open("calc.peg", &CALC.replace("'let'", "'var'"));
    assert_eq!(editor.problems("src/a.calc"), [""; 0]);
    assert!(editor.heard.contains(&"workspace/semanticTokens/refresh".to_owned()));
    assert!(editor.colours("src/a.calc").starts_with("var:keyword"));
    editor.close("calc.peg");
    assert_eq!(editor.problems("src/a.calc").len(), 1);
    editor.open("src/calc.peg", "rex C: ANY ; peg all: C* ;");
    assert_eq!(editor.problems("src/a.calc"), [""; 0]);
}

#[test]
fn an_import_that_changes_on_disk_is_noticed_with_no_word_from_the_editor() {
    let mut editor =
        Editor::with(&[("a.x", "b"), ("x.peg", "import \"y.peg\"; peg all: Y ;"), ("y.peg", "rex Y: 'a' ;")]);
    assert_eq!(editor.problems("a.x").len(), 1);
    editor.folder.write("y.peg", "rex Y: 'b' ;");
    while editor.receive()["params"]["diagnostics"].as_array().is_none_or(|found| !found.is_empty()) {}
}

#[test]
fn a_broken_grammar_is_said_so_and_the_colours_stay() {
    let mut editor = calc("let a = ;");
    editor.open("calc.peg", &CALC.replace("DIGIT+", "DIGITS"));
    let said = editor.diagnostics("src/a.calc");
    assert_eq!(said.len(), 1);
    assert_eq!(
        said[0]["message"],
        "this file is not checked, because its grammar has errors: calc.peg:4: `DIGITS` is not declared"
    );
    assert_eq!(range(&said[0]["relatedInformation"][0]["location"]["range"]), "3:7-13");
    assert_eq!(editor.colours("src/a.calc"), "let:keyword a:variable =:operator");
    editor.edit("calc.peg", CALC);
    assert_eq!(editor.problems("src/a.calc"), ["unexpected-token 0:8-9"]);
}

#[test]
fn a_grammar_may_be_missing_unreadable_or_bundled() {
    let mut editor = Editor::with(&[("a.calc", "1;")]);
    assert!(editor.diagnostics("a.calc")[0]["message"].as_str().unwrap().contains("put `calc.peg` in its folder"));
    assert_eq!(editor.colours("a.calc"), "");
    editor.folder.write("calc.peg", b"peg a: '\xff' ;");
    assert_eq!(editor.problems("a.calc"), ["unreadable-file 0:0-2"]);
    editor.folder.write("calc.peg", CALC);
    assert_eq!(editor.problems("a.calc"), [""; 0]);
    editor.open("a.json", "{\n\"a\": [\n1, \"b\",\nnull]\n}");
    assert_eq!(editor.colours("a.json"), "\"a\":property 1:number \"b\":string null:keyword");
    assert_eq!(editor.folds("a.json"), "0-3 1-3");
}

#[test]
fn colours_need_no_annotations() {
    let mut editor = calc("let a = \"😀\r\n\r\né\" + 12; /* one\r\ntwo */ f() + true; show show; ?");
    assert_eq!(
        editor.colours("src/a.calc"),
        "let:keyword a:variable =:operator \"😀:string é\":string +:operator 12:number \
         /* one:comment two */:comment f:function +:operator true:keyword show:keyword show:variable"
    );
}

#[test]
fn the_tree_says_what_part_a_name_plays() {
    let mut editor = Editor::with(&[("a.fy", "fn area (shape) { shape.width * scale(2.5) }")]);
    assert_eq!(
        editor.colours("a.fy"),
        "fn:keyword area:function shape:parameter shape:parameter width:property *:operator scale:function 2.5:number"
    );
}

#[test]
fn a_mode_colours_what_is_in_it() {
    let grammar = r#"@(push(string)) rex A: '"' ; @(mode(string), pop) rex B: '"' ; @(mode(string)) rex C: [^"]+ ;
        rex D: 'yes' | 'no' ; peg all: D A C B ;"#;
    let mut editor = Editor::with(&[("a.x", "no\"word\""), ("x.peg", grammar)]);
    assert_eq!(editor.colours("a.x"), "no:keyword \":string word:string \":string");
}

#[test]
fn nodes_and_comments_fold() {
    let mut editor = calc("/* a */\n/* b\n*/\nif a {\n  1;\n} else {\n  if b {\n    2;\n  }\n}\n3;\n");
    assert_eq!(editor.folds("src/a.calc"), "0-2comment 3-8 5-8 6-7");
    let mut editor = Editor::with(&[("a.x", "if a:\n  pass\n  if b:\n    pass\n\n# c\npass\n"), ("x.peg", BLOCKS)]);
    assert_eq!(editor.folds("a.x"), "0-3 2-3");
}

#[test]
fn completion_offers_the_expected_keywords() {
    let mut editor = calc("");
    for (text, offers) in [
        ("§", "if let show true"),
        ("le§", "if let show true"),
        ("let§", "if let show true"),
        ("let §", ""),
        ("let a = t§ ; if", "true"),
        ("if a {} el§", "else if let show true"),
        ("let = 1; if a {} §", "else if let show true"),
        ("/* le§ */", ""),
        ("1; \"a; t§", ""),
        ("\"a t§\";", ""),
    ] {
        assert_eq!(editor.complete("src/a.calc", text), offers, "{text}");
    }
    let mut editor = Editor::with(&[("a.x", ""), ("x.peg", BLOCKS)]);
    for (text, offers) in [("if a:\n  §", "if pass"), ("if a:\n  pass\ne§", "else if pass"), ("pass\n# §", "")] {
        assert_eq!(editor.complete("a.x", text), offers, "{text}");
    }
}

#[test]
fn completion_keeps_the_case_and_replaces_the_whole_beginning() {
    let mut editor =
        Editor::with(&[("a.x", ""), ("x.peg", "@(skip) rex S: ' ' ; peg all: '😀' ('select'i / '#end-if') ;")]);
    assert_eq!(editor.complete("a.x", "😀 SE§"), "#end-if SELECT");
    editor.edit("a.x", "😀 #end-i");
    assert_eq!(range(&editor.ask("completion", "a.x", "-i§")[0]["textEdit"]["range"]), "0:3-9");
}

#[test]
fn completion_works_at_any_depth() {
    let blocks: String = (0..30).map(|depth| format!("{}if a:\n", " ".repeat(depth))).collect();
    let mut editor = Editor::with(&[("a.py", "")]);
    for indentation in [0, 15, 29] {
        let offers =
            editor.complete("a.py", &format!("{blocks}{}pass\n{}el§", " ".repeat(30), " ".repeat(indentation)));
        assert!(offers.contains("elif else"), "{offers}");
    }
}

#[test]
fn a_buffer_with_no_name_goes_by_its_language_id_and_a_view_has_only_colours() {
    let mut editor = calc("");
    for (name, id, text) in
        [("untitled:1", "calc", "let = 1;"), ("untitled:2", "python", "def f(:"), ("run", "lua", "if")]
    {
        editor.open_as(name, id, text);
        assert!(editor.problems(name)[0].starts_with("unexpected-token"), "{name}");
    }
    let view = |name: &str| format!("{}?%7B%22ref%22%3A%22~%22%7D", editor.uri(name).replace("file://", "git:"));
    let (input, grammar) = (view("src/a.calc"), view("calc.peg"));
    editor.open(&input, "let = 1;");
    editor.open(&grammar, "import 'lost.peg'; peg a: b ;");
    assert_eq!([editor.problems(&input), editor.problems(&grammar), editor.problems("src/a.calc")], [[""; 0]; 3]);
    assert!(
        editor.colours(&input).starts_with("let:keyword") && editor.colours(&grammar).starts_with("import:keyword")
    );
}

#[test]
fn colours_can_be_asked_for_a_range() {
    let mut editor = calc("1;\nlet a = \"é\n\";\n2;");
    let range = json!({"start": {"line": 1, "character": 5}, "end": {"line": 2, "character": 1}});
    let answer = editor.ask_with("semanticTokens/range", "src/a.calc", "§", json!({"range": range}));
    assert_eq!(answer["result"]["data"], json!([1, 6, 1, 1, 0, 0, 2, 2, 3, 0, 1, 0, 1, 3, 0]));
}
