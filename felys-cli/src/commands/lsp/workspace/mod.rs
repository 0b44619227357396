//! The files of a session. A buffer's text goes before that of its file on disk.
//!
//! Through links, one file can be open in several buffers whose texts differ. The buffer that the editor spoke of last
//! then stands for the file, so every answer is worked out from the text that it will be applied to.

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
pub use snapshot::{Queried, Snapshot};

use super::protocol::{Text, Uri};
use crate::files::GrammarName;

/// The extension of the query that lies beside a grammar.
pub const QUERY: &str = "scm";

#[derive(Default)]
pub struct Workspace {
    /// The folders that the editor has open.
    pub folders: BTreeSet<Uri>,
    /// The one that the editor spoke of last comes first.
    buffers: Vec<Buffer>,
    /// The grammar files that may import an open one.
    neighbours: BTreeSet<PathBuf>,
    /// By the [`disk::entry`] of the grammar's own file.
    snapshots: BTreeMap<PathBuf, Rc<Snapshot>>,
    bundled: HashMap<&'static str, Rc<Snapshot>>,
}

impl Workspace {
    pub fn open(&mut self, buffer: Buffer) {
        self.buffers.retain(|other| other.uri != buffer.uri);
        self.buffers.insert(0, buffer);
        self.search();
    }

    pub fn close(&mut self, uri: &Uri) {
        self.buffers.retain(|buffer| buffer.uri != *uri);
        self.search();
    }

    /// Makes a buffer the one that stands for its file.
    pub fn focus(&mut self, uri: &Uri) -> Option<&mut Buffer> {
        let index = self.buffers.iter().position(|buffer| buffer.uri == *uri)?;
        self.buffers[..=index].rotate_right(1);
        self.buffers.first_mut()
    }

    pub fn buffers(&self) -> impl Iterator<Item = &Buffer> {
        self.buffers.iter()
    }

    pub fn buffer(&self, uri: &Uri) -> Option<&Buffer> {
        self.buffers().find(|buffer| buffer.uri == *uri)
    }

    fn standing_for(&self, identity: &Path) -> Option<&Buffer> {
        self.buffers().find(|buffer| buffer.identity == identity)
    }

    /// Whether another buffer, with another text, stands for this one's file.
    pub fn is_overruled(&self, buffer: &Buffer) -> bool {
        self.standing_for(&buffer.identity)
            .is_some_and(|other| !Arc::ptr_eq(&other.text, &buffer.text) && other.text != buffer.text)
    }

    /// The URI and the text of one of a grammar's files.
    pub fn file(&self, snapshot: &Snapshot, index: usize) -> (Uri, Arc<Text>) {
        self.shown(&snapshot.entries[index], &snapshot.document.files[index].text)
    }

    /// The URI of a file that was read as this text, and that text with its lines.
    pub fn shown(&self, entry: &Path, text: &str) -> (Uri, Arc<Text>) {
        match self.standing_for(&identity(entry)) {
            Some(buffer) => (buffer.uri.clone(), buffer.text.clone()),
            None => (self.spell(entry), Arc::new(Text::new(text.to_owned()))),
        }
    }

    /// The URI of a file that is not open, from the nearest folder above it that the editor has spelled.
    fn spell(&self, entry: &Path) -> Uri {
        let spelled = self.buffers().map(|buffer| &buffer.uri).chain(&self.folders).flat_map(Uri::ancestors);
        let above = spelled.filter_map(|folder| Some((entry.strip_prefix(identity(&folder.to_path())).ok()?, folder)));
        let nearest = above.min_by_key(|(rest, _)| rest.components().count());
        nearest.map_or_else(|| Uri::from_path(entry), |(rest, folder)| folder.join(rest))
    }

    /// Looks for the grammars that may import an open one: in its folder, in those above, and in the editor's.
    pub fn search(&mut self) {
        let open = self.buffers().filter(|buffer| buffer.is_grammar());
        let above: BTreeSet<&Path> = open.flat_map(|buffer| buffer.entry.ancestors().skip(1)).collect();
        let folders = self.folders.iter().filter(|_| !above.is_empty());
        let under = folders.flat_map(|folder| disk::grammars_in(&folder.to_path(), true));
        self.neighbours = above.iter().flat_map(|folder| disk::grammars_in(folder, false)).chain(under).collect();
        self.load_grammars();
    }

    /// Reads again what has changed. Returns whether an open file has a new grammar.
    pub fn refresh(&mut self) -> bool {
        let read = self.reader();
        self.snapshots.retain(|_, snapshot| snapshot.is_current(&read));
        self.load_grammars();
        let mut changed = false;
        for index in 0..self.buffers.len() {
            if !self.buffers[index].is_grammar() {
                let language = self.language(&self.buffers[index].entry.clone());
                changed |= self.buffers[index].set_language(language);
            }
        }
        changed
    }

