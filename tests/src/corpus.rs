//! Real files and public test files, and the verdicts of their languages' own parsers.
//!
//! It needs Debian's `lua5.4`, `lua-penlight` and `luarocks`, a `python3` that is Python 3.11, and Node. The variable
//! `FELYS_JS_PACKAGES` names the `node_modules` of `tests/javascript/package.json`, if that is not beside it. The
//! verdicts come from the current releases: `FELYS_PYTHON` names Python 3.14, with `tomli`, and `FELYS_LUA` Lua 5.5.
//!
//! `FELYS_DATA` names a folder of outside data. In `javascript.jsonl`, `toml.jsonl` and `toml-1.1.jsonl` each line has
//! a `name`, a `text` and `valid`. People's mistakes are `python-mistakes.jsonl` and `c-mistakes.jsonl`, with
//! `student-c.peg`, a plain grammar that names no mistakes.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::files;

/// A file of a corpus.
#[derive(Clone, Debug)]
pub struct File {
    /// Where it is installed.
    pub path: PathBuf,
    /// Its text, without a byte-order mark.
    pub text: String,
}

/// What a language's own compiler says of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is valid.
    Accepted,
    /// It has a syntax error, with this message.
    Rejected(String),
    /// The compiler stopped at something that is not syntax, so it may or may not have a syntax error.
    Undecided(String),
}

impl Verdict {
    /// Whether a grammar that accepts the text, or does not, is at odds with this.
    pub fn contradicts(&self, accepted: bool) -> bool {
        matches!((self, accepted), (Self::Accepted, false) | (Self::Rejected(_), true))
    }
}

/// The `.lua` files of `lua-penlight` and `luarocks`. The packages link each under several Lua versions.
pub fn lua() -> Vec<File> {
    let listing = output_of(Command::new("dpkg").args(["-L", "lua-penlight", "luarocks"]), b"");
    let paths = listing.lines().filter(|line| line.ends_with(".lua")).filter_map(|line| fs::canonicalize(line).ok());
    read_utf8(paths.collect::<BTreeSet<_>>())
}

/// The UTF-8 `.py` files of `python3`'s standard library. Its tests include a few that are invalid on purpose.
pub fn python() -> Vec<File> {
    python_library(ask_python("library", []))
}

/// Likewise those of Python 3.14.
pub fn current_python() -> Vec<File> {
    python_library(ask_current_python("library", []))
}

fn python_library(answer: Vec<String>) -> Vec<File> {
    let library = PathBuf::from(&answer[0]);
    let is_installed = |path: &PathBuf| path.iter().any(|part| part == "site-packages" || part == "dist-packages");
    read_utf8(files::under(&library, "py").into_iter().filter(|path| !is_installed(path)))
}

/// The JavaScript files of the packages that `tests/javascript/package.json` lists, and of those that they need.
pub fn javascript() -> Vec<File> {
    read_utf8(["js", "mjs", "cjs"].iter().flat_map(|extension| files::under(&node_modules(), extension)))
}

/// A file of a public test suite.
#[derive(Clone, Debug)]
pub struct Labelled {
    /// Its path in the suite.
    pub name: String,
    /// Its text, with any byte-order mark.
    pub text: String,
    /// Whether the suite says that it must be accepted.
    pub valid: bool,
}

/// The files of a suite in the folder that `FELYS_DATA` names. Each is a line of JSON.
pub fn labelled(suite: &str) -> Vec<Labelled> {
    let folder = PathBuf::from(std::env::var_os("FELYS_DATA").expect("FELYS_DATA names the folder of the suites"));
    let read = |line: &str| {
        let file: serde_json::Value = serde_json::from_str(line).ok()?;
        let [name, text] = ["name", "text"].map(|member| file[member].as_str().map(str::to_owned));
        Some(Labelled { name: name?, text: text?, valid: file["valid"].as_bool()? })
    };
    files::read(&folder.join(suite)).lines().map(|line| read(line).expect("a name, a text and a verdict")).collect()
}

/// What `luac -p` of Lua 5.5 says of each text.
pub fn lua_verdicts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Verdict> {
    const BEYOND_SYNTAX: [&str; 11] = [
        "not declared",
        "is global when accessing",
        "cannot be to-be-closed",
        "no visible label",
        "jumps into the scope of",
        "already defined on line",
        "break outside",
        "outside a vararg function",
        "unknown attribute",
        "attempt to assign to const variable",
        "multiple to-be-closed variables",
    ];
    let verdict = |text: &str| {
        let output = run(Command::new(program("FELYS_LUA").with_file_name("luac")).args(["-p", "-"]), text.as_bytes());
        let message = String::from_utf8_lossy(&output.stderr).trim().to_owned();
        match output.status.success() {
            true => Verdict::Accepted,
            false if BEYOND_SYNTAX.iter().any(|check| message.contains(check)) => Verdict::Undecided(message),
            false => Verdict::Rejected(message),
        }
    };
    texts.into_iter().map(verdict).collect()
}

