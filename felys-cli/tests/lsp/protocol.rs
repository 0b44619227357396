//! The session, bad messages, and the spelling of positions and paths.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::CALC;
use super::editor::Editor;

#[test]
fn a_session_starts_and_ends_in_order() {
    let mut editor = Editor::spawn(&[]);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    assert_eq!(editor.request("initialize", json!({}))["result"]["serverInfo"]["name"], "felys");
    assert_eq!(editor.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.leave(), (Some(0), String::new()));
}

#[test]
fn an_editor_that_vanishes_in_a_message_ends_the_server() {
    let mut editor = Editor::with(&[("calc.peg", CALC)]);
    editor.send_raw(b"Content-Length: 9999999999999999\r\n\r\n{");
    assert_eq!(editor.leave(), (Some(1), String::new()));
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::with(&[("calc.peg", CALC)]);
    let deep = "[".repeat(10_000);
    for (body, code) in [
        ("{", -32700),
        ("", -32700),
        (&deep, -32700),
        ("[]", -32600),
        (r#"{"id": 1, "method": 2}"#, -32600),
        (r#"{"id": [], "method": "a"}"#, -32600),
    ] {
        editor.send(body);
        assert_eq!(editor.response()["error"]["code"], code, "{body}");
    }
    editor.send_raw(b"no header\r\n\r\nContent-Length: many\r\n\r\n\xff{}");
    assert_eq!(editor.request("textDocument/unheardOf", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({"position": "here"}))["error"]["code"], -32602);
    let closed = json!({"textDocument": {"uri": editor.uri("other.peg")}});
    assert_eq!(editor.request("textDocument/foldingRange", closed)["error"]["code"], -32602);
    editor.notify("textDocument/didChange", json!(7));
    editor.notify("$/cancelRequest", json!({"id": 1}));
    editor.send(r#"{"id": 99, "result": null}"#);
    assert_eq!(editor.places("definition", "calc.peg", "§DIGIT+"), ["calc.peg 2:4-9"]);
    assert!(editor.heard.contains(&"window/logMessage".to_owned()));
    assert_eq!(editor.leave().1, "");
}

#[test]
fn positions_count_utf16_units_with_any_line_break() {
    let mut editor = Editor::with(&[("a.calc", "1;\r\n\"😀é\" + ;\r\n"), ("calc.peg", CALC)]);
    assert_eq!(editor.problems("a.calc"), ["unexpected-token 1:8-9"]);
    editor.edit("a.calc", "1;\r1 + ;");
    assert_eq!(editor.problems("a.calc"), ["unexpected-token 1:4-5"]);
    editor.edit("a.calc", "\u{feff}1 + ;");
    assert_eq!(editor.problems("a.calc"), ["unexpected-token 0:5-6"]);

    editor.open("b.peg", "\u{feff}peg a: '😀' b ;\r\npeg b: '𝒳' b? ;");
    assert_eq!(editor.rename("b.peg", "' §b?", "c").unwrap(), ["\u{feff}peg a: '😀' c ;\r\npeg c: '𝒳' c? ;"]);
}

#[test]
fn edits_may_be_ranges() {
    let mut editor = Editor::with(&[("a.calc", "\"😀\" + ;"), ("calc.peg", CALC)]);
    let at = |character: u32| json!({"line": 0, "character": character});
    let change = |start, end, text: &str| json!({"range": {"start": at(start), "end": at(end)}, "text": text});
    let changes = [change(7, 7, "1"), change(9, 99, ";")];
    let document = json!({"uri": editor.uri("a.calc"), "version": 1});
    editor.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    assert_eq!(editor.problems("a.calc"), ["unexpected-token 0:9-10"]);
}

#[test]
fn paths_are_percent_encoded_both_ways() {
    let main = "a b/é#%.peg";
    let mut editor = Editor::with(&[(main, "import \"c d.peg\"; peg a: B ;"), ("a b/c d.peg", "rex B: 'b' ;")]);
    assert_eq!(editor.problems(main), [""; 0]);
    assert_eq!(editor.places("definition", main, "§B"), ["a%20b/c%20d.peg 0:4-5"]);
}

#[test]
fn a_buffer_needs_no_file() {
    let mut editor = Editor::with(&[("calc.peg", CALC)]);
    editor.open("untitled:new.peg", "peg a: b ;");
    assert_eq!(editor.problems("untitled:new.peg"), ["undefined-name 0:7-8"]);
    editor.open("untitled:Untitled-1", "");
    assert_eq!(editor.problems("untitled:Untitled-1"), ["no-grammar 0:0-0"]);
}

#[test]
fn every_request_is_answered_at_every_keystroke() {
    let mut editor =
        Editor::with(&[("a.calc", ""), ("calc.peg", CALC), ("calc.scm", "(block) @local.scope (W) @local.definition")]);
    let grammar = "{ use a::{b}; }\r\nimport \"calc.peg\";\n\
        @(push(m), mode(m)) rex É: [é[a]] /x/ n='😀'* -> n $ ;\n\
        /* é */ peg r<p> -> { u8 }: / @(left) f=[p: \"m\"] #l { '}' } ;";
    editor.open("b.peg", "");
    for (name, text) in [("b.peg", grammar), ("a.calc", "if \"é😀\" {\r\n/* é\n */ show a(); é\n} else {}")] {
        for (end, _) in text.char_indices() {
            editor.edit(name, &text[..end]);
            for feature in [
                "completion",
                "hover",
                "definition",
                "references",
                "documentHighlight",
                "documentSymbol",
                "foldingRange",
            ] {
                editor.ask(feature, name, &format!("{}§", &text[..end]));
            }
            editor.colours(name);
        }
    }
    assert_eq!(editor.leave().1, "");
}

#[test]
fn a_uri_is_read_leniently_and_comes_back_as_it_was_sent() {
    let main = "import \"b.peg\"; peg a: B a? ;";
    let mut editor = Editor::with(&[("calc.peg", CALC), ("[é 100%]/b.peg", "rex B: 'b' ;")]);
    let raw = |name: &str| format!("{}[é 100%]/{name}", editor.uri(""));
    let (a, b) = (raw("a.peg"), raw("b.peg"));
    editor.open(&a, main);
    assert_eq!(editor.problems(&a), [""; 0]);
    assert_eq!(editor.ask("definition", &a, "§a?")[0]["uri"], a);
    assert_eq!(editor.ask("definition", &a, "§B")[0]["uri"], b);
}

#[test]
fn what_is_no_character_loses_no_edit() {
    let mut editor = Editor::with(&[("a.calc", ""), ("calc.peg", CALC)]);
    let document = json!({"uri": editor.uri("a.calc"), "version": 1});
    let params = json!({"textDocument": document, "contentChanges": [{"text": "\"§\" + ;"}]});
    let message = json!({"method": "textDocument/didChange", "params": params}).to_string();
    let (before, after) = message.split_once('§').unwrap();
    let oddities: [(&[u8], usize); 7] = [
        (br"\ud83d", 1),
        (br"\ud83d\ude00", 2),
        (br"\uDE00", 1),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\\ud83d", 6),
        (b"\xed\xa0\xbd", 1),
        (b"\xe9\xe9", 2),
    ];
    for (oddity, units) in oddities {
        let body = [before.as_bytes(), oddity, after.as_bytes()].concat();
        editor.send_raw(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat());
        assert_eq!(editor.problems("a.calc"), [format!("unexpected-token 0:{}-{}", units + 5, units + 6)]);
    }
}

#[test]
fn an_editor_gets_only_what_it_has_offered_to_take() {
    let mut editor = Editor::spawn(&[]);
    let answer = editor.request("initialize", json!({"capabilities": {}}));
    assert_eq!(answer["result"]["capabilities"]["renameProvider"], true);
    editor.open("a.peg", "rex A: 'a' ; peg b: A #c ;");
    let hover = editor.ask("hover", "a.peg", "§A #");
    assert_eq!(hover["contents"], json!({"kind": "plaintext", "value": "rex A: 'a' ;"}));
    let symbols = editor.ask("documentSymbol", "a.peg", "§");
    assert_eq!([&symbols[2]["name"], &symbols[2]["containerName"]], ["c", "b"]);
    assert_eq!(symbols[2]["location"]["uri"], editor.uri("a.peg"));
    let items = editor.ask("completion", "a.peg", "§A #");
    assert_eq!(items[0]["documentation"], "rex A: 'a' ;");
    let mut all = [symbols, items].into_iter().flat_map(|list| list.as_array().unwrap().clone());
    assert!(all.all(|entry| entry["kind"].as_u64().unwrap() <= 18));
}
