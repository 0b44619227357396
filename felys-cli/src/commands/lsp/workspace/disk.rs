//! What the server looks at on disk.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::{fs, io};

use felys_grammar::Source;

/// A search of one folder gives up after this many entries, since an editor may be opened on a whole disk.
const MAX_ENTRIES: usize = 20_000;
/// Folders that hold copies and other people's files.
const SKIPPED: [&str; 2] = ["target", "node_modules"];

/// Reads a grammar file, but never a pipe or a device, which could block the session.
pub fn read(path: &Path) -> io::Result<String> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    Ok(Source::read(path)?.text().to_owned())
}

pub fn is_peg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "peg")
}

/// The grammar files in a folder, and if `deep` in those under it. The folder's path must go through no link.
pub fn grammars_in(folder: &Path, deep: bool) -> BTreeSet<PathBuf> {
    let (mut found, mut folders, mut entries) = (BTreeSet::new(), VecDeque::from([folder.to_owned()]), 0);
    while let Some(folder) = folders.pop_front().filter(|_| entries < MAX_ENTRIES) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MAX_ENTRIES - entries) {
            entries += 1;
            let name = entry.file_name();
            let is_skipped =
                name.as_encoded_bytes().starts_with(b".") || SKIPPED.iter().any(|skipped| name == *skipped);
            match entry.file_type() {
                _ if is_skipped => {}
                Ok(kind) if kind.is_dir() => folders.extend(deep.then(|| entry.path())),
                _ if is_peg(name.as_ref()) => _ = found.insert(entry.path()),
                _ => {}
            }
        }
    }
    found
}
