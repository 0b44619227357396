//! Runs the calculator.

use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn it_remembers_variables_and_goes_on_after_errors_and_unfinished_lines() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_calculator"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"x = 2 ^ 3 ^ 2\n1 + 1 / 0\n1 + *\ny\n\n-(x -\n12\n) / 8\n 7\n(1").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), "512\n-62.5\n7\n");
    let errors = String::from_utf8(output.stderr).unwrap();
    for expected in ["division by zero", "input:1:5", "an expression", "`y` is not defined", "`)`"] {
        assert!(errors.contains(expected), "{errors}");
    }
    assert_eq!(output.status.code(), Some(1));
}
