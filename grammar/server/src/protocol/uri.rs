//! From URIs to paths, and back.

use std::fmt;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

/// All but what RFC 3986 calls unreserved.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A URI exactly as an editor spells it. Any string will do, since editors leave `[`, spaces and `é` unescaped.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Uri(String);

impl Uri {
    pub fn from_path(path: &Path) -> Self {
        let mut path = path.to_string_lossy().into_owned();
        if cfg!(windows) {
            path = format!("/{path}").replace(r"/\\?\UNC", "/").replace(r"\\?\", "").replace('\\', "/");
        }
        let names: Vec<_> = path.split('/').map(|name| percent_encode(name.as_bytes(), ESCAPED).to_string()).collect();
        let host = if path.starts_with("//") { "" } else { "//" };
        Self(format!("file:{host}{}", names.join("/")))
    }

    pub fn has_scheme(&self, scheme: &str) -> bool {
        self.0.split_once(':').is_some_and(|(own, _)| own.eq_ignore_ascii_case(scheme))
    }

    /// The file that it is a view of, as `git:/a/b.calc?{…}` is of `/a/b.calc`.
    pub fn viewed_path(&self) -> PathBuf {
        let rest = self.0.split_once(':').map_or(&*self.0, |(_, rest)| rest);
        Self(format!("file:{}", rest.split(['?', '#']).next().unwrap_or(rest))).to_path()
    }

    /// The host and the path of a `file:` URI.
    fn parts(&self) -> Option<(&str, &str)> {
        let (_, rest) = self.0.split_once(':').filter(|_| self.has_scheme("file"))?;
        Some(match rest.strip_prefix("//") {
            Some(rest) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
            None => ("", rest),
        })
    }

    /// The path of a `file:` URI. Any other stands for itself, as a path that is on no disk.
    pub fn to_path(&self) -> PathBuf {
        let Some((host, path)) = self.parts() else { return self.0.as_str().into() };
        let path = percent_decode_str(path).decode_utf8_lossy();
        match host {
            _ if !cfg!(windows) => path.into_owned().into(),
            "" | "localhost" => path.trim_start_matches('/').into(),
            _ => format!("//{host}{path}").into(),
        }
    }

    /// A `file:` URI and the folders above it, nearest first, in the same spelling.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> {
        let path = self.parts().map_or("", |(_, path)| path);
        let ends = path.rmatch_indices('/').map(|(slash, _)| slash + 1);
        let ends = (!path.is_empty()).then_some(path.len()).into_iter().chain(ends);
        ends.map(|end| Self(self.0[..self.0.len() - path.len() + end].to_owned()))
    }

    /// What lies at a relative path under this folder.
    pub fn join(&self, relative: &Path) -> Self {
        let folder = self.0.strip_suffix('/').unwrap_or(&self.0).to_owned();
        let names = relative.iter().map(|name| percent_encode(name.as_encoded_bytes(), ESCAPED));
        Self(names.fold(folder, |uri, name| format!("{uri}/{name}")))
    }
}

impl fmt::Display for Uri {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
