//! What the page can start from, and the grammar that it last sent. Every file is read here, before serving.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use felys_grammar::{Bundled, Grammar, Report, Source};
use serde::Serialize;

use super::http::MAX_BODY;
use crate::files::{self, GrammarName};
use crate::output::Failure;

/// The largest file to start with, which leaves a request room for the other text and for escapes.
const MAX_FILE: usize = MAX_BODY / 4;

/// An input for each bundled grammar.
const SAMPLES: &[(&str, &str)] = &[
    ("fy", include_str!("samples/fy.txt")),
    ("javascript", include_str!("samples/javascript.txt")),
    ("json", include_str!("samples/json.txt")),
    ("lua", include_str!("samples/lua.txt")),
    ("peg", include_str!("samples/peg.txt")),
    ("python", include_str!("samples/python.txt")),
    ("toml", include_str!("samples/toml.txt")),
];

/// A grammar and an input to start from.
#[derive(Clone, Serialize)]
pub struct Workspace {
    /// The absolute paths of its files as they were spelt, under which release 0.2 kept all edits.
    id: String,
    keys: Keys,
    title: String,
    /// The grammar's file.
    path: String,
    grammar: String,
    input: String,
    /// The text of the grammar's `NAME.scm`, for formatting.
    #[serde(skip)]
    pub rules: String,
    /// All that the grammar may import, however it is edited.
    #[serde(skip)]
    imports: Arc<HashMap<PathBuf, String>>,
}

/// What the browser keeps edits under. Every path to a file gives the same key.
#[derive(Clone, Serialize)]
struct Keys {
    /// For the grammar and the query, whatever the input.
    grammar: String,
    /// For this input of this grammar.
    input: String,
}

impl Keys {
    fn of_grammar(key: String) -> Self {
        Self { grammar: key.clone(), input: key }
    }
}

pub struct Compiled {
    workspace: usize,
    pub text: String,
    pub report: Report,
    pub grammar: Option<Grammar>,
}

pub struct Session {
    /// The one to open comes first.
    pub workspaces: Vec<Workspace>,
    latest: Mutex<Option<Arc<Compiled>>>,
}

impl Workspace {
    fn example(bundled: &Bundled) -> Self {
        let name = bundled.name;
        let sample = SAMPLES.iter().find(|(known, _)| *known == name).map_or("", |(_, sample)| sample);
        Self {
            id: format!("example {name}"),
            keys: Keys::of_grammar(format!("example {name}")),
            title: format!("Example: {name}"),
            path: format!("{name}.peg"),
            grammar: bundled.text.to_owned(),
            input: sample.to_owned(),
            rules: bundled.query.to_owned(),
            imports: Arc::default(),
        }
    }

    fn of_file(path: &Path) -> Result<Self, Failure> {
        let (grammar, name) = (read(path)?, files::display(path));
        let report = Source::new(&grammar).with_path(&name).check();
        let imports = report.files()[1..].iter().filter_map(|file| Some((file.path.clone()?, file.text.clone())));
        let imports = Arc::new(imports.collect());
        let (_, rules) = GrammarName::File(path.to_owned()).query()?;
        let (id, keys) = (absolute(path), Keys::of_grammar(canonical(path)));
        Ok(Self { id, keys, title: name.clone(), path: name, grammar, input: String::new(), rules, imports })
    }

    fn with_input(self, path: &Path) -> Result<Self, Failure> {
        let (id, title) =
            (format!("{} {}", self.id, absolute(path)), format!("{} · {}", self.path, files::display(path)));
        let keys = Keys { input: format!("{} {}", self.keys.grammar, canonical(path)), ..self.keys };
        Ok(Self { id, keys, title, input: read(path)?, ..self })
    }
}

fn canonical(path: &Path) -> String {
    path.canonicalize().map_or_else(|_| absolute(path), |path| files::display(&path))
}

fn absolute(path: &Path) -> String {
    files::display(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

fn read(path: &Path) -> Result<String, Failure> {
    let text = files::read(path, None)?;
    if text.len() > MAX_FILE {
        let message = format!("{} is over the playground's limit of {} KiB", files::display(path), MAX_FILE >> 10);
        return Err(Failure::new(message).with_help("use a part of it, or `felys parse`"));
    }
    Ok(text)
}

impl Session {
    pub fn open(grammar: Option<&Path>, input: Option<&Path>) -> Result<Self, Failure> {
        let mut workspaces: Vec<Workspace> = Bundled::ALL.iter().map(Workspace::example).collect();
        let first = match grammar.map_or(Ok(GrammarName::Bundled("json")), GrammarName::given)? {
            GrammarName::File(path) => Workspace::of_file(&path)?,
            GrammarName::Bundled(name) => {
                let index = Bundled::ALL.iter().position(|bundled| bundled.name == name).unwrap_or_default();
                if input.is_some() { workspaces[index].clone() } else { workspaces.remove(index) }
            }
        };
        workspaces.insert(0, input.into_iter().try_fold(first, Workspace::with_input)?);
        Ok(Self { workspaces, latest: Mutex::default() })
    }

    /// Checks and compiles a grammar, unless it is the same as last time. `None` if there is no such workspace.
    pub fn compile(&self, workspace: usize, text: String) -> Option<Arc<Compiled>> {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest().clone().filter(|known| known.workspace == workspace && known.text == text);
        known.or_else(|| {
            let Workspace { path, imports, .. } = self.workspaces.get(workspace)?;
            let imports = Arc::clone(imports);
            let source = Source::new(&text).with_path(path).with_reader(move |path| {
                let why = "the playground has only the files that the grammar imported when it started";
                imports.get(path).cloned().ok_or_else(|| io::Error::other(why))
            });
            let report = source.check();
            let grammar = (!report.has_errors()).then(|| Grammar::from_source(&source).ok()).flatten();
            Some(Arc::clone(latest().insert(Arc::new(Compiled { workspace, text, report, grammar }))))
        })
    }
}
