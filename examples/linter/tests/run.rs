//! Runs the linter.

use std::path::Path;
use std::process::Command;

/// Whether it succeeded, its output and its errors.
fn run(folder: &Path, files: &[&str]) -> (bool, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_linter"));
    let output = command.args(files).current_dir(folder).env("RUST_BACKTRACE", "0").output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_variable_of_one_file_is_read_in_the_next() {
    let found = "sizes.calc:3:5: warning: `depth` is never read\narea.calc:2:15: this divisor is zero\n";
    assert_eq!(run(Path::new("."), &["sizes.calc", "area.calc"]), (false, found.into(), "Error: 2 found\n".into()));
    assert!(run(Path::new("."), &["area.calc", "sizes.calc"]).1.starts_with("area.calc:1:7: `width` is not defined"));
}

#[test]
fn each_outcome_says_where() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (program, printed) in [
        ("let n = 1; while n < 9 { let n = n / -1; }", ""),
        ("while 1 < 2 * 3 {}", "lint.calc:1:7: warning: this loop never ends\n"),
        ("print 1;\nlet = 2;", "Error: lint.calc:2:5: expected a name"),
    ] {
        std::fs::write(folder.join("lint.calc"), program).unwrap();
        let (succeeded, out, errors) = run(folder, &["lint.calc"]);
        assert!(succeeded == printed.is_empty() && (out.clone() + &errors).starts_with(printed), "{out}{errors}");
    }
    assert!(run(folder, &["absent.calc"]).2.starts_with("Error: cannot read absent.calc"));
}
