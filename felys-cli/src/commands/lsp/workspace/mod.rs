//! The grammars of a session. A buffer's text goes before that of its file on disk.

mod disk;
mod languages;
mod snapshot;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use felys_grammar::Source;
use felys_grammar::internal::starts_like_a_grammar;
use felys_server::Language;
use felys_server::internal::{Document, Documents, Look, Text, Uri, identity};
pub use languages::Found;
pub use snapshot::{Queried, Snapshot};

/// The extension of the query that lies beside a grammar.
pub const QUERY: &str = "scm";

#[derive(Default)]
pub struct Workspace {
    pub documents: Arc<Documents>,
    /// The entries of the grammars that are open.
    open: BTreeSet<PathBuf>,
    /// The folders above them, as of the last search.
    searched: BTreeSet<PathBuf>,
    /// The grammar files that may import an open one.
    neighbours: BTreeSet<PathBuf>,
    /// By the entry of the grammar's own file.
    snapshots: BTreeMap<PathBuf, Rc<Snapshot>>,
    bundled: HashMap<&'static str, Rc<Snapshot>>,
    /// The grammars that no other imports, and for the identity of each file those of them that have it.
    roots: Vec<Rc<Snapshot>>,
    holders: HashMap<PathBuf, Vec<Rc<Snapshot>>>,
    /// What has been found for the files that are called alike, since the last change.
    found: HashMap<PathBuf, Found>,
    /// Each grammar as it last was without errors, so that colours and folds outlast an edit that breaks it.
    last_sound: HashMap<PathBuf, Option<Language>>,
}

pub fn is_grammar(buffer: &Document) -> bool {
    let path = buffer.uri.viewed_path();
    let is_fy = path.extension().is_some_and(|extension| extension == "fy");
    disk::is_peg(&path) || buffer.language_id == "peg" || is_fy && starts_like_a_grammar(buffer.text.as_str())
}

impl Workspace {
    /// Reads again what has changed. Returns whether that may be a grammar or a query.
    pub fn follow(&mut self, documents: &Arc<Documents>, changed: &[Arc<Document>], look: Look) -> bool {
        self.documents = documents.clone();
        let matters = |buffer: &Arc<Document>| {
            is_grammar(buffer) || languages::is_query(&buffer.entry) || self.holders.contains_key(&buffer.identity)
        };
        if look == Look::Documents
            && Vec::from_iter(changed.iter().filter(|it| matters(it))).iter().all(|it| self.follow_alone(it))
        {
            return false;
        }
        let open = documents.all().filter(|buffer| is_grammar(buffer)).map(|buffer| buffer.entry.clone()).collect();
        if std::mem::replace(&mut self.open, open) != self.open || look == Look::Folders {
            self.search();
        }
        self.roots.clear();
        self.holders.clear();
        let read = self.reader();
        self.snapshots.retain(|path, snapshot| {
            // A grammar that an open file is written in is shared with `found`.
            let is_wanted =
                self.open.contains(path) || self.neighbours.contains(path) || Rc::strong_count(snapshot) > 1;
            let may_differ = look > Look::Documents || changed.iter().any(|buffer| snapshot.may_read(&buffer.identity));
            is_wanted && (!may_differ || snapshot.is_current(&read))
        });
        self.found.clear();
        documents.all().filter(|buffer| !is_grammar(buffer)).for_each(|buffer| _ = self.find(buffer));
        // A neighbour that cannot be read imports nothing.
        let missing = self.open.union(&self.neighbours).filter(|&path| !self.snapshots.contains_key(path));
        Vec::from_iter(missing.cloned()).iter().for_each(|path| _ = self.snapshot(path));
        self.find_roots();
        true
    }

