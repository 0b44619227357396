//! Puts a module in a file, for the command and for build scripts.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, process};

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
