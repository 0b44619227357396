//! Finds and reads the files that are not open, within limits, since an editor may be opened on a whole disk.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::{File, Project};
use crate::Language;

/// The most entries of folders that are looked at, and the most files and bytes of the language among them.
const MAX_ENTRIES: usize = 200_000;
const MAX_FILES: usize = 20_000;
const MAX_BYTES: u64 = 100 << 20;
/// A larger file is not parsed unless it is open.
const MAX_FILE: u64 = 4 << 20;
/// Folders that hold other people's files.
const SKIPPED: [&str; 4] = [".git", ".hg", ".svn", "node_modules"];
/// A file that was read this soon after it was written may change again with the same time on it.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// One path for all the spellings of a file or a folder, even of one that is yet to be made.
pub fn identity(path: &Path) -> PathBuf {
    let real = |above: &Path| {
        let mut real = above.canonicalize().ok()?;
        real.extend(path.strip_prefix(above).ok()?);
        Some(real)
    };
    path.ancestors().find_map(real).unwrap_or_else(|| path.to_owned())
}

/// When a file was written, and its length.
type Stamp = (SystemTime, u64);

/// A file that has been read, with its stamp if that can be trusted to change with it.
type Stamped = (Option<Stamp>, Arc<File>);

#[derive(Default)]
pub struct Disk(Mutex<FxHashMap<PathBuf, Stamped>>);

impl Disk {
    /// The same `File` for as long as the text is the same. A pipe or a device, which could block, is never read.
    pub fn read(&self, language: &Language, path: &Path) -> Option<Arc<File>> {
        let files = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(metadata) = fs::metadata(path).ok().filter(|it| it.is_file() && it.len() <= MAX_FILE) else {
            files().remove(path);
            return None;
        };
        let is_old = |time: &SystemTime| time.elapsed().unwrap_or_else(|ahead| ahead.duration()) > CLOCK_GRAIN;
        let stamp = metadata.modified().ok().filter(is_old).map(|time| (time, metadata.len()));
        if let Some((_, file)) = files().get(path).filter(|(known, _)| stamp.is_some() && *known == stamp) {
            return Some(file.clone());
        }
        let text = fs::read_to_string(path).ok().filter(|text| !text.contains('\0'))?;
        let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
        let mut files = files();
        let known = files.get(path).map(|(_, file)| file.clone()).filter(|file| file.text() == text);
        let file = known.unwrap_or_else(|| Arc::new(File::new(language, path.to_owned(), text.into(), false)));
        files.insert(path.to_owned(), (stamp, file.clone()));
        Some(file)
    }
}

/// Whether a file that cannot be parsed may have a name in it. Without its zero bytes, UTF-16 reads as ASCII.
pub fn may_spell(path: &Path, name: &str) -> bool {
    let spells = |mut bytes: Vec<u8>| {
        bytes.retain(|&byte| byte != 0);
        !name.is_ascii() || String::from_utf8_lossy(&bytes).contains(name)
    };
    fs::metadata(path).is_ok_and(|it| it.len() > MAX_BYTES || fs::read(path).map_or(true, spells))
}

/// The paths of a project's files: those that are open, and those in its folders that git does not ignore.
pub struct Listing {
    /// In order, and with links resolved.
    pub paths: Vec<PathBuf>,
    /// The same, but for those that are only open.
    pub in_folders: BTreeSet<PathBuf>,
    /// Why some files are missing, as in "it has over 20000 files".
    pub overflow: Option<String>,
}

impl Listing {
    pub fn new(project: &Project) -> Self {
        let mut in_folders = BTreeSet::new();
        let overflow = project.disk.as_ref().and_then(|_| walk(project, &mut in_folders).err());
        let open = project.open.keys().map(|path| path.to_path_buf());
        // A new file that is not saved yet is in its folder all the same.
        let is_new = |path: &PathBuf| project.folder_of(path).is_some() && (project.disk.is_none() || !path.exists());
        in_folders.extend(Vec::from_iter(open.clone().filter(|path| !in_folders.contains(path)).filter(is_new)));
        let paths = BTreeSet::from_iter(in_folders.iter().cloned().chain(open));
        Self { paths: Vec::from_iter(paths), in_folders, overflow }
    }
}

fn walk(project: &Project, found: &mut BTreeSet<PathBuf>) -> Result<(), String> {
    let (mut entries, mut bytes, mut fault) = (0, 0, Ok(()));
    for folder in project.folders.iter().filter(|&folder| project.folder_of(folder) == Some(folder)) {
        // Outside a repository, a `.gitignore` still says what is not wanted.
        let is_in_repository = folder.ancestors().any(|above| above.join(".git").exists());
        let mut walk = ignore::WalkBuilder::new(folder);
        walk.hidden(false).ignore(false).require_git(is_in_repository).parents(is_in_repository);
        walk.filter_entry(|entry| SKIPPED.iter().all(|skipped| entry.file_name() != *skipped));
        for entry in walk.build() {
            entries += 1;
            match entry {
                _ if entries > MAX_ENTRIES => return Err(format!("it has over {MAX_ENTRIES} entries")),
                Err(error) if error.is_io() => fault = Err(format!("a part of it cannot be read: {error}")),
                Ok(entry) if project.has_extension(entry.path()) => {
                    let path = if entry.path_is_symlink() { identity(entry.path()) } else { entry.into_path() };
                    let Some(metadata) = fs::metadata(&path).ok().filter(fs::Metadata::is_file) else { continue };
                    bytes += if metadata.len() <= MAX_FILE { metadata.len() } else { 0 };
                    if found.len() == MAX_FILES || bytes > MAX_BYTES {
                        return Err(format!(
                            "it has over {MAX_FILES} files or {} MiB of this language",
                            MAX_BYTES >> 20
                        ));
                    }
                    found.insert(path);
                }
                _ => {}
            }
        }
    }
    fault
}
