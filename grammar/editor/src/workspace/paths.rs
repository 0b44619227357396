//! From the path of an import to its file.

use std::path::{Component, Path, PathBuf};

use super::{File, Workspace};
use crate::names::{Import, PathForm};

/// Where a path goes in a template of `local.files`.
const HOLE: &str = "{}";

/// A path without `.`, and without the `..` that follow a name.
pub fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}

/// The names in a path such as `a.b` or `a::b`.
pub fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', ':', '\\']).map(str::trim).filter(|name| !name.is_empty())
}

impl Workspace {
    pub(super) fn imported(&self, from: &File, import: &Import) -> Option<&File> {
        let (folder, names) = (from.path().parent()?, || Vec::from_iter(segments(&import.path)).join("/"));
        let dots = import.path.chars().filter(|it| !it.is_whitespace()).take_while(|&it| it == '.').count();
        match import.form {
            PathForm::External => None,
            PathForm::Relative => self.module(folder, &import.path, false),
            PathForm::Dotted if dots > 0 => self.module(folder.ancestors().nth(dots - 1)?, &names(), false),
            PathForm::Dotted => self.roots(folder).find_map(|root| self.module(root, &names(), true)),
        }
    }

    /// The module with this name in the folder that a file stands for, as `a/__init__.py` does for `a`.
    pub(super) fn submodule(&self, package: &File, name: &str) -> Option<&File> {
        self.module(self.folder_of_package(package)?, name, false)
    }

    pub(super) fn folder_of_package<'f>(&self, file: &'f File) -> Option<&'f Path> {
        let mut names = self.project.language.vocabulary().files.iter().filter_map(|it| it.strip_prefix("{}/"));
        file.path().parent().filter(|_| names.any(|name| file.path().file_name() == Some(name.as_ref())))
    }

    /// The folders that a dotted path may start in, nearest first: those up to the workspace's that are no modules
    /// themselves, or else the next above.
    fn roots<'f>(&self, folder: &'f Path) -> impl Iterator<Item = &'f Path> {
        let mut is_inside = true;
        let top = self.project.folder_of(folder);
        let plain = folder.ancestors().filter(|folder| self.module(folder, "", false).is_none());
        plain.take_while(move |&folder| {
            std::mem::replace(&mut is_inside, top.is_some_and(|top| folder != top && folder.starts_with(top)))
        })
    }

    /// The first file that a template makes of a path. One such as `src/{}.py` applies only in a root.
    fn module(&self, folder: &Path, path: &str, is_root: bool) -> Option<&File> {
        let language = &self.project.language;
        let mut templates = language.vocabulary().files.clone();
        if templates.is_empty() {
            templates.push(HOLE.to_owned());
            templates.extend(language.extensions().iter().map(|extension| format!("{HOLE}.{extension}")));
        }
        let is_folder = matches!(path.rsplit('/').next(), Some("" | "." | ".."));
        let fits =
            |template: &&String| (is_root || template.starts_with(HOLE)) && (!is_folder || template.contains("{}/"));
        let path = if path.is_empty() { "." } else { path };
        let candidates = templates.iter().filter(fits).map(|template| folder.join(template.replace(HOLE, path)));
        candidates.filter(|file| self.project.has_extension(file)).find_map(|file| self.file(file))
    }
}
