//! The files of one language, and the names that cross between them.
//!
//! There is no index to keep up to date. A file is read when something asks for it, and what is worked out from it is
//! kept while its text stays the same. A [`Workspace`] remembers which files it was asked for, and those are all that
//! an answer depends on.

mod disk;
mod file;
mod navigation;
mod paths;
mod project;
mod rename;
mod resolve;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use disk::Listing;
pub use disk::identity;
use elsa::sync::FrozenMap;
pub use file::{File, Place};
pub use project::Project;

use crate::Language;

/// The files of a language at one moment: those that are open in the editor, as they are there, and else those on disk.
pub struct Workspace {
    project: Project,
    /// Each path that has been asked for. It only grows, so its files can be lent out.
    seen: FrozenMap<PathBuf, Box<Option<Arc<File>>>>,
    listing: OnceLock<Listing>,
    is_cancelled: AtomicBool,
}

impl Workspace {
    /// The files in a folder and under it, for a compiler that follows names as its editor does.
    pub fn in_folder(language: &Language, folder: impl AsRef<Path>) -> Self {
        Project::new(language, vec![identity(folder.as_ref())]).workspace()
    }

    /// These paths with these texts and no other files, for tests. Nothing is read from disk.
    pub fn of<P: AsRef<Path>, T: AsRef<str>>(language: &Language, files: impl IntoIterator<Item = (P, T)>) -> Self {
        let mut project = Project::in_memory(language);
        for (path, text) in files {
            project.open(File::open(language, paths::normal(path.as_ref()), text.as_ref().into()));
        }
        project.workspace()
    }

    /// The file at a path, unless there is none, or it is not UTF-8, or it is over 4 MiB and not open.
    pub fn file(&self, path: impl AsRef<Path>) -> Option<&File> {
        self.shared(&paths::normal(path.as_ref()), false).map(Arc::as_ref)
    }

    /// All the files of the language, in the order of their paths, up to the limits of a workspace.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        let paths = self.listing().paths.iter().take_while(|_| !self.is_cancelled());
        paths.filter_map(|path| self.shared(path, true)).map(Arc::as_ref)
    }

    /// Whether the answer is no longer wanted. Long work can ask now and then, and give up.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    #[doc(hidden)]
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Why [`Self::files`] leaves some out, if it does.
    #[doc(hidden)]
    pub fn overflow(&self) -> Option<&str> {
        self.listing().overflow.as_deref()
    }

    /// What has been asked for so far.
    #[doc(hidden)]
    pub fn reads(&self) -> Reads {
        let version = |path: PathBuf| (path.clone(), self.shared(&path, true).map(Arc::downgrade));
        let listed = self.listing.get().map(|listing| listing.paths.clone());
        Reads { files: self.seen.keys_cloned().into_iter().map(version).collect(), listed }
    }

    /// `is_real` says that the path goes through no link.
    fn shared(&self, path: &Path, is_real: bool) -> Option<&Arc<File>> {
        if let Some(known) = self.seen.get(path) {
            return known.as_ref();
        }
        let found = self.project.open.get(path).cloned().or_else(|| {
            let disk = self.project.disk.as_ref()?;
            match (!is_real).then(|| path.canonicalize()).transpose().ok()? {
                Some(real) if real != path => self.shared(&real, true).cloned(),
                _ => disk.read(&self.project.language, path),
            }
        });
        self.seen.insert(path.to_owned(), Box::new(found)).as_ref()
    }

    fn listing(&self) -> &Listing {
        self.listing.get_or_init(|| Listing::new(&self.project))
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Workspace").field("folders", &self.project.folders).finish_non_exhaustive()
    }
}

/// The versions of the files that an answer was worked out from.
#[derive(Debug, Default)]
pub struct Reads {
    files: rustc_hash::FxHashMap<PathBuf, Option<Weak<File>>>,
    /// All the paths, if they were asked for.
    listed: Option<Vec<PathBuf>>,
}

impl Reads {
    /// Whether a change to this file could change the answer.
    pub fn include(&self, path: &Path) -> bool {
        self.listed.is_some() || self.files.contains_key(path)
    }

    /// Whether a workspace would give the same files.
    pub fn are_current(&self, workspace: &Workspace) -> bool {
        let is_current = |(path, then): (&PathBuf, &Option<Weak<File>>)| {
            let is_real = then.as_ref().and_then(Weak::upgrade).is_some_and(|file| file.path() == path);
            workspace.shared(path, is_real).map(Arc::as_ptr) == then.as_ref().map(Weak::as_ptr)
        };
        self.files.iter().all(is_current) && self.listed.as_ref().is_none_or(|it| *it == workspace.listing().paths)
    }
}
