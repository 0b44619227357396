//! `felys query`.

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::support::Sandbox;

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("src/a.py", "def é(x):\r\n    return f(x, '\x1b')\r\n"),
        ("src/b.py", "g()\n"),
        ("calls.scm", "(function name: (NAME) @name)\n((call callee: (_) @_f) @call (#eq? @_f \"g\"))"),
    ])
}

#[test]
fn captures_are_printed_as_grep_prints_lines() {
    let ran = sandbox().run(&["query", "[(call) (function)]", "src"]);
    let expected = "src/a.py:1:1:def é(x): …\nsrc/a.py:2:12:f(x, '␛')\nsrc/b.py:1:1:g()\n";
    assert_eq!((ran.status, &*ran.out.replace('\\', "/")), (Some(0), expected));
    assert_eq!(sandbox().run(&["query", "-f", "calls.scm", "src/b.py"]).out, "src/b.py:1:1:g()\n");
    assert_eq!(sandbox().feed(&["query", "(NUMBER)", "-", "-g", "json"], "[7]").out, "-:1:2:7\n");
}

#[test]
fn json_has_a_line_for_each_file() {
    let lines =
        sandbox().run(&["query", "-f", "calls.scm", "src/a.py", "src/b.py", "none.py", "--format", "json"]).json();
    let matches = json!([{"pattern": 0, "captures": [{"name": "name", "kind": "NAME", "span": [4, 6], "text": "é"}]}]);
    assert_eq!(lines[0], json!({"file": "src/a.py", "matches": matches, "diagnostics": []}));
    assert_eq!(
        [&lines[1]["matches"][0]["pattern"], &lines[2]["diagnostics"][0]["code"]],
        [&json!(1), &json!("unreadable-file")]
    );
}

#[test]
fn a_bad_query_is_reported_once_and_a_bad_file_is_still_searched() {
    let sandbox = sandbox();
    let ran = sandbox.run(&["query", "(fucntion)", "src"]);
    assert_eq!((ran.status, ran.err.matches("did you mean `function`?").count()), (Some(2), 1), "{ran:?}");
    assert!(sandbox.run(&["query", "(call)"]).err.contains("no file to search"));
    let ran = sandbox.feed(&["query", "(NUMBER)", "-", "-g", "json"], "[1 2]");
    assert_eq!((ran.status, ran.out.lines().count()), (Some(1), 2));
    let choices = format!("(array {})", "(_) @a ".repeat(20));
    let ran = sandbox.feed(&["query", &choices, "-", "-g", "json"], &format!("[{}1]", "1,".repeat(60)));
    assert!(ran.status == Some(1) && ran.err.contains("too-many-matches"), "{ran:?}");
}

#[test]
fn long_results_of_several_files_come_whole_and_in_order() {
    let (names, terms) = (["a.fy", "b.fy", "c.fy"], 800);
    let chain = |terms: usize| format!("1{}", "+1".repeat(terms - 1));
    let sandbox = Sandbox::with(&[]);
    names.iter().for_each(|name| sandbox.write(name, chain(terms)));
    let run = |format| sandbox.run(&[&["query", "(_ lhs: (_) @a)", "--format", format], &names[..]].concat());

    let lines =
        names.iter().flat_map(|name| (1..terms).rev().map(move |terms| format!("{name}:1:1:{}\n", chain(terms))));
    assert!(run("text").out == lines.collect::<String>());
    let files = run("json").json();
    let counts = files.iter().map(|file| (file["file"].as_str().unwrap(), file["matches"].as_array().unwrap().len()));
    assert_eq!(Vec::from_iter(counts), names.map(|name| (name, terms - 1)));
}
