//! `felys parse --fix`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::Sandbox;

#[test]
fn it_shows_the_diff_and_writes_the_file() {
    let sandbox = Sandbox::with(&[("a.json", "[1 2]\n"), ("b.json", "[]")]);
    let ran = sandbox.run(&["parse", "--fix", "a.json", "b.json"]);
    assert_eq!((ran.status, &*ran.err), (Some(0), ""));
    assert_eq!(ran.out, "--- a.json\n+++ a.json\n@@ -1 +1 @@\n-[1 2]\n+[1, 2]\n");
    assert_eq!(sandbox.read("a.json"), "[1, 2]\n");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn errors_without_a_fix_are_reported_in_the_new_text() {
    let sandbox = Sandbox::with(&[("a.fy", "x = f(1;\ny = ;\n"), ("b.fy", "y = ;\n")]);
    let ran = sandbox.run(&["parse", "--fix", "--quiet", "a.fy", "b.fy"]);
    assert_eq!((ran.status, &*ran.out), (Some(1), ""));
    assert!(
        ran.err.contains("a.fy:2:5") && !ran.err.contains("a.fy:1:") && ran.err.contains("b.fy:1:5"),
        "{}",
        ran.err
    );
    assert_eq!([sandbox.read("a.fy"), sandbox.read("b.fy")], ["x = f(1);\ny = ;\n", "y = ;\n"]);
}

#[test]
fn it_goes_on_past_the_limit_of_errors() {
    let sandbox = Sandbox::with(&[("a.fy", &"x = 1\n".repeat(250))]);
    assert_eq!(sandbox.run(&["parse", "--fix", "-q", "a.fy"]).status, Some(0));
    assert_eq!(sandbox.read("a.fy"), "x = 1;\n".repeat(250));
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let (broken, right) = ("if a then\r\n  f('é')\r\ng()\r\n", "if a then\r\n  f('é')\r\nend\r\ng()\r\n");
    let check = |flags: &[&str], encode: &dyn Fn(&str) -> Vec<u8>| {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("a.lua", encode(broken));
        assert_eq!(sandbox.run(&[&["parse", "--fix", "a.lua"], flags].concat()).status, Some(0));
        assert_eq!(fs::read(sandbox.path("a.lua")).unwrap(), encode(right));
    };
    let marked = |text: &str| format!("\u{feff}{text}");
    check(&[], &|text| marked(text).into_bytes());
    check(&[], &|text| marked(text).encode_utf16().flat_map(u16::to_be_bytes).collect());
    check(&["--encoding", "utf-16le"], &|text| text.encode_utf16().flat_map(u16::to_le_bytes).collect());
    check(&["--encoding", "latin1"], &|text| text.chars().map(|character| character as u8).collect());
}

#[test]
fn a_file_whose_bytes_would_not_come_back_is_left_alone() {
    // Shift JIS has two codes for this character, and writes the other.
    let bytes = b"[\"\x87\x90\" 2]";
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.json", bytes);
    let ran = sandbox.run(&["parse", "--fix", "--encoding", "shift_jis", "a.json"]);
    assert!(ran.status == Some(2) && ran.err.contains("would alter other bytes"), "{ran:?}");
    assert_eq!(fs::read(sandbox.path("a.json")).unwrap(), bytes);
}

#[test]
fn a_file_with_the_longest_name_is_fixed_and_no_draft_stays() {
    let name = "a".repeat(250) + ".json";
    let sandbox = Sandbox::with(&[(&name, "[1")]);
    sandbox.run(&["parse", "--fix", &name]);
    assert_eq!(sandbox.read(&name), "[1]");
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 1);
}

#[test]
fn standard_input_is_fixed_to_standard_output() {
    let fixed = |text| Sandbox::with(&[]).feed(&["parse", "--fix", "-g", "json", "-"], text).out;
    assert_eq!([fixed("[1 2]"), fixed("[1]")], ["[1, 2]", "[1]"]);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = Sandbox::with(&[("real.json", "[1"), ("locked.json", "[1")]);
    symlink("real.json", sandbox.path("link.json")).unwrap();
    fs::set_permissions(sandbox.path("real.json"), fs::Permissions::from_mode(0o751)).unwrap();
    fs::set_permissions(sandbox.path("locked.json"), fs::Permissions::from_mode(0o444)).unwrap();
    let ran = sandbox.run(&["parse", "--fix", "locked.json", "link.json"]);
    assert!(ran.status == Some(2) && ran.err.contains("locked.json: it is read-only"), "{ran:?}");
    assert_eq!([sandbox.read("real.json"), sandbox.read("locked.json")], ["[1]", "[1"]);
    assert!(sandbox.path("link.json").is_symlink());
    assert_eq!(fs::metadata(sandbox.path("real.json")).unwrap().permissions().mode() & 0o777, 0o751);
}
