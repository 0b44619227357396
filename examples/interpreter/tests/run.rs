//! Runs the interpreter.

use std::path::Path;
use std::process::Command;

/// Whether the program succeeded, its output and its errors.
fn run(path: &Path) -> (bool, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_interpreter")).arg(path).output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn the_sample_prints_fibonacci_numbers() {
    assert_eq!(run(Path::new("fibonacci.toy")), (true, "13\n21\n34\n55\n89\n".to_owned(), String::new()));
}

#[test]
fn errors_are_drawn_at_their_place() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("wrong.toy");
    for (program, printed, place) in
        [("if 1 == 2 {} else { print -(1 + 2) * 2; }\nprint x;", "-6\n", ":2:7"), ("print 1;\nlet = 2;", "", ":2:5")]
    {
        std::fs::write(&path, program).unwrap();
        let (succeeded, out, errors) = run(&path);
        assert_eq!((succeeded, &*out), (false, printed));
        assert!(errors.contains(&format!("wrong.toy{place}")), "{errors}");
    }
}
