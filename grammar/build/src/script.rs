//! What a build script calls.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, process};

use felys_diagnostic::{Color, Lines, printable};
use felys_notation::{Compiled, FileReport, Input, compile, read_file, render};
use felys_tables::Tables;

use crate::docs::comment;
use crate::output::write;

/// In a build script, writes the grammar `NAME.peg` as `NAME.rs` in `OUT_DIR`.
///
/// Cargo runs the script again when the grammar or one of its imports changes.
/// If the grammar has errors, this draws them under their lines and ends the script, which fails the build. So it
/// does if another grammar has taken the same file: see [`build_as`].
///
/// ```no_run
/// // In the `main` of build.rs:
/// felys_build::build("src/calc.peg");
/// ```
///
/// The crate then has `mod calc { include!(concat!(env!("OUT_DIR"), "/calc.rs")); }`.
pub fn build(grammar: impl AsRef<Path>) {
    build_as(&grammar, default_output(grammar.as_ref()));
}

/// `NAME.rs`, for the grammar `NAME.peg`.
pub fn default_output(grammar: &Path) -> PathBuf {
    Path::new(grammar.file_name().unwrap_or("grammar".as_ref())).with_extension("rs")
}

/// As [`build`], to the file `output`, which is a path inside `OUT_DIR`.
///
/// ```no_run
/// felys_build::build_as("v1/lang.peg", "lang_v1.rs");
/// felys_build::build_as("v2/lang.peg", "lang_v2.rs");
/// ```
pub fn build_as(grammar: impl AsRef<Path>, output: impl AsRef<Path>) {
    build_and_warn(grammar.as_ref(), output.as_ref(), |_, _| Vec::new());
}

/// Finds the warnings of a grammar.
type Lint = fn(Compiled, Tables) -> Vec<FileReport>;

/// As [`build_as`], and Cargo shows what `lint` finds.
pub fn build_and_warn(grammar: &Path, output: &Path, lint: Lint) {
    if let Err(message) = try_build(grammar, output, lint) {
        eprintln!("{message}");
        process::exit(1);
    }
}

fn try_build(path: &Path, output: &Path, lint: Lint) -> Result<(), String> {
    let folder = env::var_os("OUT_DIR").ok_or("error: OUT_DIR is not set, so this is not a build script")?;
    let drawn = |files: Vec<FileReport>| render(&files, Color::Never).trim_end().to_owned();
    // Cargo always reruns a script that failed, so only success needs to name the files.
    let text = read_file(path).map_err(|error| drawn(vec![FileReport::unreadable(path, &error)]))?;
    let (compiled, tables) = compile(Input { path: Some(path), text: &text, import: &read_file }).map_err(drawn)?;
    let target = Path::new(&folder).join(claim(output, path)?);
    for path in compiled.model.document.files.iter().filter_map(|file| file.path.as_ref()) {
        println!("cargo::rerun-if-changed={}", path.to_string_lossy().replace('\n', " "));
    }
    let module = crate::module(&compiled, &tables).map_err(drawn)?;
    warn(&lint(compiled, tables));
    write(&target, &module, |_, _| Ok(())).map_err(|error| format!("error: cannot write {}: {error}", shown(&target)))
}

/// Takes a file in `OUT_DIR` for a grammar, for as long as the script runs.
fn claim(output: &Path, grammar: &Path) -> Result<PathBuf, String> {
    static TAKEN: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

    let file: PathBuf = output.components().filter(|&part| part != Component::CurDir).collect();
    if file.file_name().is_none() || !file.components().all(|part| matches!(part, Component::Normal(_))) {
        return Err(format!("error: the output `{}` is not a file inside OUT_DIR", shown(output)));
    }
    let mut taken = TAKEN.lock().unwrap_or_else(PoisonError::into_inner);
    let first = taken.entry(file.clone()).or_insert_with(|| grammar.to_owned());
    if fs::canonicalize(&*first).ok() != fs::canonicalize(grammar).ok() {
        return Err(format!(
            "error: {} and {} would both be written as {}\n  help: name the outputs with `build_as`",
            shown(first),
            shown(grammar),
            shown(&file)
        ));
    }
    Ok(file)
}

/// Cargo takes a line for each warning.
fn warn(files: &[FileReport]) {
    for file in files {
        let lines = Lines::new(&file.text);
        for warning in &file.diagnostics {
            let help = warning.help.as_ref().map(|help| format!("; help: {help}")).unwrap_or_default();
            let place = format!("{}:{}", file.name(), lines.locate(warning.span.start));
            println!("cargo::warning={}", comment(&format!("{place}: {} [{}]{help}", warning.message, warning.code)));
        }
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}
