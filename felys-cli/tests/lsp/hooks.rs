//! An author's own server, whose hooks do what the words of a file say.

use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use felys_grammar::Grammar;
use felys_server::{Class, Completion, Diagnostic, Edit, File, Fix, Hooks, Language, Place, Workspace};
use pretty_assertions::assert_eq;
use serde_json::json;

use super::editor::{Editor, range};
use crate::support::Sandbox;

const GRAMMAR: &str = r"@(skip) rex SPACE: [ \n]+ ; rex NAME: [a-z]+ ;
    peg all: item* ;
    peg item: 'use' NAME #use / 'let' NAME #let / NAME #variable ;";
const QUERY: &str = r#"(use (NAME) @local.import) @local.import-all
    (let (NAME) @local.definition @local.export) (variable) @local.reference"#;
/// Set in the process that is the server.
const SERVING: &str = "FELYS_TEST_SERVER";

struct Obedient;

fn obey(file: &File) {
    assert!(!file.text().contains("panic"), "as asked");
    while file.text().contains("hang") {
        thread::sleep(Duration::from_secs(60));
    }
}

impl Hooks for Obedient {
    fn diagnostics(&self, workspace: &Workspace, file: &File) -> Vec<Diagnostic> {
        println!("checked {}", file.path().file_name().unwrap().display());
        obey(file);
        let check = |span: std::ops::Range<usize>| match workspace.definition(file, span.start) {
            Some(place) => Diagnostic::warning("known", "known", span).with_file_note(place.note("here")),
            None => Diagnostic::error("unknown", "unknown", span.clone())
                .with_fix(Fix::new("define it", [Edit::new(span.start..span.start, "let ")])),
        };
        file.tree()
            .root()
            .descendants()
            .filter(|node| node.kind() == "variable")
            .map(|node| check(node.span()))
            .collect()
    }

    fn hover(&self, _: &Workspace, file: &File, offset: usize) -> Option<String> {
        obey(file);
        Some(format!("At {offset}."))
    }

    fn definition<'w>(&self, _: &'w Workspace, file: &'w File, offset: usize) -> Option<Place<'w>> {
        file.text()[offset..].starts_with("far").then(|| file.place(1..usize::MAX))
    }

    fn completions(&self, _: &Workspace, _: &File, _: usize) -> Vec<Completion> {
        vec![Completion::new("more", Class::Function)]
    }
}

/// Runs the test that calls it again, in another process, where it is the server.
fn start(files: &[(&str, &str)]) -> Editor {
    if env::var_os(SERVING).is_some() {
        felys_server::serve(Language::new(&["x"], Grammar::new(GRAMMAR).unwrap().schema(), QUERY).unwrap(), Obedient);
        std::process::exit(0);
    }
    let mut command = Command::new(env::current_exe().unwrap());
    command
        .args([thread::current().name().unwrap(), "--exact", "--nocapture"])
        .env(SERVING, "")
        .env("RUST_BACKTRACE", "0");
    let mut editor = Editor::run(Sandbox::with(files), command).initialized();
    editor.open(files[0].0, files[0].1);
    editor
}

#[test]
fn hooks_add_to_the_servers_own_answers() {
    let mut editor = start(&[("a.x", "use b\none far"), ("b.x", "\nlet one")]);
    let label = &editor.await_codes("a.x", &["known", "unknown"])[0]["relatedInformation"][0];
    assert_eq!((&label["location"]["uri"], &*range(&label["location"]["range"])), (&json!(editor.uri("b.x")), "1:4-7"));
    assert_eq!(editor.fixed("a.x", 1), ["use b\none let far"]);
    assert_eq!(editor.ask("hover", "a.x", "§one")["contents"]["value"], "At 6.\n\n```x\nlet one\n```");
    assert_eq!(editor.places("definition", "a.x", "§one"), ["b.x 1:4-7"]);
    assert_eq!(editor.places("definition", "a.x", "§far"), ["a.x 0:1-1:7"]);
    assert_eq!(editor.complete("a.x", "use b one §"), "let more one use");
    editor.edit("a.x", "let   a");
    assert_eq!(editor.formatted("a.x").unwrap(), "let a\n");
}

#[test]
#[cfg(unix)]
fn a_keystroke_checks_its_own_file_and_those_that_read_it() {
    let mut editor = start(&[("a.x", "use b one"), ("b.x", "let one"), ("c.x", "let two two")]);
    editor.open("c.x", "let two two");
    editor.await_codes("c.x", &["known"]);
    editor.await_codes("a.x", &["known"]);
    editor.open("b.x", "let other");
    editor.await_codes("a.x", &["unknown"]);
    editor.close("b.x");
    editor.await_codes("a.x", &["known"]);
    editor.folder.write("b.x", "");
    editor.await_codes("a.x", &["unknown"]);
    // What a hook prints goes to standard error.
    assert_eq!(editor.leave().1.matches("checked c.x").count(), 1);
}

#[test]
fn a_hook_that_panics_or_hangs_costs_only_its_own_answer() {
    let mut editor = start(&[("a.x", "")]);
    for word in ["panic", "hang"] {
        editor.edit("a.x", &format!("let {word} ?"));
        assert_eq!(editor.ask("hover", "a.x", "let §")["contents"]["value"], format!("```x\nlet {word} ?\n```"));
        editor.await_codes("a.x", &["unexpected-character"]);
        editor.edit("a.x", "let a a");
        editor.await_codes("a.x", &["known"]);
    }
    for logged in ["the `hover` hook panicked: as asked", "a hook took over a second, so its answer is left out"] {
        assert!(editor.told.iter().any(|message| message == logged), "{:?}", editor.told);
    }
    assert_eq!(editor.request("shutdown", json!(null)).get("result"), Some(&json!(null)));
    assert_eq!(editor.leave().0, Some(0));
}

#[test]
fn a_request_that_is_cancelled_is_answered_at_once_and_only_once() {
    let mut editor = start(&[("a.x", "hang")]);
    let params = json!({"textDocument": {"uri": editor.uri("a.x")}, "position": {"line": 0, "character": 0}});
    let frame = |message: serde_json::Value| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    let request = frame(json!({"id": "slow", "method": "textDocument/hover", "params": params}));
    editor.send_raw((request + &frame(json!({"method": "$/cancelRequest", "params": {"id": "slow"}}))).as_bytes());
    assert_eq!(editor.response()["error"]["code"], -32800);
    assert_eq!(editor.request("shutdown", json!(null)).get("result"), Some(&json!(null)));
}
