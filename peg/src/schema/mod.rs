//! The names in a grammar's trees, the numbers that stand for them, and the shapes that they make.

mod slots;

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

use felys_diagnostic::{nearest, quote};
use felys_scan::Kind;
pub use slots::Slot;

use crate::ids::{FieldId, NodeKind};
use crate::language::Language;

/// What the trees of a grammar can hold.
///
/// Look a name up once, and compare numbers from then on: a misspelt name is then an error, and not a test that
/// never holds.
///
/// ```
/// fn count_calls(tree: &felys_peg::Tree<'_>) -> Result<usize, felys_peg::UnknownName> {
///     let call = tree.schema().node_kind("call")?;
///     Ok(tree.root().descendants().filter(|node| node.kind_id() == call).count())
/// }
/// ```
#[derive(Clone, Copy)]
pub struct Schema<'a> {
    pub(crate) language: &'a Arc<Language>,
}

impl Language {
    /// Its schema.
    pub fn schema(self: &Arc<Self>) -> Schema<'_> {
        Schema { language: self }
    }
}

impl<'a> Schema<'a> {
    /// The tables that it describes.
    #[doc(hidden)]
    pub fn language(self) -> &'a Arc<Language> {
        self.language
    }

    /// Every kind of node with its name. The last is `ERROR`.
    pub fn node_kinds(self) -> impl Iterator<Item = (NodeKind, &'a str)> + Clone {
        self.language.kinds.iter().enumerate().map(|(index, name)| (NodeKind::new(index), &**name))
    }

    /// Every kind of token with its name. The first is `ERROR`.
    pub fn token_kinds(self) -> impl Iterator<Item = (Kind, &'a str)> + Clone {
        let terminals = self.language.scanner.terminals.iter().enumerate();
        terminals
            .filter(|(index, terminal)| usize::from(terminal.kind) == *index)
            .map(|(_, it)| (it.kind_id(), &*it.name))
    }

    /// Every field with its name.
    pub fn fields(self) -> impl Iterator<Item = (FieldId, &'a str)> + Clone {
        let fields = self.language.fields.iter().enumerate().skip(FieldId::FIRST_NAMED.index());
        fields.map(|(index, name)| (FieldId::new(index), &**name))
    }

    /// The kind of node with this name: a label, or the name of a rule that makes nodes.
    pub fn node_kind(self, name: &str) -> Result<NodeKind, UnknownName> {
        UnknownName::find("kind of node", name, self.node_kinds())
    }

    /// The kind of token with this name: that of a lexeme, or a literal in single quotes.
    pub fn token_kind(self, name: &str) -> Result<Kind, UnknownName> {
        UnknownName::find("kind of token", name, self.token_kinds())
    }

    /// The field with this name.
    pub fn field(self, name: &str) -> Result<FieldId, UnknownName> {
        UnknownName::find("field", name, self.fields())
    }

    /// Whether the numbers of kinds and fields mean the same in another schema.
    #[cfg(feature = "query")]
    pub(crate) fn numbers_alike(self, other: Schema<'_>) -> bool {
        let (own, others) = (&self.language.scanner.terminals, &other.language.scanner.terminals);
        let spelled = own.iter().map(|it| (&it.name, &it.literal));
        Arc::ptr_eq(self.language, other.language)
            || self.node_kinds().eq(other.node_kinds())
                && self.fields().eq(other.fields())
                && spelled.eq(others.iter().map(|it| (&it.name, &it.literal)))
    }
}

impl fmt::Debug for Schema<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Schema").field("node_kinds", &self.language.kinds).finish_non_exhaustive()
    }
}

/// A name that the grammar does not have. It displays with the nearest one that it has.
#[derive(Clone, PartialEq, Eq)]
pub struct UnknownName {
    what: &'static str,
    name: String,
    nearest: Option<String>,
}

impl UnknownName {
    /// Looks a name up among those of some things, which messages call `what`.
    #[doc(hidden)]
    pub fn find<'a, T>(
        what: &'static str,
        name: &str,
        known: impl Iterator<Item = (T, &'a str)> + Clone,
    ) -> Result<T, Self> {
        known.clone().find(|&(_, known)| known == name).map(|(found, _)| found).ok_or_else(|| {
            let nearest = nearest(name, known.map(|(_, known)| known)).map(str::to_owned);
            Self { what, name: name.to_owned(), nearest }
        })
    }

    /// The name that was asked for.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name that it is likely a slip for.
    pub fn nearest(&self) -> Option<&str> {
        self.nearest.as_deref()
    }
}

impl fmt::Display for UnknownName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "there is no {} called {}", self.what, quote(&self.name))?;
        self.nearest.iter().try_for_each(|nearest| write!(formatter, ": did you mean {}?", quote(nearest)))
    }
}

/// As it displays, so that `unwrap` and `?` in `main` show something to read.
impl fmt::Debug for UnknownName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl core::error::Error for UnknownName {}
