//! `felys sample`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::Sandbox;

const LISTS: &str = "@(skip) rex S: ' ' ; rex C: [\\x1b] ; peg list: '(' (list / C)+ ')' / 'a' / 'a' 'b' ;";

#[test]
fn json_has_the_exact_text_and_the_terminal_gets_no_escapes() {
    let sandbox = Sandbox::with(&[("list.peg", LISTS)]);
    let json = sandbox.run(&["sample", "list.peg", "--count", "20", "--format", "json"]);
    let text = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["text"].as_str().unwrap().to_owned();
    let programs: Vec<String> = json.out.lines().map(text).collect();
    assert_eq!((programs.len(), json.status), (20, Some(0)));
    assert!(programs.iter().any(|program| program.contains('\x1b')));
    let plain = sandbox.run(&["sample", "list.peg", "--count", "20"]).out;
    assert_eq!(plain, programs.join("\n\n").replace('\x1b', "␛") + "\n");
    assert_ne!(sandbox.run(&["sample", "list.peg", "--count", "20", "--seed", "1"]).out, plain);
}

#[test]
fn a_folder_gets_files_that_parse_and_is_never_written_over() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(sandbox.run(&["sample", "python", "--count", "12", "-o", "out"]).status, Some(0));
    let first = fs::read(sandbox.path("out/01.py")).unwrap();
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 12);
    assert_eq!(sandbox.run(&["parse", "out", "--quiet"]).status, Some(0));
    assert_eq!(sandbox.run(&["sample", "python", "--seed", "1", "-o", "out"]).status, Some(2));
    assert_eq!(fs::read(sandbox.path("out/01.py")).unwrap(), first);
}

#[test]
fn a_cover_names_what_it_misses() {
    let ran = Sandbox::with(&[("list.peg", LISTS)]).run(&["sample", "list.peg", "--cover"]);
    assert_eq!(ran.err, "1 program reaches 2 of 3 alternatives. None was found for:\n  list.peg:1:76: list: 'a' 'b'\n");
}

#[test]
fn what_cannot_be_done_is_said() {
    let sandbox = Sandbox::with(&[("none.peg", "peg s: 'a'* 'a' ;")]);
    for (arguments, status, message) in [
        (&["none.peg"][..], 1, "found no program"),
        (&["none.peg", "-o", "out"], 1, "found no program"),
        (&["lua", "--rule", "exp"], 2, "did you mean `expr`?"),
        (&["lua", "--size", "1000001"], 2, "1000000"),
        (&["lua", "--cover", "--count", "3"], 2, "cannot be used with"),
    ] {
        let ran = sandbox.run(&[&["sample"], arguments].concat());
        assert_eq!((ran.status, &*ran.out), (Some(status), ""), "{arguments:?}");
        assert!(ran.err.contains(message), "{}", ran.err);
    }
    assert!(!sandbox.path("out").exists());
}
