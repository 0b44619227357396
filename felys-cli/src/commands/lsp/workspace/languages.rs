//! Finds the grammar and the query that a buffer is written in.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use felys_grammar::{Bundled, Source};
use felys_server::Language;
use felys_server::internal::{Document, entry};

use super::{QUERY, Queried, Snapshot, Workspace, disk, is_grammar};
use crate::files::GrammarName;

/// What came of looking for the grammar that a file is written in.
#[derive(Clone)]
pub enum Found {
    Nothing,
    Unreadable(String),
    /// The grammar, and if that has no errors what comes of it with its query.
    Grammar(Rc<Snapshot>, Option<Rc<Queried>>),
    /// The file is the query of this grammar.
    QueryOf(Rc<Snapshot>),
}

pub fn is_query(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == QUERY)
}

/// The language of a grammar as it is on disk.
fn as_saved(grammar: &Path) -> Option<Language> {
    let snapshot = Snapshot::new(Source::new(disk::read(grammar).ok()?).with_path(grammar).with_reader(disk::read));
    Some(snapshot.with_query(&disk::read(&grammar.with_extension(QUERY)).unwrap_or_default())?.language.clone())
}

impl Workspace {
    pub fn language_of(&mut self, buffer: &Document) -> Option<Language> {
        match if is_grammar(buffer) { self.bundled("peg") } else { self.find(buffer) } {
            Found::Grammar(snapshot, Some(queried)) => {
                self.last_sound.insert(snapshot.entries[0].clone(), Some(queried.language.clone()));
                Some(queried.language.clone())
            }
            Found::Grammar(snapshot, None) => {
                self.last_sound.entry(snapshot.entries[0].clone()).or_insert_with_key(|path| as_saved(path)).clone()
            }
            _ => None,
        }
    }

    /// By its path, or else by its language id, as for a buffer that has no name yet.
    pub fn find(&mut self, buffer: &Document) -> Found {
        let path = if buffer.entry.is_absolute() { buffer.entry.clone() } else { buffer.uri.viewed_path() };
        let by_path = self.find_for(&path);
        let id = &*buffer.language_id;
        if !matches!(by_path, Found::Nothing) || id.is_empty() || !id.chars().all(crate::files::is_plain) {
            return by_path;
        }
        let name = format!("_.{}", Bundled::named(id).map_or(id, |bundled| bundled.extensions[0]));
        let is_kin = |other: &&Arc<Document>| {
            other.entry.is_absolute() && (other.language_id == id || other.entry.file_stem() == Some(id.as_ref()))
        };
        let kin = self.documents.all().filter(is_kin).map(|other| other.entry.with_file_name(&name));
        let in_folders = self.documents.folders().map(|folder| folder.join(&name));
        let paths = Vec::from_iter([path.with_file_name(&name)].into_iter().chain(kin).chain(in_folders));
        let found = paths.iter().filter(|path| path.is_absolute()).map(|path| self.find_for(path));
        { found }.find(|found| !matches!(found, Found::Nothing)).unwrap_or_else(|| self.bundled(id))
    }

    fn find_for(&mut self, file: &Path) -> Found {
        let Some(extension) = file.extension() else { return Found::Nothing };
        let key = if is_query(file) { file.to_owned() } else { file.with_file_name(extension) };
        if !self.found.contains_key(&key) {
            let found = self.look_for(file);
            self.found.insert(key.clone(), found);
        }
        self.found[&key].clone()
    }

    fn look_for(&mut self, file: &Path) -> Found {
        if is_query(file)
            && let Ok(snapshot) = self.snapshot(&file.with_extension("peg"))
        {
            return Found::QueryOf(snapshot);
        }
        let unreadable = |path: &Path, error| Found::Unreadable(format!("cannot read {}: {error}", path.display()));
        match self.grammar_for(file) {
            None => Found::Nothing,
            Some(GrammarName::Bundled(name)) => self.bundled(name),
            Some(GrammarName::File(path)) => match (self.snapshot(&path), self.reader()(&path.with_extension(QUERY))) {
                (Err(error), _) => unreadable(&path, error),
                (_, Err(error)) if error.kind() != io::ErrorKind::NotFound => {
                    unreadable(&path.with_extension(QUERY), error)
                }
                (Ok(snapshot), query) => {
                    Found::Grammar(snapshot.clone(), snapshot.with_query(&query.unwrap_or_default()))
                }
            },
        }
    }

    fn bundled(&mut self, name: &str) -> Found {
        let Some(bundled) = Bundled::named(name) else { return Found::Nothing };
        let snapshot = self.bundled.entry(bundled.name).or_insert_with(|| Rc::new(Snapshot::new(bundled.source())));
        Found::Grammar(snapshot.clone(), snapshot.with_query(bundled.query))
    }

    /// The grammar that `felys parse` would find if every buffer were saved.
    fn grammar_for(&self, file: &Path) -> Option<GrammarName> {
        let saved = match GrammarName::for_file(file) {
            Some(GrammarName::File(found)) => Some(GrammarName::File(entry(&std::path::absolute(found).ok()?))),
            other => other,
        };
        let mut name = file.extension()?.to_owned();
        name.push(".peg");
        let is_there = |path: &PathBuf| self.open.contains(path) || saved == Some(GrammarName::File(path.clone()));
        file.ancestors().skip(1).map(|folder| folder.join(&name)).find(is_there).map(GrammarName::File).or(saved)
    }
}
