//! `felys fmt`: what it writes, prints and leaves alone.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Ran, Sandbox};

fn silent(status: i32) -> Ran {
    Ran { status: Some(status), out: String::new(), err: String::new() }
}

#[test]
fn a_folder_is_formatted_in_place_but_for_what_git_ignores() {
    let files = [("src/a.json", "[1,2]"), ("src/b.lua", "x=1"), ("src/out/c.lua", "x=1"), ("src/.gitignore", "out")];
    let sandbox = Sandbox::with(&files);
    assert_eq!(sandbox.run(&["fmt", "src"]), silent(0));
    assert_eq!(["src/a.json", "src/b.lua", "src/out/c.lua"].map(|it| sandbox.read(it)), ["[1, 2]\n", "x = 1\n", "x=1"]);

    let modified = || fs::metadata(sandbox.path("src/b.lua")).unwrap().modified().unwrap();
    let before = modified();
    assert_eq!(sandbox.run(&["fmt", "src"]), silent(0));
    assert_eq!(modified(), before);
}

#[test]
fn a_check_shows_the_difference_and_writes_nothing() {
    let sandbox = Sandbox::with(&[("a.lua", "x=1\n"), ("b.lua", "x = 1\n")]);
    let diff = "--- a.lua\n+++ a.lua\n@@ -1 +1 @@\n-x=1\n+x = 1\n";
    assert_eq!(sandbox.run(&["fmt", "--check", "a.lua", "b.lua"]), Ran { out: diff.into(), ..silent(1) });
    assert_eq!(sandbox.run(&["fmt", "--check", "--quiet", "a.lua"]), silent(1));
    assert_eq!(sandbox.run(&["fmt", "--check", "b.lua"]), silent(0));
    assert_eq!(sandbox.feed(&["fmt", "--check", "-", "-g", "lua"], "x = 1\n"), silent(0));
    assert_eq!(sandbox.read("a.lua"), "x=1\n");
}

#[test]
fn a_check_says_where_only_line_ends_differ() {
    let sandbox = Sandbox::with(&[("a.lua", "x = 1")]);
    let ran = sandbox.run(&["fmt", "--check", "a.lua"]);
    assert_eq!(ran.out, "--- a.lua\n+++ a.lua\n@@ -1 +1 @@\n-x = 1\n\\ No newline at end of file\n+x = 1\n");
}

#[test]
fn flags_go_before_the_language_s_own_width_and_indent() {
    let sandbox = Sandbox::with(&[]);
    let format = |flags: &[&str]| sandbox.feed(&[&["fmt", "-", "-g", "json"], flags].concat(), "[true,null]");
    assert_eq!(format(&[]).out, "[true, null]\n");
    assert_eq!(format(&["--width", "11"]).out, "[\n  true,\n  null\n]\n");
    assert_eq!(format(&["--width", "11", "--indent", "tab"]).out, "[\n\ttrue,\n\tnull\n]\n");
    for flags in [["--width", "0"], ["--indent", "0"], ["--indent", "tabs"]] {
        assert_eq!(format(&flags).status, Some(2));
    }
}

#[test]
fn a_file_with_errors_is_left_alone_and_the_others_are_not() {
    let sandbox = Sandbox::with(&[("a.lua", "x=(1"), ("b.lua", "x=1")]);
    let ran = sandbox.run(&["fmt", "a.lua", "b.lua"]);
    assert!(ran.status == Some(1) && ran.err.contains("a.lua:1:"), "{ran:?}");
    assert_eq!([sandbox.read("a.lua"), sandbox.read("b.lua")], ["x=(1", "x = 1\n"]);
    // An editor that pipes its buffer through must get it back.
    assert_eq!(sandbox.feed(&["fmt", "-", "-g", "lua"], "x=(1").out, "x=(1");
}

#[test]
fn a_file_keeps_its_encoding_its_mark_and_its_line_ends() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.lua", utf16("\u{feff}do x='é' end -- c\r\n"));
    sandbox.write("b.lua", b"x='\xe9'\ry=2");
    assert_eq!(sandbox.run(&["fmt", "a.lua", "b.lua", "--encoding", "windows-1252"]), silent(0));
    assert_eq!(fs::read(sandbox.path("a.lua")).unwrap(), utf16("\u{feff}do\r\n    x = 'é'\r\nend -- c\r\n"));
    assert_eq!(fs::read(sandbox.path("b.lua")).unwrap(), b"x = '\xe9'\ry = 2\r");
}

#[test]
fn a_new_language_is_formatted_and_follows_its_rules() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run(&["new", "calc"]);
    assert_eq!(sandbox.run(&["fmt", "--check", "calc"]), silent(0));

    sandbox.write("calc/a.calc", "let x=-(1+2)*3;print x;");
    sandbox.write("calc/calc.scm", "(product op: _ @format.tihgt)");
    let ran = sandbox.run(&["fmt", "calc/a.calc"]);
    assert!(
        ran.status == Some(2) && ran.err.contains("calc.scm:1:17") && ran.err.contains("`format.tight`"),
        "{ran:?}"
    );
    sandbox.write("calc/calc.scm", "(product op: _ @format.tight)");
    assert_eq!(sandbox.run(&["fmt", "calc/a.calc"]), silent(0));
    assert_eq!(sandbox.read("calc/a.calc"), "let x = -(1 + 2)*3;\nprint x;\n");
}

#[test]
fn a_result_that_is_another_program_is_not_written() {
    let json = felys_grammar::Bundled::named("json").unwrap().text;
    let sandbox = Sandbox::with(&[("json.peg", json), ("json.scm", r#""]" @format.trailing"#), ("a.json", "[1,2]")]);
    let ran = sandbox.run(&["fmt", "a.json", "--width", "3"]);
    assert!(
        ran.status == Some(1) && ran.err.starts_with("error[unsafe-format]: formatting would cause an error"),
        "{ran:?}"
    );
    assert_eq!(sandbox.read("a.json"), "[1,2]");
}
