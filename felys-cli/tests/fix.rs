//! `felys parse --fix`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::Sandbox;

#[test]
fn it_shows_the_diff_and_writes_the_file() {
    let sandbox = Sandbox::with(&[("a.json", "[1, 2,]\n"), ("b.json", "[]")]);
    let ran = sandbox.run(&["parse", "--fix", "a.json", "b.json"]);
    assert_eq!((ran.status, &*ran.err), (Some(0), ""));
    assert_eq!(ran.out, "--- a.json\n+++ a.json\n@@ -1 +1 @@\n-[1, 2,]\n+[1, 2]\n");
    assert_eq!(sandbox.read("a.json"), "[1, 2]\n");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn errors_without_a_fix_are_reported_in_the_new_text() {
    let sandbox = Sandbox::with(&[("a.fy", "x = f(1)\ny = ;\n"), ("b.fy", "y = ;\n")]);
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
        assert_eq!(sandbox.run(&[&["parse", "--fix", "--unsafe-fixes", "a.lua"], flags].concat()).status, Some(0));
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
    let bytes = b"[\"\x87\x90\",]";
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
    assert_eq!([fixed("[1, 2,]"), fixed("[1]")], ["[1, 2]", "[1]"]);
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

#[test]
fn a_fix_that_is_not_safe_is_counted_and_made_only_when_asked_for() {
    let sandbox = Sandbox::with(&[("a.py", "def f(a)\n    return [a b]\n")]);
    let ran = sandbox.run(&["parse", "--format", "json", "--quiet", "a.py"]);
    let safety =
        Vec::from_iter(ran.json()[0]["diagnostics"].as_array().unwrap().iter().map(|it| it["fix"]["safe"].as_bool()));
    assert_eq!(safety, [Some(true), Some(false)]);

    let ran = sandbox.run(&["parse", "--fix", "a.py"]);
    assert!(ran.status == Some(1) && ran.err.contains("a.py: 1 fix is not safe"), "{ran:?}");
    assert_eq!(sandbox.read("a.py"), "def f(a):\n    return [a b]\n");
    assert_eq!(sandbox.run(&["parse", "--fix", "--unsafe-fixes", "a.py"]).status, Some(0));
    assert_eq!(sandbox.read("a.py"), "def f(a):\n    return [a, b]\n");
    assert_eq!(sandbox.run(&["parse", "--unsafe-fixes", "a.py"]).status, Some(2));
}

#[test]
fn max_errors_stops_early() {
    let sandbox = Sandbox::with(&[("a.fy", &"x = 1\n".repeat(9))]);
    let said = |count| {
        let ran = sandbox.run(&["parse", "--format", "json", "--max-errors", count, "a.fy"]);
        Vec::from_iter(
            ran.json()[0]["diagnostics"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| format!("{} {}", it["code"], it["fix"].is_object())),
        )
    };
    assert_eq!(said("1"), [r#""unexpected-token" false"#]);
    assert_eq!(said("2"), [r#""unexpected-token" true"#, r#""unexpected-token" true"#, r#""too-many-errors" false"#]);
    assert_eq!(sandbox.run(&["parse", "--max-errors", "0", "a.fy"]).status, Some(2));
}

#[test]
fn standard_input_comes_back_in_its_own_encoding() {
    let check = |flags: &[&str], encode: &dyn Fn(&str) -> Vec<u8>| {
        let sandbox = Sandbox::with(&[]);
        for (text, fixed) in [("[\"é\",]", "[\"é\"]"), ("[\"é\"]", "[\"é\"]")] {
            sandbox.write("input", encode(text));
            let mut command = sandbox.command(&[&["parse", "--fix", "-g", "json", "-"], flags].concat());
            let output = command.stdin(fs::File::open(sandbox.path("input")).unwrap()).output().unwrap();
            assert_eq!(output.stdout, encode(fixed));
        }
    };
    check(&[], &|text| format!("\u{feff}{text}").into_bytes());
    check(&[], &|text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    check(&["--encoding", "windows-1252"], &|text| text.chars().map(|character| character as u8).collect());
}

#[test]
fn what_is_not_the_owners_own_is_left_alone_unless_it_is_named() {
    let names = ["src/a.json", "src/node_modules/b/b.json", "src/out/c.json", "src/d.made.json"];
    let sandbox = Sandbox::with(&[(".gitignore", "out/\n*.made.json\n")]);
    names.iter().for_each(|name| sandbox.write(name, "[1,]"));
    assert_eq!(sandbox.run(&["parse", "--fix", "-q", "src"]).status, Some(0));
    assert_eq!(names.map(|name| sandbox.read(name)), ["[1]", "[1,]", "[1,]", "[1,]"]);
    assert_eq!(sandbox.run(&["parse", "-q", "src"]).status, Some(1));
    sandbox.run(&["parse", "--fix", "-q", "src/node_modules", "src/out", "src/d.made.json"]);
    assert_eq!(names.map(|name| sandbox.read(name)), ["[1]"; 4]);
}

fn many_files(count: usize) -> (Sandbox, Vec<String>) {
    let (sandbox, names) = (Sandbox::with(&[]), Vec::from_iter((0..count).map(|index| format!("{index}.json"))));
    names.iter().for_each(|name| sandbox.write(name, "[1,]"));
    (sandbox, names)
}

#[test]
fn it_finishes_when_nobody_reads_the_diff() {
    let ((sandbox, names), (reader, writer)) = (many_files(300), std::io::pipe().unwrap());
    drop(reader);
    assert!(sandbox.command(&["parse", "--fix", "."]).stdout(writer).status().unwrap().success());
    assert!(names.iter().all(|name| sandbox.read(name) == "[1]"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_draft() {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    // The diffs do not fit in a pipe, so it cannot finish before the signal comes.
    let (sandbox, names) = many_files(2000);
    for _ in 0..3 {
        let mut child = sandbox.command(&["parse", "--fix", "."]).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 100]).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), names.len());
    }
    assert!(names.iter().all(|name| ["[1]", "[1,]"].contains(&&*sandbox.read(name))));
}

#[cfg(unix)]
#[test]
fn a_file_with_hard_links_is_refused() {
    let sandbox = Sandbox::with(&[("a.json", "[1,]")]);
    fs::hard_link(sandbox.path("a.json"), sandbox.path("b.json")).unwrap();
    let ran = sandbox.run(&["parse", "--fix", "a.json"]);
    assert!(ran.status == Some(2) && ran.err.contains("hard links"), "{ran:?}");
    assert_eq!((sandbox.read("a.json"), fs::read_dir(sandbox.path("")).unwrap().count()), ("[1,]".into(), 2));
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs setfacl and setfattr, and a file system that has ACLs"]
fn extended_attributes_and_acls_stay() {
    let sandbox = Sandbox::with(&[("a.json", "[1,]"), ("b.json", "[1,]")]);
    let shell = |script: &str| {
        let output =
            std::process::Command::new("sh").args(["-ec", script]).current_dir(sandbox.path("")).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    shell(
        "chmod 600 a.json; setfacl -m u:12345:rw a.json; setfattr -n user.origin -v here a.json; setfacl -d -m g:54321:r .",
    );
    let listed = || shell("getfacl -n a.json b.json; getfattr -d a.json b.json");
    let before = listed();
    assert_eq!(sandbox.run(&["parse", "--fix", "."]).status, Some(0));
    assert_eq!((sandbox.read("a.json"), listed()), ("[1]".into(), before));
}
