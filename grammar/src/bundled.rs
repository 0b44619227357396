//! The grammars that come with felys.

use felys_peg::UnknownName;

/// A grammar that comes with felys.
///
/// ```
/// let json = felys_grammar::Bundled::named("json").unwrap().grammar();
/// assert!(json.parse("[1, 2]").is_ok());
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Bundled {
    /// The name that `felys parse -g` takes.
    pub name: &'static str,
    /// The extensions of the files that it is for.
    pub extensions: &'static [&'static str],
    /// The grammar's text.
    pub text: &'static str,
    /// The text of its `NAME.scm`, which tells editors what its names mean. It is empty if there is none.
    pub query: &'static str,
}

impl Bundled {
    /// All of them.
    pub const ALL: &'static [Self] = &[
        Self {
            name: "fy",
            extensions: &["fy"],
            text: include_str!("../bundled/fy.peg"),
            query: include_str!("../bundled/fy.scm"),
        },
        Self {
            name: "javascript",
            extensions: &["js", "mjs", "cjs"],
            text: include_str!("../bundled/javascript.peg"),
            query: include_str!("../bundled/javascript.scm"),
        },
        Self { name: "json", extensions: &["json"], text: include_str!("../bundled/json.peg"), query: "" },
        Self {
            name: "lua",
            extensions: &["lua"],
            text: include_str!("../bundled/lua.peg"),
            query: include_str!("../bundled/lua.scm"),
        },
        Self { name: "peg", extensions: &["peg"], text: include_str!("../bundled/peg.peg"), query: "" },
        Self {
            name: "python",
            extensions: &["py", "pyi"],
            text: include_str!("../bundled/python.peg"),
            query: include_str!("../bundled/python.scm"),
        },
        Self {
            name: "toml",
            extensions: &["toml"],
            text: include_str!("../bundled/toml.peg"),
            query: include_str!("../bundled/toml.scm"),
        },
    ];

    /// The one with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|bundled| bundled.name == name).copied()
    }

    /// The one for files with this extension.
    pub fn for_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().find(|bundled| bundled.extensions.contains(&extension)).copied()
    }
}

/// As [`Bundled::named`], with an error that `?` takes.
impl std::str::FromStr for Bundled {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        UnknownName::find("bundled grammar", name, Self::ALL.iter().map(|bundled| (*bundled, bundled.name)))
    }
}
