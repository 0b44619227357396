//! Writes files atomically: modules for the command and for build scripts, and the files that the command fixes.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process;

/// Gives a draft what else the file that it replaces has, or refuses. It gets the path of that file.
pub type Inherit = fn(&Path, &File) -> io::Result<()>;

/// Whether the file holds this module. A checkout may have changed its line breaks.
pub fn is_current(path: &Path, module: &str) -> io::Result<bool> {
    match fs::read(path) {
        Ok(bytes) => Ok(str::from_utf8(&bytes).is_ok_and(|text| text.replace("\r\n", "\n") == module)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

/// Puts a module in a file. A file that is current keeps its date, so that nothing is rebuilt.
pub fn write(path: &Path, module: &str, inherit: Inherit) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        // A pipe or a device cannot be replaced.
        return fs::write(path, module);
    }
    if is_current(path, module)? { Ok(()) } else { write_atomically(path, module.as_bytes(), inherit) }
}

/// Creates or replaces an ordinary file, wholly or not at all, by renaming a finished draft over it.
///
/// It creates missing folders, follows a symbolic link, and keeps the permissions and, if it may, the owner.
pub fn write_atomically(path: &Path, bytes: &[u8], inherit: Inherit) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    // Renaming would get round the file's own protection.
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    if old.is_some() {
        File::options().write(true).open(&path)?;
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let (draft, file) = create_draft(&path, old.is_some())?;
    let filled = fill(file, bytes, old.map(|old| (old, &*path)), inherit);
    filled.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// A new file beside `path`. Only its owner can read a private one, since the file that it replaces may be secret.
fn create_draft(path: &Path, _is_private: bool) -> io::Result<(PathBuf, File)> {
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if _is_private { 0o600 } else { 0o666 });
    let mut attempt = 0_u64;
    loop {
        let draft = path.with_file_name(format!(".felys-{}-{attempt}.tmp", process::id()));
        match options.open(&draft) {
            // Another thread has this name, or a process that was killed left it behind.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            opened => return Ok((draft, opened?)),
        }
    }
}

/// Writes the draft through to the disk, with the owner and the permissions of the old file, and closes it.
fn fill(mut draft: File, bytes: &[u8], old: Option<(Metadata, &Path)>, inherit: Inherit) -> io::Result<()> {
    draft.write_all(bytes)?;
    if let Some((old, path)) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only the superuser may give a file away.
            let _ = fchown(&draft, Some(old.uid()), Some(old.gid()));
        }
        inherit(path, &draft)?;
        draft.set_permissions(old.permissions())?;
    }
    draft.sync_all()
}
