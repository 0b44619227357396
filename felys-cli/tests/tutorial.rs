//! Follows the tutorial to its end, in a crate outside the workspace.
//!
//! Its `console` blocks are checked with the rest of the manual. Its `shell` blocks run Cargo, and are checked here.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use pretty_assertions::assert_eq;

use crate::lsp::editor::Editor;
use crate::support::{Sandbox, repository};

#[test]
#[ignore = "builds a crate"]
fn the_tutorial_ends_with_a_working_interpreter_and_server() {
    let sandbox = Sandbox::with(&[]);
    let binaries = Path::new(env!("CARGO_BIN_EXE_felys")).parent().unwrap();
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("user");
    let run = |command: &str, folder: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(sandbox.path(folder));
        shell.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
        shell.env("FELYS", repository("")).env("CARGO_NET_OFFLINE", "true").env("CARGO_TERM_COLOR", "never");
        shell.env("CARGO_TARGET_DIR", &target);
        String::from_utf8(shell.output().unwrap().stdout).unwrap()
    };
    run("felys new calc", "");
    // With the workspace's versions, nothing has to be fetched.
    fs::copy(repository("Cargo.lock"), sandbox.path("calc/Cargo.lock")).unwrap();

    let (tutorial, mut runs) = (fs::read_to_string(repository("docs/tutorial.md")).unwrap(), 0);
    for block in tutorial.split("\n```").skip(1).step_by(2) {
        let (info, text) = block.split_once('\n').unwrap();
        if let Some((_, name)) = info.split_once(' ') {
            sandbox.write(&format!("calc/{name}"), format!("{text}\n"));
        }
        for exchange in block.split("\n$ ").skip(1).filter(|_| info == "shell") {
            let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
            assert_eq!(run(command, "calc").trim_end(), expected, "`{command}`");
            runs += usize::from(command.starts_with("cargo run"));
        }
    }
    assert!(runs > 0);

    let wrong = sandbox.read("calc/wrong.calc");
    let mut editor = Editor::run(sandbox, Command::new(target.join("debug/calc-server"))).initialized();
    editor.open("calc/wrong.calc", &wrong);
    let error = &editor.await_codes("calc/wrong.calc", &["unknown-name"])[0];
    assert!(tutorial.contains(&format!("```output\n{}\n", error["message"].as_str().unwrap())));
    editor.edit("calc/wrong.calc", &format!("let radius = 4;\n{wrong}"));
    editor.await_codes("calc/wrong.calc", &[]);
}
