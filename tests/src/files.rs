//! The repository's own files.

use std::fs;
use std::path::{Path, PathBuf};

/// A path from the top of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The files with this extension under a folder, in order, outside hidden folders and `target`.
pub fn under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("cannot list {}: {error}", folder.display()));
    let mut entries: Vec<_> = entries.map(|entry| entry.unwrap()).collect();
    entries.retain(|entry| entry.file_name() != "target" && !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(fs::DirEntry::file_name);
    let files = entries.into_iter().flat_map(|entry| match entry.file_type().unwrap().is_dir() {
        true => under(&entry.path(), extension),
        false => {
            Vec::from_iter(Some(entry.path()).filter(|path| path.extension().is_some_and(|found| found == extension)))
        }
    });
    files.collect()
}

/// The text of a file.
pub fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
}

/// The folder that holds `JSONTestSuite` and `nativejson-benchmark`, if `FELYS_JSON_DATA` names one.
pub fn json_data() -> Option<PathBuf> {
    std::env::var_os("FELYS_JSON_DATA").map(PathBuf::from)
}

/// Cargo does not run a file of tests that `lib`, the root of the test program in `folder`, leaves out.
pub fn assert_all_are_modules(folder: &str, lib: &str) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy();
        let is_module = path.extension().is_some_and(|it| it == "rs") || path.join("mod.rs").exists();
        assert!(!is_module || name == "lib" || lib.contains(&format!("mod {name};")), "`mod {name};` is missing");
    }
}
