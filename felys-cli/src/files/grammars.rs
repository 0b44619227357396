//! Finds the grammar for a file, and loads each grammar once.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use felys_grammar::{Bundled, Grammar, Source};

use super::read::{display, read_grammar, read_unicode};
use crate::output::{Failure, Unreadable};

/// Where a grammar comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum GrammarName {
    File(PathBuf),
    Bundled(&'static str),
}

pub fn bundled_names() -> String {
    Bundled::ALL.iter().map(|bundled| bundled.name).collect::<Vec<_>>().join(", ")
}

impl GrammarName {
    /// Reads the value of `-g`. A file goes before a bundled grammar of the same name.
    pub fn given(name: &Path) -> Result<Self, Failure> {
        let is_bare = name.extension().is_none() && name.components().count() == 1 && name != Path::new("-");
        match name.to_str().and_then(Bundled::named) {
            Some(bundled) if !name.is_file() => Ok(Self::Bundled(bundled.name)),
            None if is_bare && !name.exists() => {
                Err(Failure::new(format!("`{}` is neither a file nor a bundled grammar", name.display()))
                    .with_help(format!("the bundled grammars are {}", bundled_names())))
            }
            _ => Ok(Self::File(name.to_owned())),
        }
    }

    /// For `x.calc`, the nearest `calc.peg` in its folder or a parent, or else the bundled grammar for `.calc`.
    /// `X.CALC` is looked up as it stands, and then in lower case.
    pub fn for_file(file: &Path) -> Option<Self> {
        let extension = file.extension()?;
        Self::for_extension(file, extension).or_else(|| Self::for_extension(file, &extension.to_ascii_lowercase()))
    }

    fn for_extension(file: &Path, extension: &OsStr) -> Option<Self> {
        let mut name = extension.to_owned();
        name.push(".peg");
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = folder.canonicalize().or_else(|_| std::path::absolute(folder)).ok()?;
        match folder.ancestors().map(|folder| folder.join(&name)).find(|candidate| candidate.is_file()) {
            Some(found) => {
                let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
                Some(Self::File(found.strip_prefix(here).unwrap_or(&found).to_owned()))
            }
            None => Bundled::for_extension(extension.to_str()?).map(|bundled| Self::Bundled(bundled.name)),
        }
    }

    /// Whether a file in a folder is one that this grammar is for.
    pub fn is_for(&self, file: &Path) -> bool {
        let (Some(stem), Some(extension)) = (self.stem(), file.extension()) else { return false };
        let bundled = stem.to_str().and_then(Bundled::named);
        let known = bundled.map_or(&[][..], |bundled| bundled.extensions);
        extension.eq_ignore_ascii_case(stem) || known.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }

    fn stem(&self) -> Option<&OsStr> {
        match self {
            Self::File(path) => path.file_stem(),
            Self::Bundled(name) => Some(name.as_ref()),
        }
    }

    pub fn source(&self) -> Result<Source, Unreadable> {
        match self {
            Self::File(path) => Ok(Source::new(read_grammar(path)?).with_path(path)),
            Self::Bundled(name) => Ok(Bundled::named(name).expect("the name came from the list").source()),
        }
    }

    /// The name and the text of the `NAME.scm` beside it. The text is empty if there is none.
    pub fn query(&self) -> Result<(String, String), Unreadable> {
        match self {
            Self::File(path) => {
                let path = path.with_extension("scm");
                Ok((display(&path), if path.is_file() { read_unicode(&path)? } else { String::new() }))
            }
            Self::Bundled(name) => Ok((format!("{name}.scm"), Bundled::named(name).map_or("", |it| it.query).into())),
        }
    }

    pub fn load(&self) -> Result<Grammar, Failure> {
        Ok(Grammar::from_source(&self.source()?)?)
    }
}

/// The grammars of one run.
#[derive(Default)]
pub struct Grammars(HashMap<GrammarName, Option<Grammar>>);

impl Grammars {
    /// Loads a grammar unless that has been tried, so each failure is returned once.
    pub fn load(&mut self, name: &GrammarName) -> Result<(), Failure> {
        if !self.0.contains_key(name) {
            self.0.insert(name.clone(), None);
            self.0.insert(name.clone(), Some(name.load()?));
        }
        Ok(())
    }

    pub fn get(&self, name: &GrammarName) -> Option<&Grammar> {
        self.0.get(name)?.as_ref()
    }
}
