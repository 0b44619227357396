//! Makes a folder of new files.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use felys_peg::printable;

use super::display;
use crate::output::Failure;

/// Writes all the files or none, and only into a new or empty folder. `command` is the one to name in a refusal.
pub fn create(folder: &Path, files: &[(impl AsRef<Path>, impl AsRef<[u8]>)], command: &str) -> Result<(), Failure> {
    let is_new = folder.symlink_metadata().is_err();
    if !is_new && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Failure::new(format!("{} already exists", display(folder)))
            .with_help(format!("choose another name: `{command}` writes only into a new or empty folder")));
    }
    let mut created = Vec::new();
    let mut write = |name: &Path, bytes: &[u8]| -> io::Result<()> {
        let mut file = File::create_new(folder.join(name))?;
        created.push(folder.join(name));
        file.write_all(bytes)
    };
    let written = fs::create_dir_all(folder)
        .and_then(|()| files.iter().try_for_each(|(name, bytes)| write(name.as_ref(), bytes.as_ref())));
    written.map_err(|error| {
        created.iter().for_each(|path| drop(fs::remove_file(path)));
        if is_new {
            let _ = fs::remove_dir(folder);
        }
        Failure::new(format!("cannot create {}: {error}", display(folder)))
    })
}

/// Whether a character needs no quotes in a shell, nor in a file's extension.
pub fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}

/// A path as it is typed in a shell.
pub fn shell_word(path: &Path) -> String {
    let path = display(path);
    let is_bare = path.chars().all(|part| is_plain(part) || part == '.' || std::path::is_separator(part));
    printable(&if is_bare { path } else { format!("'{}'", path.replace('\'', r"'\''")) }).to_string()
}