/// What `luac5.4` makes of a text, without names and lines. It is empty if the text is refused.
pub fn lua_code(text: &str) -> Vec<u8> {
    run(Command::new("luac5.4").args(["-s", "-o", "-", "-"]), text.as_bytes()).stdout
}

/// What `ast.parse` says of each text.
pub fn python_verdicts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Verdict> {
    ask_current_python("verdicts", texts).into_iter().map(|message| verdict(message, &[])).collect()
}

/// How statements and operators nest in each text according to `ast`, or `None` if it rejects the text.
/// `scripts/python_oracle.py` describes the form.
pub fn python_outlines<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Option<String>> {
    ask_current_python("outlines", texts).into_iter().map(|line| Some(line).filter(|line| !line.is_empty())).collect()
}

/// What `tomli.loads` says of each text.
pub fn toml_verdicts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Verdict> {
    const BEYOND_SYNTAX: [&str; 5] = ["overwrite", "twice", "Duplicate", "immutable", "redefine"];
    ask_current_python("toml", texts).into_iter().map(|message| verdict(message, &BEYOND_SYNTAX)).collect()
}

/// What acorn says of each text, which it may read as a module or as a script.
pub fn javascript_verdicts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Verdict> {
    const BEYOND_SYNTAX: [&str; 12] = [
        "already been declared",
        "is already declared",
        "is not defined",
        "must be declared in an enclosing class",
        "Duplicate",
        "Argument name clash",
        "Redefinition of",
        "Unsyntactic",
        "Invalid regular expression",
        "strict mode",
        "outside a method",
        "outside constructor",
    ];
    ask_acorn("verdicts", texts).into_iter().map(|message| verdict(message, &BEYOND_SYNTAX)).collect()
}

/// The nodes of acorn's tree for each text. `javascript/oracle.cjs` describes the form.
pub fn javascript_outlines<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    ask_acorn("outlines", texts)
}

/// A judge's answer: nothing, or its message, which may be about one of the checks that are no part of syntax.
fn verdict(message: String, beyond_syntax: &[&str]) -> Verdict {
    match message.is_empty() {
        true => Verdict::Accepted,
        false if beyond_syntax.iter().any(|check| message.contains(check)) => Verdict::Undecided(message),
        false => Verdict::Rejected(message),
    }
}

/// Where the packages of [`javascript`] are.
pub fn node_modules() -> PathBuf {
    std::env::var_os("FELYS_JS_PACKAGES")
        .map_or_else(|| files::repository("tests/javascript/node_modules"), PathBuf::from)
}

/// One line of answer for each text. `javascript/oracle.cjs` has the questions.
pub fn ask_acorn<'a>(question: &str, texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let script = files::repository("tests/javascript/oracle.cjs");
    ask(Command::new("node").env("NODE_PATH", node_modules()).arg(script).arg(question), texts)
}

/// One line of answer for each text. `scripts/python_oracle.py` has the questions.
pub fn ask_python<'a>(question: &str, texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    ask(Command::new("python3").arg(files::repository("tests/scripts/python_oracle.py")).arg(question), texts)
}

/// As [`ask_python`], of Python 3.14.
pub fn ask_current_python<'a>(question: &str, texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let script = files::repository("tests/scripts/python_oracle.py");
    ask(Command::new(program("FELYS_PYTHON")).arg(script).arg(question), texts)
}

fn program(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} names the interpreter")).into()
}

/// One line of answer for each text, from one process.
fn ask<'a>(judge: &mut Command, texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let input: String = texts.into_iter().map(|text| format!("{}\n{text}", text.len())).collect();
    output_of(judge, input.as_bytes()).lines().map(str::to_owned).collect()
}

fn read_utf8(paths: impl IntoIterator<Item = PathBuf>) -> Vec<File> {
    let read = |path: &Path| Some(fs::read_to_string(path).ok()?.trim_start_matches('\u{feff}').to_owned());
    paths.into_iter().filter_map(|path| Some(File { text: read(&path)?, path })).collect()
}

fn output_of(command: &mut Command, input: &[u8]) -> String {
    let output = run(command, input);
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn run(command: &mut Command, input: &[u8]) -> Output {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A compiler may stop reading at its first error.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}
