//! `felys generate`, and the module in a user's crate. What the module does is tested in tests/generated.

use std::fs;
use std::process::Command;

use pretty_assertions::assert_eq;

use crate::support::{Sandbox, repository};

const SUM: &str = "\
rex NUMBER: [0-9]+ ;
/// Adds.
peg sum -> { i64 }:
    / lhs=sum '+' rhs=number {
        lhs + rhs
    }
    / number
    ;
peg number -> { i64 }: NUMBER { text.parse()? } ;
";

#[test]
fn the_module_is_the_same_from_anywhere_and_carries_comments() {
    let crlf = format!("\u{feff}{}", SUM.replace('\n', "\r\n"));
    let sandbox = Sandbox::with(&[("sum.peg", SUM), ("elsewhere/sum.peg", &crlf)]);
    let printed = sandbox.run(&["generate", "sum.peg"]);
    assert_eq!((printed.status, &*printed.err), (Some(0), ""));
    assert_eq!(sandbox.run(&["generate", "elsewhere/sum.peg", "-o", "src/sum.rs"]).out, "");
    assert_eq!(sandbox.read("src/sum.rs"), printed.out);
    assert_eq!(fs::read_dir(sandbox.path("src")).unwrap().count(), 1);
    assert!(printed.out.contains("/// Adds.") && printed.out.contains("lhs + rhs // sum.peg:5\n"));
    assert!(!printed.out.contains("unsafe") && !printed.out.contains("[0-9]"));
}

#[test]
fn check_fails_when_an_import_has_changed_and_writes_nothing() {
    let sandbox = Sandbox::with(&[("all.peg", "import \"word.peg\"; peg all: W* ;"), ("word.peg", "rex W: 'a' ;")]);
    let check = || sandbox.run(&["generate", "all.peg", "-o", "all.rs", "--check"]);
    assert!(check().status == Some(1) && !sandbox.path("all.rs").exists());
    sandbox.run(&["generate", "all.peg", "-o", "all.rs"]);
    let checked_out = sandbox.read("all.rs").replace('\n', "\r\n");
    sandbox.write("all.rs", &checked_out);
    assert_eq!(check().status, Some(0));
    sandbox.write("word.peg", "rex W: 'b' ;");
    assert!(check().status == Some(1) && check().err.contains("all.rs is stale"));
    assert_eq!(sandbox.read("all.rs"), checked_out);
}

#[test]
fn a_failure_loses_nothing() {
    let sandbox = Sandbox::with(&[("bad.peg", "peg a: b ;"), ("sum.peg", SUM), ("old.rs", "old"), ("folder/x", "")]);
    for (grammar, output, cause) in [
        ("bad.peg", "old.rs", "undefined-name"),
        ("none.peg", "old.rs", "cannot read"),
        ("sum.peg", "./sum.peg", "is a file of the grammar"),
        ("sum.peg", "folder", "cannot write"),
    ] {
        let ran = sandbox.run(&["generate", grammar, "-o", output]);
        assert!(ran.status == Some(2) && ran.err.contains(cause), "{ran:?}");
    }
    assert_eq!((sandbox.read("old.rs"), sandbox.read("sum.peg")), ("old".to_owned(), SUM.to_owned()));
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link() {
    let sandbox = Sandbox::with(&[("sum.peg", SUM), ("real.rs", "old")]);
    std::os::unix::fs::symlink("real.rs", sandbox.path("link.rs")).unwrap();
    sandbox.run(&["generate", "sum.peg", "-o", "link.rs"]);
    assert!(sandbox.path("link.rs").is_symlink() && sandbox.read("real.rs").contains("pub fn parse"));
}

#[test]
fn what_only_rust_makes_an_error_is_a_diagnostic() {
    let chain = (0..700).map(|rule| format!("peg r{rule}: 'x' r0 / r{} ;", rule + 1));
    let chain = chain.collect::<String>() + "peg r700: 'y' ;";
    for (code, grammar) in [
        ("name-clash", "peg a: 'x' #if_else / 'y' #IfElse ;"),
        ("name-clash", "rex NAME: 'x' ; rex name: 'y' ;"),
        ("name-clash", "peg a: self='x' self_='y' ;"),
        ("missing-action", "peg a -> { u8 }: 'x' ;"),
        ("missing-action", "peg a -> { u8 }: b b ; peg b -> { u8 }: 'x' { 1 } ;"),
        ("mixed-field", "peg a -> { u8 }: f=(b / 'y') { f } ; peg b -> { u8 }: 'x' { 1 } ;"),
        ("inline-action", "peg a: b ; @(inline) peg b -> { u8 }: 'x' { 1 } ;"),
        ("ambiguous-action", "peg a: b c ; peg b: c { println!() } ; peg c: 'x' ;"),
        ("bad-type", "peg a: list<b> ; peg list<x> -> { Vec<x> }: i=x* { i } ; peg b: 'x' ;"),
        ("bad-rust", "peg a: 'x' { f(] } ;"),
        ("grammar-too-large", &chain),
    ] {
        let sandbox = Sandbox::with(&[("a.peg", grammar)]);
        let ran = sandbox.run(&["generate", "a.peg"]);
        assert!(ran.status == Some(2) && ran.err.contains(&format!("error[{code}]")), "{grammar}: {ran:?}");
        assert_eq!(sandbox.feed(&["lex", "-", "-g", "a.peg"], "x").status, Some(0), "{grammar}");
    }
}

/// A crate outside the repository that depends on it.
fn user(edition: &str, build_dependencies: &str) -> Sandbox {
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '{edition}'\n[workspace]\n\
         [dependencies]\nfelys-peg = {{ path = {:?}, default-features = false }}\n\
         [build-dependencies]\n{build_dependencies}",
        repository("peg")
    );
    Sandbox::with(&[("Cargo.toml", &manifest), ("Cargo.lock", &fs::read_to_string(repository("Cargo.lock")).unwrap())])
}

