//! What lasts from one [`Workspace`] to the next.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::Disk;
use super::{File, Workspace};
use crate::Language;
use crate::vocabulary::Meaning;

/// The folders, the open files, and what has been read from disk. Cloning is cheap.
#[derive(Clone)]
pub struct Project {
    pub(super) language: Language,
    /// Each as its [`identity`](super::identity).
    pub(super) folders: Arc<[PathBuf]>,
    pub(super) open: Arc<BTreeMap<Arc<Path>, Arc<File>>>,
    pub(super) disk: Option<Arc<Disk>>,
}

impl Project {
    /// The files of a language in these folders.
    pub fn new(language: &Language, folders: Vec<PathBuf>) -> Self {
        Self { language: language.clone(), folders: folders.into(), open: Arc::default(), disk: Some(Arc::default()) }
    }

    /// Every path is inside its one folder.
    pub(super) fn in_memory(language: &Language) -> Self {
        Self { disk: None, ..Self::new(language, vec![PathBuf::new()]) }
    }

    /// Its language.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// Whether any request needs all its files, so that it pays to read them early.
    pub fn is_worth_indexing(&self) -> bool {
        self.language.vocabulary().has(|rule| matches!(rule.meaning, Meaning::Heading | Meaning::Import))
    }

    /// Changes the folders.
    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders.into();
    }

    /// Puts a file in the place of what is at its path.
    pub fn open(&mut self, file: Arc<File>) {
        if self.open.get(file.path()).is_none_or(|known| !Arc::ptr_eq(known, &file)) {
            Arc::make_mut(&mut self.open).insert(file.path().into(), file);
        }
    }

    /// Whether any is.
    pub fn has_open_files(&self) -> bool {
        !self.open.is_empty()
    }

    /// Goes back to what is on disk.
    pub fn close(&mut self, path: &Path) {
        Arc::make_mut(&mut self.open).remove(path);
    }

    /// The files as they are now.
    pub fn workspace(&self) -> Workspace {
        let (seen, listing, is_cancelled) = Default::default();
        Workspace { project: self.clone(), seen, listing, is_cancelled }
    }

    /// The folder that holds a path. Of several, the outermost.
    pub(super) fn folder_of(&self, path: &Path) -> Option<&Path> {
        self.folders.iter().filter(|folder| path.starts_with(folder)).min().map(PathBuf::as_path)
    }

    pub(super) fn has_extension(&self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.language.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own))
    }
}
