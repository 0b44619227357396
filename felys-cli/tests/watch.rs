//! `--watch`.

use std::io::{self, BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use crate::support::Sandbox;

/// Only a test that would otherwise hang waits this long.
const GIVE_UP: Duration = Duration::from_secs(60);

/// A command that is watching.
struct Watching {
    child: Child,
    /// All that each run prints, on both streams.
    runs: Receiver<String>,
}

impl Watching {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let (reader, writer) = io::pipe().unwrap();
        let mut command = sandbox.command(arguments);
        let child = command.arg("--watch").stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, runs) = mpsc::channel();
        thread::spawn(move || {
            let mut run = String::new();
            for line in BufReader::new(reader).lines().map_while(Result::ok) {
                run.extend([&line, "\n"]);
                if line.contains("Watching for changes") {
                    let _ = sender.send(std::mem::take(&mut run));
                }
            }
        });
        Self { child, runs }
    }

    /// Waits for a run that prints this. A slow machine may also show a save half done.
    #[track_caller]
    fn expect(&self, text: &str) {
        let mut others = Vec::new();
        while let Ok(run) = self.runs.recv_timeout(GIVE_UP) {
            if run.contains(text) {
                return;
            }
            others.push(run);
        }
        panic!("no run printed {text:?}; the others were {others:#?}");
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn save_by_renaming(sandbox: &Sandbox, name: &str, text: &str) {
    sandbox.write(&format!("{name}~"), text);
    fs::rename(sandbox.path(&format!("{name}~")), sandbox.path(name)).unwrap();
}

#[test]
fn parse_follows_the_input_the_grammar_and_its_imports() {
    let sandbox = Sandbox::with(&[
        ("g.peg", "import \"lib/words.peg\"; peg first: WORD ;"),
        ("lib/words.peg", "rex WORD: [a-z]+ ;"),
        ("in/x.g", "one"),
    ]);
    let watching = Watching::start(&sandbox, &["parse", "in/x.g", "--format", "sexp"]);
    watching.expect("(first (WORD \"one\"))\n[ok]");
    sandbox.write("in/x.g", "two");
    watching.expect("\"two\"");
    for word in ["six", "ten", "42"] {
        save_by_renaming(&sandbox, "in/x.g", word);
        watching.expect(word);
    }
    save_by_renaming(&sandbox, "lib/words.peg", "rex WORD: [0-9]+ ;");
    watching.expect("(first (WORD \"42\"))\n[ok]");
    save_by_renaming(&sandbox, "g.peg", "import \"lib/words.peg\"; peg second: WORD ;");
    watching.expect("(second ");
    sandbox.write("in/g.peg", "peg nearer: '42' ;");
    watching.expect("(nearer ");
}

#[test]
fn a_replacement_with_the_same_time_and_size_is_seen() {
    let sandbox = Sandbox::with(&[("a.json", "1")]);
    let time = fs::metadata(sandbox.path("a.json")).unwrap().modified().unwrap();
    let watching = Watching::start(&sandbox, &["parse", "a.json", "--format", "sexp"]);
    watching.expect("\"1\"");
    for (name, text) in [("a.json~", "2"), ("a.json", "3")] {
        sandbox.write(name, text);
        fs::File::options().write(true).open(sandbox.path(name)).unwrap().set_modified(time).unwrap();
        fs::rename(sandbox.path(name), sandbox.path("a.json")).unwrap();
        watching.expect(&format!("\"{text}\""));
    }
}

#[test]
fn parse_follows_the_files_of_a_folder() {
    let sandbox = Sandbox::with(&[("data/a.json", "1")]);
    let watching = Watching::start(&sandbox, &["parse", "data", "--format", "sexp"]);
    watching.expect("\"1\"");
    sandbox.write("data/new/b.json", "2");
    watching.expect("\"2\"");
    fs::remove_dir_all(sandbox.path("data")).unwrap();
    watching.expect("[failed]");
    sandbox.write("data/a.json", "3");
    watching.expect("\"3\"");
}

#[test]
fn check_outlasts_errors_and_finds_an_import_that_appears() {
    let sandbox = Sandbox::with(&[("g.peg", "peg a: b ;")]);
    let watching = Watching::start(&sandbox, &["check", "g.peg"]);
    watching.expect("undefined-name");
    sandbox.write("g.peg", "import \"later/b.peg\"; peg a: b ;");
    watching.expect("unreadable-import");
    sandbox.write("later/b.peg", "peg b: 'b' ;");
    watching.expect("[ok]");
}

#[test]
fn test_follows_the_cases_and_nothing_else() {
    let sandbox = Sandbox::with(&[("g.peg", "peg a: 'a' ;"), ("g.test", "=== a\na\n---\n(b \"a\")\n")]);
    let watching = Watching::start(&sandbox, &["test", "g.peg"]);
    watching.expect("1 failed\n[failed]");
    sandbox.write("notes.txt", "unrelated");
    assert_eq!(watching.runs.recv_timeout(Duration::from_millis(400)), Err(RecvTimeoutError::Timeout));
    save_by_renaming(&sandbox, "g.test", "=== a\na\n---\n(a \"a\")\n");
    watching.expect("1 case passed\n[ok]");
    save_by_renaming(&sandbox, "g.peg", "peg c: 'a' ;");
    watching.expect("+ c \"a\"");
}

#[test]
fn standard_input_cannot_be_watched() {
    for arguments in [&["parse", "-", "-g", "json"][..], &["parse", "x.json", "-g", "-"], &["check", "-"]] {
        let ran = Sandbox::with(&[]).run(&[arguments, &["--watch"]].concat());
        assert!(ran.status == Some(2) && ran.err.contains("cannot watch standard input"), "{ran:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_watch() {
    let sandbox = Sandbox::with(&[("a.json", "1")]);
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let output = sandbox.command(&["parse", "a.json", "--watch"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}
