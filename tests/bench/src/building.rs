//! The CPU time of clean builds: a small crate that parses JSON with felys, and one that does with pest.

use std::fs;
use std::path::Path;
use std::process::Command;

use felys_tests::files;

use crate::table::{Table, figure};

const PEST_MAIN: &str = r#"use pest::Parser;
fn main() { println!("{:?}", Pest::parse(Rule::document, &std::env::args().collect::<String>())); }
"#;

pub fn clean_builds() -> Table {
    let root = std::env::temp_dir().join(format!("felys-bench-{}", std::process::id()));
    let [ours, checked_in, theirs] = ["felys", "module", "pest"].map(|name| root.join(name));
    write_felys(&ours, "json");
    let peer = include_str!("../peers/src/json.rs");
    let derived = &peer[peer.find("#[derive(pest_derive").unwrap()..peer.find("pub fn rust_peg").unwrap()];
    write(&theirs, "pest = \"2.9\"\npest_derive = \"2.9\"", &[("src/main.rs", &[derived, PEST_MAIN].concat())]);

    let mut table = Table::new(&["CPU time of a build, in seconds", "Debug", "Release"]);
    let both = |folder: &Path| ["dev", "release"].map(|profile| figure(build(folder, profile)));
    table.row("JSON with `pest_derive`, from clean", both(&theirs));
    table.row("JSON with felys in `build.rs`, from clean", both(&ours));
    write_module(&checked_in);
    table.row("JSON with a felys module that is checked in, from clean", both(&checked_in));
    write_felys(&ours, "javascript");
    table.row("The same crate again, with the JavaScript grammar", both(&ours));
    fs::remove_dir_all(root).unwrap();
    table
}

/// The crate that `docs/generate.md` describes.
fn write_felys(folder: &Path, language: &str) {
    let [peg, build, source] =
        ["peg", "grammar/build", &format!("grammar/bundled/{language}.peg")].map(files::repository);
    let dependencies = format!("felys-peg.path = {peg:?}\n[build-dependencies]\nfelys-build.path = {build:?}");
    let script = format!("fn main() {{ felys_build::build({source:?}); }}");
    let main = format!(
        r#"mod parser {{ include!(concat!(env!("OUT_DIR"), "/{language}.rs")); }}
        fn main() {{ println!("{{}}", parser::parse(&std::env::args().collect::<String>())); }}"#
    );
    write(folder, &dependencies, &[("build.rs", &script), ("src/main.rs", &main)]);
}

fn write_module(folder: &Path) {
    let module = felys_grammar::generate::module(&crate::bundled("json")).unwrap();
    let main = r#"mod parser; fn main() { println!("{}", parser::parse(&std::env::args().collect::<String>())); }"#;
    let dependencies = format!("felys-peg.path = {:?}", files::repository("peg"));
    write(folder, &dependencies, &[("src/parser.rs", &module), ("src/main.rs", main)]);
}

fn write(folder: &Path, dependencies: &str, sources: &[(&str, &str)]) {
    fs::create_dir_all(folder.join("src")).unwrap();
    let manifest =
        format!("[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependencies}\n");
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    // The benchmark's own versions, which have been downloaded.
    fs::copy(files::repository("tests/bench/Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    sources.iter().for_each(|(path, text)| fs::write(folder.join(path), text).unwrap());
}

/// The user and system seconds of cargo and all that it starts.
fn build(folder: &Path, profile: &str) -> f64 {
    // Crates from a registry are not built incrementally, as those at a path would be.
    let script =
        format!("CARGO_INCREMENTAL=0 cargo build -q --offline --profile {profile} --target-dir target && times");
    let output = Command::new("sh").args(["-c", &script]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // The last line of `times` is that of the children, as in `0m12.3s 0m1.4s`.
    let seconds = |time: &str| {
        let (minutes, seconds) = time.trim_end_matches('s').split_once('m').unwrap();
        minutes.parse::<f64>().unwrap() * 60.0 + seconds.parse::<f64>().unwrap()
    };
    String::from_utf8(output.stdout).unwrap().lines().last().unwrap().split_whitespace().map(seconds).sum()
}
