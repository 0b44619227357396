//! The command on very large and very deep files, with a small stack and a cap on its memory.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{self, Read};
use std::process::{Command, Stdio};

use crate::support::{Ran, Sandbox};

const FORMATS: [[&str; 2]; 5] =
    [["parse", "tree"], ["parse", "sexp"], ["parse", "json"], ["lex", "table"], ["lex", "json"]];

/// The command with 1 MiB of stack and 1 GiB of address space.
fn confined_command(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -s 1024 && ulimit -v 1048576 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_felys")]);
    command.args(arguments).current_dir(sandbox.path("")).env("RUST_MIN_STACK", "1048576");
    command
}

fn confined(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    let ran = confined_command(sandbox, arguments).output().unwrap();
    let [out, err] = [ran.stdout, ran.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: ran.status.code(), out, err }
}

/// Ten times the input gives about ten times the output. Offsets and depths gain a digit.
fn every_format_is_linear(name: &str, size: usize, input: impl Fn(usize) -> String) {
    let sandbox = Sandbox::with(&[]);
    for [command, format] in FORMATS {
        let [small, large] = [size / 10, size].map(|size| {
            sandbox.write(name, input(size));
            let ran = confined(&sandbox, &[command, name, "--format", format]);
            assert_eq!((ran.status, &*ran.err), (Some(0), ""), "{command} {format}");
            ran.out.len()
        });
        assert!(size < large && large <= 13 * small, "{command} {format}: {small} bytes, and then {large}");
    }
}

fn chain(terms: usize) -> String {
    format!("1{}", "+1".repeat(terms - 1))
}

#[test]
fn ten_thousand_json_brackets() {
    every_format_is_linear("a.json", 10_000, |depth| "[".repeat(depth) + &"]".repeat(depth));
}

#[test]
fn a_thousand_parentheses() {
    every_format_is_linear("a.fy", 1000, |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth)));
}

#[test]
fn a_long_chain() {
    every_format_is_linear("a.fy", 20_000, chain);
}

/// Each `lhs` holds all those before it, so a whole result would be 2.5 GB.
#[test]
fn a_query_prints_as_it_goes_and_stops_when_nobody_reads() {
    let sandbox = Sandbox::with(&[]);
    for (format, files) in [("text", 1), ("json", 1), ("json", 4)] {
        let mut command = confined_command(&sandbox, &["query", "(_ lhs: (_) @a)", "--format", format]);
        (0..files).for_each(|number| sandbox.write(&format!("{format}/{number}.fy"), chain(50_000)));
        let mut child = command.arg(format).stdout(Stdio::piped()).spawn().unwrap();
        let read = io::copy(&mut child.stdout.take().unwrap().take(1 << 20), &mut io::sink()).unwrap();
        assert_eq!((read, child.wait().unwrap().code()), (1 << 20, Some(0)), "{format}");
    }
}

#[test]
#[ignore = "slow in a debug build"]
fn a_chain_of_a_million_terms() {
    every_format_is_linear("a.fy", 1_000_000, chain);
}

#[test]
fn a_token_of_ten_megabytes() {
    every_format_is_linear("a.json", 10_000_000, |length| format!("\"{}\"", "x".repeat(length)));
}

#[test]
fn a_file_that_is_too_large_is_refused_unread() {
    let sandbox = Sandbox::with(&[("a.json", "1"), ("b.peg", "import 'huge.peg';")]);
    File::create(sandbox.path("huge.json")).unwrap().set_len((1 << 30) + 1).unwrap();
    let ran = confined(&sandbox, &["parse", "huge.json", "--format", "json"]);
    let error = &ran.json()[0]["diagnostics"][0];
    assert_eq!((ran.status, &error["code"]), (Some(1), &"input-too-large".into()));
    assert_eq!(error["message"], "huge.json is over the limit of 1 GiB for an input");

    File::create(sandbox.path("huge.peg")).unwrap().set_len((16 << 20) + 1).unwrap();
    for arguments in [&["check", "huge.peg"][..], &["check", "b.peg"], &["parse", "a.json", "-g", "huge.peg"]] {
        let ran = confined(&sandbox, arguments);
        assert!(matches!(ran.status, Some(1 | 2)) && ran.err.contains("huge.peg"), "{ran:?}");
        assert!(ran.err.contains("limit of 16 MiB"), "{ran:?}");
    }
}

#[test]
fn a_refusal_is_short_and_names_its_limit() {
    let deep = format!("peg s: {}'a'{} ;", "(".repeat(100_000), ")".repeat(100_000));
    let sandbox = Sandbox::with(&[
        ("deep.json", &"[".repeat(1_000_000)),
        ("deep.peg", &deep),
        ("states.peg", "rex BOMB: [ab]* 'a' [ab]{40} ;"),
        ("counts.peg", "rex BOMB: (('a'{1000}){1000}){1000} ;"),
        ("endless.peg", "peg s: grow<'a'> ; peg grow<x>: x / grow<(x x)> ;"),
    ]);
    for (command, file, said) in [
        ("parse", "deep.json", "nests too deeply"),
        ("check", "deep.peg", "64 levels"),
        ("check", "states.peg", "`BOMB` is too large"),
        ("check", "counts.peg", "`BOMB` is too large"),
        ("check", "endless.peg", "`grow` keeps expanding"),
    ] {
        let ran = confined(
            &sandbox,
            &[command, file, "--color", "never", if command == "parse" { "-q" } else { "--format=text" }],
        );
        assert!(ran.status == Some(1) && ran.err.contains(said) && ran.err.contains("limit"), "{file}: {}", ran.err);
        assert!(ran.err.len() < 4000, "{file}");
    }
}

#[test]
fn a_cycle_of_imports_ends() {
    let sandbox = Sandbox::with(&[
        ("a.peg", "import 'inner/b.peg'; import 'link/a.peg'; peg s: B ;"),
        ("inner/b.peg", "import '../a.peg'; import 'b.peg'; rex B: 'b' ;"),
    ]);
    std::os::unix::fs::symlink(".", sandbox.path("link")).unwrap();
    assert_eq!(
        confined(&sandbox, &["check", "a.peg"]),
        Ran { status: Some(0), out: String::new(), err: String::new() }
    );
}
