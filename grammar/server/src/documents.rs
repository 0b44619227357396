//! What the editor has open.
//!
//! Through links, one file can be open as several documents whose texts differ. The one that the editor spoke of last
//! then stands for the file, so every answer is worked out from the text that it will be applied to.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use felys_editor::identity;
use lsp_types::TextDocumentContentChangeEvent;

use crate::protocol::{Text, Uri};

/// One version of an open document.
#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    /// Its [`entry`], which says where its imports and its grammar are.
    pub entry: PathBuf,
    /// The same for all the spellings of its file. A document that is in no file has its URI for both.
    pub identity: PathBuf,
    pub language_id: String,
    pub version: i32,
    pub text: Arc<Text>,
}

/// A file's own name in the identity of its folder. Unlike its identity, this tells a link from its target.
pub fn entry(path: &Path) -> PathBuf {
    path.parent().zip(path.file_name()).map_or_else(|| path.to_owned(), |(folder, name)| identity(folder).join(name))
}

impl Document {
    pub(crate) fn new(uri: Uri, language_id: String, version: i32, text: &str) -> Self {
        let path = uri.to_path();
        let (entry, identity) =
            if uri.has_scheme("file") { (entry(&path), identity(&path)) } else { (path.clone(), path) };
        Self { uri, entry, identity, language_id, version, text: Arc::new(Text::new(text)) }
    }

    pub(crate) fn edited(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Self {
        let mut text = self.text.clone();
        for change in changes {
            text = Arc::new(
                change.range.map_or_else(|| Text::new(&change.text), |range| text.replace(range, &change.text)),
            );
        }
        Self { version, text, ..self.clone() }
    }

    /// Whether it is only a view of a file, such as an earlier version under `git:`. It has colours, but no diagnostics.
    pub fn is_view(&self) -> bool {
        !self.uri.has_scheme("file") && !self.uri.has_scheme("untitled")
    }
}

#[derive(Clone, Default)]
pub struct Documents {
    folders: BTreeSet<Uri>,
    by_uri: BTreeMap<Uri, Arc<Document>>,
    /// The last of each stands for the file.
    by_identity: HashMap<PathBuf, Vec<Uri>>,
    /// How the editor has spelled each folder above its folders and documents, by its identity.
    spellings: OnceLock<HashMap<PathBuf, Uri>>,
}

impl Documents {
    /// The folders that the editor has open.
    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.folders.iter().filter(|folder| folder.has_scheme("file")).map(|folder| identity(&folder.to_path()))
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.by_uri.values()
    }

    pub fn get(&self, uri: &Uri) -> Option<&Arc<Document>> {
        self.by_uri.get(uri)
    }

    pub fn standing_for(&self, identity: &Path) -> Option<&Arc<Document>> {
        self.get(self.by_identity.get(identity)?.last()?)
    }

    /// The URI of a file, and its text with its lines. `text` is what was read of it, if it is not open.
    pub fn shown(&self, path: &Path, text: impl FnOnce() -> Arc<str>) -> (Uri, Arc<Text>) {
        match self.standing_for(path).or_else(|| self.standing_for(&identity(path))) {
            Some(document) => (document.uri.clone(), document.text.clone()),
            None => (self.spell(path), Arc::new(Text::shared(text()))),
        }
    }

    /// The URI of a file that is not open, from the nearest folder above it that the editor has spelled.
    fn spell(&self, path: &Path) -> Uri {
        let spellings = self.spellings.get_or_init(|| {
            let folders = BTreeSet::from_iter(self.by_uri.keys().chain(&self.folders).flat_map(Uri::ancestors));
            // On Windows, `file:///` is above every drive, and is no folder.
            let paths = folders.into_iter().map(|folder| (folder.to_path(), folder)).filter(|(it, _)| it.is_absolute());
            paths.map(|(path, folder)| (identity(&path), folder)).collect()
        });
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let spelled = |folder: &Path| Some(spellings.get(folder)?.join(path.strip_prefix(folder).ok()?));
        path.ancestors().skip(1).find_map(spelled).unwrap_or_else(|| Uri::from_path(&path))
    }

    pub(crate) fn change_folders(&mut self, removed: Vec<Uri>, added: Vec<Uri>) {
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added);
        self.spellings.take();
    }

    /// Opens or replaces a document, which then stands for its file.
    pub(crate) fn put(&mut self, document: Arc<Document>) {
        let uris = self.by_identity.entry(document.identity.clone()).or_default();
        uris.retain(|uri| *uri != document.uri);
        uris.push(document.uri.clone());
        if self.by_uri.insert(document.uri.clone(), document).is_none() {
            self.spellings.take();
        }
    }

    pub(crate) fn close(&mut self, uri: &Uri) -> Option<Arc<Document>> {
        let document = self.by_uri.remove(uri)?;
        let mut others = self.by_identity.remove(&document.identity)?;
        others.retain(|other| other != uri);
        self.by_identity.extend((!others.is_empty()).then(|| (document.identity.clone(), others)));
        self.spellings.take();
        Some(document)
    }
}
