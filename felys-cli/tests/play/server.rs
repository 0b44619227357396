//! What the server answers, and what it refuses.

use std::io::ErrorKind;
use std::net::TcpStream;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::client::Server;
use crate::support::Sandbox;

const GRAMMAR: &str = "import \"words.peg\";\npeg list: items=WORD ** ',' '<b>'? ;\n";
const WORDS: &str = "@(skip) rex SPACE: ' '+ ;\nrex WORD: [^ ,<!]+ ;\n";

pub fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("list.peg", GRAMMAR),
        ("words.peg", WORDS),
        ("a.list", "a, b"),
        ("other.peg", "rex PRIVATE: 'p' ;"),
    ])
}

fn playground() -> (Server, Sandbox) {
    let sandbox = sandbox();
    (Server::playground(&sandbox, &["list.peg", "a.list"]), sandbox)
}

fn workspaces(server: &Server) -> Vec<Value> {
    serde_json::from_str(&server.request("GET /workspaces", "", "").1).unwrap()
}

#[test]
fn the_named_files_come_first_and_every_example_parses() {
    let (server, _sandbox) = playground();
    let workspaces = workspaces(&server);
    assert_eq!((&workspaces[0]["grammar"], &workspaces[0]["input"]), (&json!(GRAMMAR), &json!("a, b")));
    assert_eq!(workspaces.len(), 1 + felys_grammar::Bundled::ALL.len());
    for (index, workspace) in workspaces.iter().enumerate() {
        let question = json!({"workspace": index, "grammar": workspace["grammar"], "input": workspace["input"]});
        let answer = server.post("/parse", &question);
        assert_eq!(answer["input"]["problems"], json!([]), "{}", workspace["title"]);
        assert!(answer["tree"].as_array().unwrap().len() > 3, "{}", workspace["title"]);
    }
}

#[test]
fn spans_count_as_the_browser_does() {
    let (server, _sandbox) = playground();
    let answer = server.post("/parse", &json!({"grammar": GRAMMAR, "input": "é😀, x!"}));
    assert_eq!(
        answer["tree"][1],
        json!({"role": "token", "kind": "WORD", "field": "items", "span": [0, 3], "depth": 1})
    );
    let problem = &answer["input"]["problems"][0];
    assert_eq!((&problem["span"], &problem["place"]), (&json!([6, 7]), &json!("1:6")));
}

#[test]
fn a_query_marks_its_captures_or_has_problems_of_its_own() {
    let (server, _sandbox) = playground();
    let ask =
        |query| server.post("/parse", &json!({"grammar": GRAMMAR, "input": "😀, x", "query": query}))["query"].take();
    assert_eq!(ask("(WORD) @w"), json!({"problems": [], "matches": 2, "spans": [[0, 2], [4, 5]]}));
    assert_eq!(ask("; é\n(WROD)")["problems"][0]["span"], json!([5, 9]));
    assert_eq!(ask(" "), Value::Null);
}

#[test]
fn rules_and_lexemes_are_drawn_with_their_text_escaped() {
    let (server, _sandbox) = playground();
    let draw = |name| server.post("/diagram", &json!({"grammar": GRAMMAR, "name": name}));
    let rule = draw("list")["svg"].as_str().unwrap().to_owned();
    assert!(rule.contains("railroad") && rule.contains("&lt;b&gt;") && !rule.contains("<b>"), "{rule}");
    assert_eq!(draw("WORD")["caption"], "minimal DFA, 2 states");
    assert_eq!(draw("nothing")["svg"], Value::Null);
}

#[test]
fn known_mistakes_are_not_drawn() {
    let (server, _sandbox) = playground();
    let grammar = r#"peg step: 'a' '=' 'b' / @(error("no")) 'a' '+=' 'b' ;"#;
    let drawing = server.post("/diagram", &json!({"grammar": grammar, "name": "step"}));
    let svg = drawing["svg"].as_str().unwrap();
    assert!(svg.contains(";=&") && !svg.contains("+="), "{svg}");
    assert_eq!(drawing["caption"], "without 1 known mistake");
}

#[test]
fn a_label_in_an_imported_file_names_that_file() {
    let (server, _sandbox) = playground();
    let places = |grammar: String| {
        let problem = server.post("/parse", &json!({"grammar": grammar}))["grammar"]["problems"][0].take();
        [&problem, &problem["notes"][0]].map(|site| json!([site["place"], site["span"]]))
    };
    let imported = json!(["words.peg:2:5", null]);
    assert_eq!(places(format!("rex WORD: 'w' ;\n{GRAMMAR}")), [imported.clone(), json!(["1:5", [4, 8]])]);
    assert_eq!(places(format!("{GRAMMAR}rex WORD: 'w' ;"))[1], imported);
}