/// Its output, or else its errors.
fn cargo(sandbox: &Sandbox, arguments: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split(' ')).current_dir(sandbox.path("")).env("CARGO_NET_OFFLINE", "true");
    let output = command.env("CARGO_TARGET_DIR", format!("{}/user", env!("CARGO_TARGET_TMPDIR"))).output().unwrap();
    let (out, err) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    if output.status.success() { Ok(out) } else { Err(out + &err) }
}

#[test]
#[ignore = "builds crates, and needs rustfmt and clippy"]
fn a_users_crate_stays_clean_and_its_errors_lead_to_the_grammar() {
    let main = "//! A user.\nmod names;\nmod sum;\n\nfn main() {\n    print!(\"{:?}\", sum::evaluate(\"1+2\"));\n}\n";
    for edition in ["2021", "2024"] {
        let sandbox = user(edition, "");
        sandbox.write("src/main.rs", main);
        sandbox.write("sum.peg", SUM);
        let names = repository("tests/generated/grammars/names.peg");
        sandbox.run(&["generate", names.to_str().unwrap(), "-o", "src/names.rs"]);
        sandbox.run(&["generate", "sum.peg", "-o", "src/sum.rs"]);
        assert_eq!(cargo(&sandbox, "run").unwrap(), "Ok(3)");
        cargo(&sandbox, "fmt --check").unwrap();
        cargo(&sandbox, "clippy -- -D warnings -D clippy::pedantic -D rust-2018-idioms -F unsafe-code").unwrap();

        sandbox.write("sum.peg", SUM.replace("lhs + rhs", "lhs > rhs"));
        sandbox.run(&["generate", "sum.peg", "-o", "src/sum.rs"]);
        assert!(cargo(&sandbox, "build").unwrap_err().contains("lhs > rhs // sum.peg:5"));
    }

    // The crates share a target folder, so they take turns.
    a_library_needs_no_std_and_gains_no_doctests();
    a_build_script_follows_its_grammars();
}

fn a_library_needs_no_std_and_gains_no_doctests() {
    let sandbox = user("2024", "");
    // The handler would clash with that of `std`, if any crate still used it.
    let handler = "#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }";
    sandbox.write("src/lib.rs", format!("#![no_std]\npub mod names;\npub mod sum;\n{handler}"));
    sandbox.write("sum.peg", format!("{SUM}peg count -> {{ usize }}: items=sum ** ',' {{ items.len() }} ;"));
    let names = repository("tests/generated/grammars/names.peg");
    sandbox.run(&["generate", names.to_str().unwrap(), "-o", "src/names.rs"]);
    sandbox.run(&["generate", "sum.peg", "-o", "src/sum.rs"]);
    assert!(sandbox.read("src/names.rs").contains("nor this, in a quote"));
    assert!(cargo(&sandbox, "test --doc").unwrap().contains("running 0 tests"));
}

fn a_build_script_follows_its_grammars() {
    let sandbox = user("2024", &format!("felys-grammar = {{ path = {:?} }}", repository("grammar")));
    sandbox.write("build.rs", "fn main() { felys_grammar::generate::build(\"all.peg\"); }");
    sandbox.write("all.peg", "import \"word.peg\"; peg all: W* ;");
    let main = "include!(concat!(env!(\"OUT_DIR\"), \"/all.rs\")); fn main() { print!(\"{}\", parse(\"b\").is_ok()); }";
    sandbox.write("src/main.rs", main);
    for (word, accepted) in [("rex W: 'a' ;", "false"), ("rex W: 'b' ;", "true")] {
        sandbox.write("word.peg", word);
        assert_eq!(cargo(&sandbox, "run").unwrap(), accepted);
    }
    sandbox.write("word.peg", "rex W: LETTER ;");
    let errors = cargo(&sandbox, "run").unwrap_err();
    assert!(errors.contains("word.peg:1:8") && errors.contains("rex W: LETTER ;"), "{errors}");

    sandbox.write("word.peg", "rex W: 'b' ;");
    sandbox.write("v2/all.peg", "peg all: 'a' / 'a' 'b' ;");
    let script = |calls: &str| {
        sandbox
            .write("build.rs", format!("use felys_grammar::generate::*; fn main() {{ build(\"all.peg\"); {calls} }}"));
        cargo(&sandbox, "run")
    };
    assert!(script(r#"build("v2/all.peg");"#).unwrap_err().contains("would both be written as all.rs"));
    assert!(script(r#"build_as("v2/all.peg", "./all.rs");"#).unwrap_err().contains("would both be written"));
    assert!(script(r#"build_as("v2/all.peg", "../all.rs");"#).unwrap_err().contains("not a file inside OUT_DIR"));
    assert_eq!(script(r#"build("./all.peg"); build_as("v2/all.peg", "v2/all.rs");"#).unwrap(), "true");
    // Cargo shows warnings on standard error, which is kept only on failure.
    let output = script(r#"build_as("v2/all.peg", "v2.rs"); panic!();"#).unwrap_err();
    assert!(output.contains("warning: user@0.0.0: v2/all.peg:1:16: "), "{output}");
}