    /// The grammars that no other imports. Of some that import each other, the first counts.
    pub fn roots(&self) -> Vec<&Snapshot> {
        let all: Vec<&Snapshot> = self.snapshots.values().map(Rc::as_ref).collect();
        let importers: Vec<_> = all.iter().enumerate().filter(|(_, snapshot)| snapshot.paths.len() > 1).collect();
        let imports = |outer: &Snapshot, inner: &Snapshot| outer.paths[1..].contains(&inner.paths[0]);
        let is_root = |&(index, snapshot): &(usize, &&Snapshot)| {
            importers.iter().all(|&(rank, other)| !imports(other, snapshot) || imports(snapshot, other) && index < rank)
        };
        all.iter().enumerate().filter(is_root).map(|(_, snapshot)| *snapshot).collect()
    }

    /// The grammars that a buffer is a part of, each with the index of its file there.
    pub fn grammars_with(&self, buffer: &Buffer) -> Vec<(&Snapshot, usize)> {
        let holders = self.roots().into_iter().filter_map(|root| Some((root, root.index_of(&buffer.identity)?)));
        // A link and its target have the same text, but each has the imports that lie beside it.
        holders.filter(|&(root, index)| index > 0 || root.entries[0] == buffer.entry).collect()
    }

    fn load_grammars(&mut self) {
        let open = self.buffers().filter(|buffer| buffer.is_grammar()).map(|buffer| &buffer.entry);
        let wanted: BTreeSet<PathBuf> = open.chain(&self.neighbours).cloned().collect();
        // A grammar that an open file is written in is shared with its buffer.
        self.snapshots.retain(|path, snapshot| wanted.contains(path) || Rc::strong_count(snapshot) > 1);
        // A neighbour that cannot be read imports nothing.
        wanted.iter().for_each(|path| _ = self.snapshot(path));
    }

    fn reader(&self) -> impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static {
        let open = self.buffers.iter().rev().map(|buffer| (buffer.identity.clone(), buffer.text.clone()));
        let open: HashMap<_, _> = open.collect();
        move |path| open.get(&identity(path)).map_or_else(|| disk::read(path), |text| Ok(text.as_str().to_owned()))
    }

    fn snapshot(&mut self, entry: &Path) -> io::Result<Rc<Snapshot>> {
        if !self.snapshots.contains_key(entry) {
            let read = self.reader();
            let source = Source::new(read(entry)?).with_path(entry).with_reader(read);
            self.snapshots.insert(entry.to_owned(), Rc::new(Snapshot::new(source)));
        }
        Ok(self.snapshots[entry].clone())
    }

    /// The grammar that `felys parse` would find if every buffer were saved.
    fn grammar_for(&self, file: &Path) -> Option<GrammarName> {
        let saved = match GrammarName::for_file(file) {
            Some(GrammarName::File(found)) => Some(GrammarName::File(disk::entry(&std::path::absolute(found).ok()?))),
            other => other,
        };
        let mut name = file.extension()?.to_owned();
        name.push(".peg");
        let is_there = |candidate: &GrammarName| {
            saved.as_ref() == Some(candidate)
                || self.buffers().any(|buffer| matches!(candidate, GrammarName::File(path) if *path == buffer.entry))
        };
        file.ancestors().skip(1).map(|folder| GrammarName::File(folder.join(&name))).find(is_there).or(saved)
    }

    fn language(&mut self, file: &Path) -> Language {
        if file.extension().is_some_and(|extension| extension == QUERY)
            && let Ok(snapshot) = self.snapshot(&file.with_extension("peg"))
        {
            return Language::QueryOf(snapshot);
        }
        let unreadable = |path: &Path, error| Language::Unreadable(format!("cannot read {}: {error}", path.display()));
        let (snapshot, query) = match self.grammar_for(file) {
            None => return Language::Unknown,
            Some(GrammarName::File(path)) => match (self.snapshot(&path), self.reader()(&path.with_extension(QUERY))) {
                (Err(error), _) => return unreadable(&path, error),
                (_, Err(error)) if error.kind() != io::ErrorKind::NotFound => {
                    return unreadable(&path.with_extension(QUERY), error);
                }
                (Ok(snapshot), query) => (snapshot, query.unwrap_or_default()),
            },
            Some(GrammarName::Bundled(name)) => {
                let Some(bundled) = Bundled::named(name) else { return Language::Unknown };
                let snapshot = self.bundled.entry(name).or_insert_with(|| Rc::new(Snapshot::new(bundled.source())));
                (snapshot.clone(), bundled.query.to_owned())
            }
        };
        let queried = snapshot.with_query(&query);
        Language::Found(snapshot, queried)
    }
}