#[test]
fn only_the_imports_of_the_named_grammar_are_read_and_nothing_is_written() {
    let (server, sandbox) = playground();
    let absolute = sandbox.path("other.peg").display().to_string();
    for (workspace, import) in [(0, "other.peg"), (0, &absolute), (1, "words.peg")] {
        let question = json!({"workspace": workspace, "grammar": format!("import {import:?}; peg all: .* ;")});
        let answer = server.post("/parse", &question);
        assert_eq!(answer["grammar"]["problems"][0]["code"], "unreadable-import", "{import}");
        assert!(!answer.to_string().contains("PRIVATE"));
    }
    for path in ["/other.peg", "/../other.peg", "/list.peg"] {
        assert_eq!(server.request(&format!("GET {path}"), "", "").0, 404);
    }
    assert_eq!(sandbox.read("list.peg"), GRAMMAR);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 4);
}

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let (server, _sandbox) = playground();
    let port = server.port;
    let with_host = |host: &str| server.exchange(&format!("GET / HTTP/1.1\r\n{host}\r\n")).0;
    assert_eq!(with_host(&format!("Host: localhost:{port}\r\n")), 200);
    for host in [format!("Host: other.invalid:{port}\r\n"), "Host: localhost:1\r\n".to_owned()] {
        assert_eq!(with_host(&host), 403, "{host}");
    }
    let with_origin =
        |origin: &str| server.request("POST /parse", &format!("Origin: {origin}\r\n"), r#"{"grammar": ""}"#).0;
    assert_eq!(with_origin(&format!("http://127.0.0.1:{port}")), 200);
    for origin in ["null", "http://127.0.0.1:1", &format!("http://localhost:{port}.invalid")] {
        assert_eq!(with_origin(origin), 403, "{origin}");
    }
}

#[test]
fn large_and_malformed_requests_are_refused_and_the_server_goes_on() {
    let (server, _sandbox) = playground();
    let announce = |header: &str| {
        server.exchange(&format!("POST /parse HTTP/1.1\r\nHost: localhost:{}\r\n{header}\r\n\r\n", server.port)).0
    };
    assert_eq!(server.request("POST /parse", "", &" ".repeat(3 << 20)).0, 413);
    assert_eq!(announce("Content-Length: 999999999999999999"), 413);
    let chunk = format!("300000\r\n{}\r\n0", " ".repeat(3 << 20));
    assert_eq!(announce(&format!("Transfer-Encoding: chunked\r\n\r\n{chunk}")), 413);
    assert_eq!(announce(&format!("Long: {}", "x".repeat(100_000))), 431);
    assert_eq!(server.exchange("hello\r\n\r\n").0, 400);
    assert_eq!(server.request("POST /parse", "", "{").0, 400);
    assert_eq!(server.request("POST /parse", "", r#"{"workspace": 99, "grammar": ""}"#).0, 400);
    assert_eq!(server.request("GET /", "", "").0, 200);
}

#[test]
fn requests_are_read_as_rfc_9112_says() {
    let (server, _sandbox) = playground();
    let here = format!("localhost:{}", server.port);
    for (request, status) in [
        (format!("\r\nGET / HTTP/1.1\r\nHost: {here}"), 200),
        (format!("GET http://{here}/main.js?x HTTP/1.1\r\nHost: other.invalid"), 200),
        (format!("GET http://other.invalid/ HTTP/1.1\r\nHost: {here}"), 403),
        ("GET / HTTP/1.1".to_owned(), 400),
        (format!("GET / HTTP/1.1\r\nHost: {here}\r\nHost: {here}"), 400),
        (format!("DELETE / HTTP/1.1\r\nHost: {here}"), 405),
        (
            format!("POST /parse HTTP/1.1\r\nHost: {here}\r\nTransfer-Encoding: chunked\r\n\r\n")
                + "e\r\n{\"grammar\":\"\"}\r\n0",
            200,
        ),
    ] {
        assert_eq!(server.exchange(&format!("{request}\r\n\r\n")).0, status, "{request}");
    }
    assert_eq!(server.request("HEAD /", "Connection: close\r\n", ""), (200, String::new()));
}

#[test]
fn idle_connections_hold_up_nobody() {
    let (server, _sandbox) = playground();
    let idle: Vec<_> = (0..64).map(|_| TcpStream::connect(("127.0.0.1", server.port)).unwrap()).collect();
    assert_eq!(server.request("GET /", "", "").0, 200);
    // The answer did not have to wait until the first of them was given up.
    idle[0].set_nonblocking(true).unwrap();
    assert_eq!(idle[0].peek(&mut [0]).unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn a_missing_file_or_a_taken_port_is_reported() {
    let (server, sandbox) = playground();
    let taken = sandbox.run(&["play", "--port", &server.port.to_string()]);
    assert!(taken.status == Some(2) && taken.err.contains("cannot listen on port"), "{taken:?}");
    let missing = sandbox.run(&["play", "list.peg", "none.list"]);
    assert!(missing.status == Some(2) && missing.err.contains("cannot read none.list"), "{missing:?}");
}

#[test]
fn an_input_is_formatted_by_the_rules_of_its_language_and_of_the_query() {
    let sandbox = sandbox();
    sandbox.write("list.scm", r#""," @format.space.before"#);
    let server = Server::playground(&sandbox, &["list.peg"]);
    let format =
        |input: &str, query: &str| server.post("/format", &json!({"grammar": GRAMMAR, "input": input, "query": query}));
    assert_eq!(format("a,b", "(unfinished"), json!({"text": "a , b"}));
    assert_eq!(format("a,b", r#""," @format.tight.after"#), json!({"text": "a ,b"}));
    assert_eq!(
        format("a", "(WORD) @format.tihgt"),
        json!({"refusal": "the query:1:9: the formatter knows no capture `format.tihgt`"})
    );
    assert!(format("a,", "")["refusal"].as_str().unwrap().starts_with("1:3: expected"));
    assert_eq!(server.post("/format-grammar", &json!({"grammar": "peg a:b;"})), json!({"text": "peg a: b ;\n"}));
}
