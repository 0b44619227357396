//! A tree that holds its own text and grammar.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;

use felys_diagnostic::{Diagnostic, Errors};

use super::{Node, Repaired, Tree};
use crate::language::Language;

self_cell::self_cell!(
    struct WithSource {
        owner: (Arc<Language>, Box<str>),
        #[covariant]
        dependent: Tree,
    }
);

/// A tree that borrows nothing, to keep in a struct or a map of files, or to send to another thread.
///
/// It comes from [`Tree::into_owned`]. Clones share one tree, so they are cheap and their nodes are equal.
#[derive(Clone)]
pub struct OwnedTree(Arc<WithSource>);

impl Tree<'_> {
    /// Copies the text, and takes a share in the grammar's tables.
    pub fn into_owned(self) -> OwnedTree {
        let Tree { language, leaves, mut nodes, repaired, diagnostics, engine, start, name, lines } = self;
        // The log was made with room to spare.
        nodes.records.shrink_to_fit();
        let owner = (Arc::clone(language), leaves.text().into());
        OwnedTree(Arc::new(WithSource::new(owner, |(language, text)| {
            let leaves = leaves.rebind(&language.scanner, text);
            let repaired = repaired.map(|it| {
                Box::new(Repaired { tokens: it.tokens.rebind(&language.scanner, text), supplied: it.supplied })
            });
            Tree { language, leaves, nodes, repaired, diagnostics, engine, start, name, lines }
        })))
    }
}

impl OwnedTree {
    /// The tree, for all that a [`Tree`] can do and for a generated module's `typed::root`.
    pub fn tree(&self) -> &Tree<'_> {
        self.0.borrow_dependent()
    }

    /// As [`Tree::root`].
    pub fn root(&self) -> Node<'_> {
        self.tree().root()
    }

    /// As [`Tree::text`].
    pub fn text(&self) -> &str {
        self.tree().text()
    }

    /// As [`Tree::name`].
    pub fn name(&self) -> Option<&str> {
        self.tree().name()
    }

    /// As [`Tree::is_ok`].
    pub fn is_ok(&self) -> bool {
        self.tree().is_ok()
    }

    /// As [`Tree::diagnostics`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.tree().diagnostics()
    }

    /// As [`Tree::errors`].
    pub fn errors(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Errors {
        self.tree().errors(diagnostics)
    }
}

impl fmt::Display for OwnedTree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree().fmt(formatter)
    }
}

impl fmt::Debug for OwnedTree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree().fmt(formatter)
    }
}
