//! Real Lua and Python files from the system, and the verdicts of their own compilers.
//!
//! It needs Debian's `lua5.4`, `lua-penlight` and `luarocks`, and a `python3` that is Python 3.11.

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
    let library = PathBuf::from(ask_python("library", []).remove(0));
    let is_installed = |path: &PathBuf| path.iter().any(|part| part == "site-packages" || part == "dist-packages");
    read_utf8(files::under(&library, "py").into_iter().filter(|path| !is_installed(path)))
}

/// What `luac5.4 -p` says of each text.
pub fn lua_verdicts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Verdict> {
    const BEYOND_SYNTAX: [&str; 8] = [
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
        let output = run(Command::new("luac5.4").args(["-p", "-"]), text.as_bytes());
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
    let verdict = |line: String| if line.is_empty() { Verdict::Accepted } else { Verdict::Rejected(line) };
    ask_python("verdicts", texts).into_iter().map(verdict).collect()
}

/// How statements and operators nest in each text according to `ast`, or `None` if it rejects the text.
/// `scripts/python_oracle.py` describes the form.
pub fn python_outlines<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Option<String>> {
    ask_python("outlines", texts).into_iter().map(|line| Some(line).filter(|line| !line.is_empty())).collect()
}

/// One line of answer for each text, from one process. `scripts/python_oracle.py` has the questions.
pub fn ask_python<'a>(question: &str, texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let input: String = texts.into_iter().map(|text| format!("{}\n{text}", text.len())).collect();
    let script = files::repository("tests/scripts/python_oracle.py");
    let answers = output_of(Command::new("python3").arg(script).arg(question), input.as_bytes());
    answers.lines().map(str::to_owned).collect()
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