    /// Follows an open grammar if it concerns no other file, so that opening many takes linear time: it imports nothing,
    /// nothing imports it, and no open file is written in it. Otherwise it changes nothing, and returns `false`.
    fn follow_alone(&mut self, buffer: &Document) -> bool {
        let (entry, holders) = (&buffer.entry, self.holders.get(&buffer.identity).map_or(&[][..], Vec::as_slice));
        let is_alone = |it: &Snapshot| it.entries == [entry.clone()] && it.document.unread.is_empty();
        let is_open = self.documents.standing_for(entry).is_some_and(|open| open.uri == buffer.uri);
        let is_known = is_open && is_grammar(buffer) && entry.parent().is_some_and(|it| self.searched.contains(it));
        if !is_known
            || holders.iter().any(|holder| !is_alone(holder))
            || self.roots.iter().any(|root| !root.document.unread.is_empty())
            || self.found.keys().any(|key| key.file_stem() == entry.file_stem())
        {
            return false;
        }
        let snapshot =
            Rc::new(Snapshot::new(Source::new(buffer.text.as_str()).with_path(entry).with_reader(self.reader())));
        if !is_alone(&snapshot) {
            return false;
        }
        self.roots.retain(|root| holders.iter().all(|holder| !Rc::ptr_eq(root, holder)));
        self.roots.push(snapshot.clone());
        self.holders.insert(entry.clone(), vec![snapshot.clone()]);
        self.snapshots.insert(entry.clone(), snapshot);
        self.open.insert(entry.clone());
        true
    }

    /// Whether another buffer, with another text, stands for this one's file.
    pub fn is_overruled(&self, buffer: &Document) -> bool {
        let other = self.documents.standing_for(&buffer.identity);
        other.is_some_and(|other| other.uri != buffer.uri && other.text.as_str() != buffer.text.as_str())
    }

    /// The URI and the text of one of a grammar's files.
    pub fn file(&self, snapshot: &Snapshot, index: usize) -> (Uri, Arc<Text>) {
        self.documents.shown(&snapshot.entries[index], || (*snapshot.document.files[index].text).into())
    }

    pub fn roots(&self) -> impl Iterator<Item = &Snapshot> {
        self.roots.iter().map(Rc::as_ref)
    }

    /// The grammars that a buffer is a part of, each with the index of its file there.
    pub fn grammars_with(&self, buffer: &Document) -> Vec<(&Snapshot, usize)> {
        let holders = self.holders.get(&buffer.identity).into_iter().flatten();
        let holders = holders.filter_map(|root| Some((&**root, root.index_of(&buffer.identity)?)));
        // A link and its target have the same text, but each has the imports that lie beside it.
        holders.filter(|&(root, index)| index > 0 || root.entries[0] == buffer.entry).collect()
    }

    /// Looks for the grammars that may import an open one: in its folder, in those above, and in the editor's.
    fn search(&mut self) {
        let on_disk = self.open.iter().filter(|entry| entry.is_absolute());
        let above: BTreeSet<&Path> = on_disk.flat_map(|entry| entry.ancestors().skip(1)).collect();
        let folders = self.documents.folders().filter(|_| !above.is_empty());
        let under = folders.flat_map(|folder| disk::grammars_in(&folder, true));
        self.neighbours = above.iter().flat_map(|folder| disk::grammars_in(folder, false)).chain(under).collect();
        self.searched = above.into_iter().map(Path::to_owned).collect();
    }

    /// Of some grammars that import each other, the first counts.
    fn find_roots(&mut self) {
        let importers = Vec::from_iter(self.snapshots.values().enumerate().filter(|(_, it)| it.paths.len() > 1));
        let imports = |outer: &Snapshot, inner: &Snapshot| outer.paths[1..].contains(&inner.paths[0]);
        let is_root = |&(index, snapshot): &(usize, &Rc<Snapshot>)| {
            importers.iter().all(|&(rank, other)| !imports(other, snapshot) || imports(snapshot, other) && index < rank)
        };
        self.roots = self.snapshots.values().enumerate().filter(is_root).map(|(_, root)| root.clone()).collect();
        for root in &self.roots {
            for path in BTreeSet::from_iter(&root.paths) {
                self.holders.entry(path.clone()).or_default().push(root.clone());
            }
        }
    }

    fn reader(&self) -> impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static {
        let documents = self.documents.clone();
        move |path| match documents.standing_for(path).or_else(|| documents.standing_for(&identity(path))) {
            Some(buffer) => Ok(buffer.text.as_str().to_owned()),
            None => disk::read(path),
        }
    }

    fn snapshot(&mut self, entry: &Path) -> io::Result<Rc<Snapshot>> {
        if !self.snapshots.contains_key(entry) {
            let read = self.reader();
            let source = Source::new(read(entry)?).with_path(entry).with_reader(read);
            self.snapshots.insert(entry.to_owned(), Rc::new(Snapshot::new(source)));
        }
        Ok(self.snapshots[entry].clone())
    }
}
