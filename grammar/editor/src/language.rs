//! A grammar's tables, and the query that says what its names mean.

use std::fmt;
use std::sync::Arc;

use felys_peg::format::Formatter;
use felys_peg::internal::{self, Settings};
use felys_peg::{Diagnostic, Errors, NodeKind, Schema, Tree};

use crate::highlight::Guesses;
use crate::vocabulary::Vocabulary;

/// A language as an editor sees it. Cloning is cheap.
#[derive(Clone)]
pub struct Language(Arc<Parts>);

struct Parts {
    tables: Arc<internal::Language>,
    settings: Settings,
    extensions: Vec<String>,
    guesses: Guesses,
    vocabulary: Vocabulary,
    formatter: Formatter,
}

impl Language {
    /// The language of the files with these extensions, which have no dot.
    ///
    /// `schema` is that of a generated module or a loaded grammar. `query` is the text of the language's `.scm`, which
    /// may be empty. The errors are the query's, or `old-module` for a module of felys 0.2 or earlier, which lacks what
    /// editors need.
    pub fn new(extensions: &[&str], schema: Schema<'_>, query: &str) -> Result<Self, Errors> {
        let tables = Arc::clone(schema.language());
        let Some(start) = tables.editing.start else {
            let error = Diagnostic::error("old-module", "this module is too old for an editor", 0..0);
            return Err(Errors::new("", vec![error.with_help("generate it again")]));
        };
        Ok(Self(Arc::new(Parts {
            settings: Settings::new(start),
            extensions: extensions.iter().map(|&extension| extension.to_owned()).collect(),
            guesses: Guesses::new(schema),
            vocabulary: Vocabulary::new(schema, query)?,
            formatter: Formatter::new(schema, query)?,
            tables,
        })))
    }

    /// The extensions of its files.
    #[doc(hidden)]
    pub fn extensions(&self) -> &[String] {
        &self.0.extensions
    }

    /// Whether one is a clone of the other.
    #[doc(hidden)]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[doc(hidden)]
    pub fn formatter(&self) -> &Formatter {
        &self.0.formatter
    }

    pub(crate) fn parse<'a>(&'a self, text: &'a str) -> Tree<'a> {
        self.0.tables.parse(text, self.0.settings)
    }

    /// The terminals that can come after a text.
    pub(crate) fn expected_after(&self, text: &str) -> Vec<u16> {
        let expected = self.0.tables.expected_at(text, text.len(), self.0.settings);
        expected.iter().map(|next| next.terminal().0).collect()
    }

    /// Whether such a node is only a run of items, with no heading and no closing token.
    pub(crate) fn is_list(&self, kind: NodeKind) -> bool {
        self.0.tables.editing.lists.binary_search(&kind.0).is_ok()
    }

    pub(crate) fn schema(&self) -> Schema<'_> {
        self.0.tables.schema()
    }

    pub(crate) fn guesses(&self) -> &Guesses {
        &self.0.guesses
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        &self.0.vocabulary
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Language").field("extensions", &self.0.extensions).finish_non_exhaustive()
    }
}
