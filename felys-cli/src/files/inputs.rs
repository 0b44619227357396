//! Turns the paths on the command line into files, each with its grammar.

use std::collections::HashMap;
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
    let mut finder = Finder { named, known: HashMap::new() };
    let mut inputs = Vec::new();
    for path in paths {
        if path.is_dir() && path != Path::new("-") {
            let before = inputs.len();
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
            if kind.is_dir() {
                self.walk(&path, inputs);
            } else if (kind.is_file() || path.is_file()) && self.named.is_none_or(|grammar| grammar.is_for(&path)) {
                inputs.extend(self.grammar(&path).map(|grammar| Ok(Input { path, grammar })));
            }
        }
    }
}
