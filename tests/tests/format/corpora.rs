//! Real files: none is refused, each language's own compiler sees the same program, and peers lay them out alike.

use std::fs;
use std::path::Path;
use std::process::Command;

use felys_grammar::format::Indent;
use felys_tests::corpus::{self, File};
use felys_tests::files;
use pretty_assertions::assert_eq;

use super::{Language, safety};

/// The files that the grammar accepts, each with what becomes of it.
fn format_all(name: &str, files: Vec<File>, at_least: usize) -> Vec<(File, String)> {
    let Language { grammar, formatter } = Language::bundled(name);
    let valid = files.into_iter().filter(|file| grammar.parser().max_errors(1).parse(&file.text).is_ok());
    let formatted = Vec::from_iter(valid.map(|file| match safety::check(&grammar, &formatter, &file.text) {
        Ok(text) => (file, text),
        Err(refusal) => panic!("{}: {:.200}", file.path.display(), refusal),
    }));
    println!("{name}: {} files", formatted.len());
    assert!(formatted.len() >= at_least);
    formatted
}

fn read_all(folder: &Path, extension: &str) -> Vec<File> {
    let read = |path| Some(File { text: fs::read_to_string(&path).ok()?, path });
    files::under(folder, extension).into_iter().filter_map(read).collect()
}

/// A text's instructions and constants, without the lines and the addresses that `luac` lists beside them.
fn lua_listing(text: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let listing = Command::new("luac5.4").args(["-p", "-l", "-l"]).arg(file.path()).output().unwrap().stdout;
    let places = regex::Regex::new(r"\t\[\d+\]\t|<[^>]*:\d+,\d+>|0x[0-9a-f]{8,}").unwrap();
    places.replace_all(&String::from_utf8_lossy(&listing), "").into_owned()
}

#[test]
#[ignore = "needs luac5.4, lua-penlight and luarocks"]
fn lua_keeps_its_bytecode() {
    assert_ne!(lua_listing("x = 1"), lua_listing("x = 2"));
    for (file, formatted) in format_all("lua", corpus::lua(), 100) {
        assert_eq!(lua_listing(&file.text), lua_listing(&formatted), "{}", file.path.display());
    }
}

#[test]
#[ignore = "needs Python 3.11"]
fn python_keeps_its_ast() {
    // Where the library's tests are installed, they would triple the time.
    let is_library = |file: &File| !file.path.iter().any(|part| part == "test");
    let files = format_all("python", corpus::python().into_iter().filter(is_library).collect(), 400);
    let before = corpus::ask_python("dumps", files.iter().map(|(file, _)| &*file.text));
    let after = corpus::ask_python("dumps", files.iter().map(|(_, formatted)| &**formatted));
    assert!(before.iter().filter(|dump| !dump.is_empty()).count() > 400);
    let changed = files.iter().zip(before.iter().zip(&after)).filter(|(_, (before, after))| before != after);
    assert_eq!(Vec::from_iter(changed.map(|((file, _), _)| file.path.to_str().unwrap())), [""; 0]);
}

#[test]
#[ignore = "needs the JavaScript packages, and FELYS_DATA"]
fn javascript_json_and_toml_are_not_refused() {
    let suite = |name| corpus::labelled(name).into_iter().map(|file| File { path: file.name.into(), text: file.text });
    // The large ones are bundles of the same code.
    let packages = corpus::javascript().into_iter().filter(|file| file.text.len() < 50_000);
    format_all("javascript", packages.chain(suite("javascript.jsonl")).collect(), 1000);
    format_all("toml", suite("toml.jsonl").chain(suite("toml-1.1.jsonl")).collect(), 100);
    format_all("json", read_all(&files::json_data().unwrap(), "json"), 90);
}

#[test]
fn the_repository_s_grammars_and_programs_are_not_refused() {
    format_all("peg", read_all(&files::repository("examples"), "peg"), 3);
    format_all("peg", read_all(&files::repository("tests/release"), "peg"), 20);
    format_all("fy", read_all(&files::repository(""), "fy"), 3);
}

/// The share of lines on which we agree with a peer at width 80 and indent 4, given files that it has formatted at a very
/// large width and that were then unindented. `peer` is the command that formats a folder at some width.
fn agreement(name: &str, files: &[File], peer: impl Fn(&str) -> Command) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let path = |number: usize| folder.path().join(format!("{number}.{name}"));
    let run = |texts: &[String], width: &str| {
        (0..).zip(texts).for_each(|(number, text)| fs::write(path(number), text).unwrap());
        assert!(peer(width).arg(".").current_dir(&folder).output().unwrap().status.success());
        Vec::from_iter((0..texts.len()).map(|number| files::read(&path(number))))
    };
    let unindent = |text: &String| String::from_iter(text.lines().flat_map(|line| [line.trim_start(), "\n"]));
    let inputs =
        Vec::from_iter(run(&Vec::from_iter(files.iter().map(|file| file.text.clone())), "100000").iter().map(unindent));
    let language = Language::bundled(name).with_width(80);
    let language = Language { formatter: language.formatter.with_indent(Indent::Spaces(4)), ..language };
    let (mut same, mut all) = (0, 0);
    for (input, theirs) in inputs.iter().zip(run(&inputs, "80")) {
        let ours = language.format(input);
        let diff = similar::TextDiff::from_lines(&theirs, &ours);
        same += diff.iter_all_changes().filter(|change| change.tag() == similar::ChangeTag::Equal).count();
        all += theirs.lines().count().max(ours.lines().count());
    }
    println!("{name}: {same} of {all} lines agree, in {} files", files.len());
    same as f64 / all as f64
}

#[test]
#[ignore = "needs lua-penlight, luarocks, and StyLua in FELYS_STYLUA"]
fn lua_agrees_with_stylua() {
    let stylua = |width: &str| {
        let mut command = Command::new(std::env::var_os("FELYS_STYLUA").unwrap_or("stylua".into()));
        command.args(["--indent-type", "Spaces", "--indent-width", "4", "--column-width", width]);
        command
    };
    assert!(agreement("lua", &corpus::lua(), stylua) > 0.95);
}

#[test]
#[ignore = "needs the JavaScript packages"]
fn json_agrees_with_prettier() {
    let prettier = |width: &str| {
        let mut command = Command::new(corpus::node_modules().join(".bin/prettier"));
        command.args(["--write", "--tab-width", "4", "--print-width", width]);
        command
    };
    let mut files = read_all(&corpus::node_modules(), "json");
    let json = Language::bundled("json");
    files.retain(|file| json.grammar.parse(&file.text).is_ok());
    assert!(agreement("json", &files, prettier) > 0.99);
}
