//! The files of a session. A buffer's text goes before that of its file on disk.

mod buffer;
mod disk;
mod snapshot;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

pub use buffer::{Buffer, Language};
pub use disk::identity;
use felys_grammar::{Bundled, Source};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
pub use snapshot::Snapshot;

use super::protocol::{Text, uri};
use crate::files::GrammarName;

#[derive(Default)]
pub struct Workspace {
    /// The folders that the editor has open.
    pub folders: BTreeSet<PathBuf>,
    buffers: BTreeMap<String, Buffer>,
    /// The grammar files that may import an open one.
    neighbours: BTreeSet<PathBuf>,
    snapshots: BTreeMap<PathBuf, Rc<Snapshot>>,
    bundled: HashMap<&'static str, Rc<Snapshot>>,
}

impl Workspace {
    pub fn open(&mut self, item: TextDocumentItem) {
        self.buffers.insert(item.uri.to_string(), Buffer::new(item));
        self.search();
    }

    pub fn edit(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        if let Some(buffer) = self.buffers.get_mut(text_document.uri.as_str()) {
            buffer.edit(text_document.version, content_changes);
        }
    }

    pub fn close(&mut self, uri: &Uri) {
        self.buffers.remove(uri.as_str());
        self.search();
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Buffer> {
        self.buffers.values()
    }

    pub fn buffer(&self, uri: &Uri) -> Option<&Buffer> {
        self.buffers.get(uri.as_str())
    }

    /// The URI and the text of one of a grammar's files.
    pub fn file(&self, snapshot: &Snapshot, index: usize) -> (Uri, Arc<Text>) {
        let path = &snapshot.paths[index];
        match self.buffers().find(|buffer| buffer.identity == *path) {
            Some(buffer) => (buffer.uri.clone(), buffer.text.clone()),
            None => (uri::from_path(path), Arc::new(Text::new(snapshot.document.files[index].text.clone()))),
        }
    }

    /// Looks for the grammars that may import an open one: in its folder, in those above, and in the editor's.
    pub fn search(&mut self) {
        let open = || self.buffers().filter(|buffer| buffer.is_grammar());
        let above: BTreeSet<&Path> = open().flat_map(|buffer| buffer.identity.ancestors().skip(1)).collect();
        let under =
            self.folders.iter().filter(|_| !above.is_empty()).flat_map(|folder| disk::grammars_in(folder, true));
        self.neighbours = above.iter().flat_map(|folder| disk::grammars_in(folder, false)).chain(under).collect();
        self.load_grammars();
    }

    /// Reads again what has changed. Returns whether an open file has a new grammar.
    pub fn refresh(&mut self) -> bool {
        let read = self.reader();
        self.snapshots.retain(|_, snapshot| snapshot.is_current(&read));
        self.load_grammars();
        let inputs = self.buffers.iter().filter(|(_, buffer)| !buffer.is_grammar());
        let names: Vec<_> = inputs.map(|(key, buffer)| (key.clone(), self.grammar_for(&buffer.path))).collect();
        let mut changed = false;
        for (key, name) in names {
            let language = name.map_or(Language::Unknown, |name| self.language(name));
            changed |= self.buffers.get_mut(&key).is_some_and(|buffer| buffer.set_language(language));
        }
        changed
    }

    /// The grammars that no other imports. Of some that import each other, the first counts.
    pub fn roots(&self) -> Vec<&Rc<Snapshot>> {
        let all: Vec<_> = self.snapshots.values().collect();
        let importers: Vec<_> = all.iter().enumerate().filter(|(_, snapshot)| snapshot.paths.len() > 1).collect();
        let holds = |outer: &Snapshot, inner: &Snapshot| outer.paths.contains(&inner.paths[0]);
        let is_root = |&(index, snapshot): &(usize, &&Rc<Snapshot>)| {
            importers.iter().all(|&(rank, other)| !holds(other, snapshot) || holds(snapshot, other) && index <= rank)
        };
        all.iter().enumerate().filter(is_root).map(|(_, snapshot)| *snapshot).collect()
    }

    fn load_grammars(&mut self) {
        let open = self.buffers().filter(|buffer| buffer.is_grammar()).map(|buffer| &buffer.identity);
        let wanted: BTreeSet<PathBuf> = open.chain(&self.neighbours).cloned().collect();
        // A grammar that an open file is written in is shared with its buffer.
        self.snapshots.retain(|path, snapshot| wanted.contains(path) || Rc::strong_count(snapshot) > 1);
        // A neighbour that cannot be read imports nothing.
        wanted.iter().for_each(|path| _ = self.snapshot(path));
    }

    fn reader(&self) -> impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static {
        let open: HashMap<_, _> = self.buffers().map(|buffer| (buffer.identity.clone(), buffer.text.clone())).collect();
        move |path| open.get(&identity(path)).map_or_else(|| disk::read(path), |text| Ok(text.as_str().to_owned()))
    }

    fn snapshot(&mut self, path: &Path) -> io::Result<Rc<Snapshot>> {
        if !self.snapshots.contains_key(path) {
            let read = self.reader();
            let source = Source::new(read(path)?).with_path(path).with_reader(read);
            self.snapshots.insert(path.to_owned(), Rc::new(Snapshot::new(source)));
        }
        Ok(self.snapshots[path].clone())
    }

    /// The grammar that `felys parse` would find if every buffer were saved.
    fn grammar_for(&self, path: &Path) -> Option<GrammarName> {
        let saved = match GrammarName::for_file(path) {
            Some(GrammarName::File(found)) => Some(GrammarName::File(std::path::absolute(found).ok()?)),
            other => other,
        };
        let mut name = path.extension()?.to_owned();
        name.push(".peg");
        let is_there = |candidate: &GrammarName| {
            saved.as_ref() == Some(candidate)
                || self.buffers().any(|buffer| matches!(candidate, GrammarName::File(path) if *path == buffer.identity))
        };
        let folder = identity(path.parent()?);
        folder.ancestors().map(|folder| GrammarName::File(folder.join(&name))).find(is_there).or(saved)
    }

    fn language(&mut self, name: GrammarName) -> Language {
        match name {
            GrammarName::File(path) => self.snapshot(&path).map_or_else(
                |error| Language::Unreadable(format!("cannot read {}: {error}", path.display())),
                Language::Found,
            ),
            GrammarName::Bundled(name) => Bundled::named(name).map_or(Language::Unknown, |bundled| {
                let snapshot = self.bundled.entry(name).or_insert_with(|| Rc::new(Snapshot::new(bundled.source())));
                Language::Found(snapshot.clone())
            }),
        }
    }
}
