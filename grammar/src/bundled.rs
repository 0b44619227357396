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
    pub const ALL: &'static [Self] = &{
        let mut all = [Self { name: "", extensions: &[], text: "", query: "" }; felys_bundled::ALL.len()];
        let mut index = 0;
        while index < all.len() {
            let felys_bundled::Language { name, extensions, grammar, query } = felys_bundled::ALL[index];
            all[index] = Self { name, extensions, text: grammar, query };
            index += 1;
        }
        all
    };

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
