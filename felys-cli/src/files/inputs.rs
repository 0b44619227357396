//! Turns the paths on the command line into files, each with its grammar.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::grammars::bundled_names;
use super::{GrammarName, display};
use crate::output::{Status, Unreadable};

pub struct Input {
    pub path: PathBuf,
    pub grammar: GrammarName,
}

/// The files in the order given. A folder stands for the files under it that have a grammar, by name.
pub fn inputs(paths: &[PathBuf], named: Option<&GrammarName>) -> Vec<Result<Input, Unreadable>> {
    find(paths, named, false)
}

/// The same for a command that writes. A folder does not stand for what git ignores in it, nor for `node_modules`.
pub fn own_inputs(paths: &[PathBuf], named: Option<&GrammarName>) -> Vec<Result<Input, Unreadable>> {
    find(paths, named, true)
}

/// The files and folders under a folder that are its owner's own work.
fn own_entries(folder: &Path) -> HashSet<PathBuf> {
    // Outside a repository, a `.gitignore` still says what is not wanted.
    let is_in_repository =
        folder.canonicalize().is_ok_and(|it| it.ancestors().any(|above| above.join(".git").exists()));
    let mut walk = ignore::WalkBuilder::new(folder);
    walk.ignore(false).require_git(is_in_repository).filter_entry(|entry| entry.file_name() != "node_modules");
    walk.build().flatten().map(ignore::DirEntry::into_path).collect()
}

fn find(paths: &[PathBuf], named: Option<&GrammarName>, only_own: bool) -> Vec<Result<Input, Unreadable>> {
    let mut finder = Finder { named, known: HashMap::new(), allowed: None };
    let mut inputs = Vec::new();
    for path in paths {
        if path.is_dir() && path != Path::new("-") {
            let before = inputs.len();
            finder.allowed = only_own.then(|| own_entries(path));
            finder.walk(path, &mut inputs);
            if inputs.len() == before {
                inputs.push(Err(no_grammar(
                    path,
                    format!(
                        "no file under {} is for {} grammar",
                        display(path),
                        if named.is_some() { "this" } else { "a known" }
                    ),
                )));
            }
        } else {
            inputs.push(finder.grammar(path).map(|grammar| Input { path: path.clone(), grammar }).ok_or_else(|| {
                match fs::metadata(path) {
                    Err(error) if path != Path::new("-") => Unreadable::io(path, &error),
                    _ => no_grammar(
                        path,
                        format!(
                            "no grammar is known for {}",
                            if path == Path::new("-") { "standard input".to_owned() } else { display(path) }
                        ),
                    ),
                }
            }));
        }
    }
    inputs
}

fn no_grammar(path: &Path, message: String) -> Unreadable {
    let mut unreadable = Unreadable::new(path, "no-grammar", message, Status::Trouble);
    let help = format!(
        "name one with `-g`, as a path or as one of {}; files named `x.calc` go with `calc.peg`",
        bundled_names()
    );
    unreadable.diagnostic.help = Some(help);
    unreadable
}

struct Finder<'a> {
    named: Option<&'a GrammarName>,
    /// What was found for each folder and extension.
    known: HashMap<(Option<PathBuf>, Option<OsString>), Option<GrammarName>>,
    /// The only entries that count, unless all do.
    allowed: Option<HashSet<PathBuf>>,
}

impl Finder<'_> {
    fn grammar(&mut self, file: &Path) -> Option<GrammarName> {
        self.named.cloned().or_else(|| {
            let key = (file.parent().map(Path::to_owned), file.extension().map(ToOwned::to_owned));
            self.known.entry(key).or_insert_with(|| GrammarName::for_file(file)).clone()
        })
    }

    /// Leaves out hidden entries, and does not follow links to folders, which could loop.
    fn walk(&mut self, folder: &Path, inputs: &mut Vec<Result<Input, Unreadable>>) {
        let entries = fs::read_dir(folder).and_then(|entries| {
            entries.map(|entry| entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?)))).collect()
        });
        let mut entries: Vec<(OsString, fs::FileType)> = match entries {
            Ok(entries) => entries,
            Err(error) => return inputs.push(Err(Unreadable::io(folder, &error))),
        };
        entries.sort_by(|left, right| left.0.cmp(&right.0));
        for (name, kind) in entries.into_iter().filter(|(name, _)| !name.as_encoded_bytes().starts_with(b".")) {
            let path = folder.join(name);
            if self.allowed.as_ref().is_some_and(|allowed| !allowed.contains(&path)) {
                continue;
            }
            if kind.is_dir() {
                self.walk(&path, inputs);
            } else if (kind.is_file() || path.is_file()) && self.named.is_none_or(|grammar| grammar.is_for(&path)) {
                inputs.extend(self.grammar(&path).map(|grammar| Ok(Input { path, grammar })));
            }
        }
    }
}
