//! Puts a module in a file, for the command and for build scripts.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs, process};

use felys_peg::printable;

use crate::Grammar;

/// In a build script, writes the grammar `NAME.peg` as `NAME.rs` in `OUT_DIR`.
///
/// Cargo runs the script again when the grammar or one of its imports changes. If the grammar has errors, this
/// draws them under their lines and ends the script, which fails the build.
///
/// ```no_run
/// // In the `main` of build.rs:
/// felys_grammar::generate::build("src/calc.peg");
/// ```
///
/// The crate then has `mod calc { include!(concat!(env!("OUT_DIR"), "/calc.rs")); }`.
pub fn build(grammar: impl AsRef<Path>) {
    if let Err(message) = try_build(grammar.as_ref()) {
        eprintln!("{message}");
        process::exit(1);
    }
}

fn try_build(path: &Path) -> Result<(), String> {
    let folder = env::var_os("OUT_DIR").ok_or("error: OUT_DIR is not set, so this is not a build script")?;
    // Cargo always reruns a script that failed, so only success needs to name the files.
    let grammar = Grammar::load(path).map_err(|report| report.to_string())?;
    for path in grammar.paths() {
        println!("cargo::rerun-if-changed={}", path.to_string_lossy().replace('\n', " "));
    }
    let module = super::module(&grammar).map_err(|report| report.to_string())?;
    let target = Path::new(&folder).join(path.file_name().unwrap_or_default()).with_extension("rs");
    write(&target, &module)
        .map_err(|error| format!("error: cannot write {}: {error}", printable(&target.to_string_lossy())))
}

/// Whether the file holds this module. A checkout may have changed its line breaks.
pub fn is_current(path: &Path, module: &str) -> io::Result<bool> {
    match fs::read(path) {
        Ok(bytes) => Ok(str::from_utf8(&bytes).is_ok_and(|text| text.replace("\r\n", "\n") == module)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

/// Replaces the file in one step. One that is current keeps its date, so that nothing is rebuilt.
pub fn write(path: &Path, module: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device cannot be replaced.
        return fs::write(path, module);
    }
    if is_current(path, module)? {
        return Ok(());
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // A symbolic link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| PathBuf::from(path));
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_added_extension(format!("{}.tmp", process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written = file
        .write_all(module.as_bytes())
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}
