//! One text, parsed once, and all that an editor asks of it.

use super::{Class, Completions, Fold, Language, Span, completion, folding, highlight};
use crate::Tree;

/// One version of one file. Make a new one after each change.
#[derive(Debug)]
pub struct Analysis<'a> {
    language: &'a Language,
    tree: Tree<'a>,
}

impl Language {
    /// Parses a text.
    pub fn analyse<'a>(&'a self, text: &'a str) -> Analysis<'a> {
        Analysis { language: self, tree: self.grammar.parse(text) }
    }
}

impl Analysis<'_> {
    /// The tree, which has the diagnostics and their fixes.
    pub fn tree(&self) -> &Tree<'_> {
        &self.tree
    }

    /// The tokens to colour, in order.
    pub fn highlights(&self) -> Vec<(Span, Class)> {
        highlight::classes(self.language.grammar.model(), self.tree())
    }

    /// The nodes and comments of several lines, in order. Of those that start on one line, the outermost counts.
    pub fn folds(&self) -> Vec<Fold> {
        folding::folds(self.language.grammar.model(), self.tree())
    }

    /// The keywords that can be written at an offset, also after earlier errors.
    pub fn completions(&self, offset: usize) -> Completions {
        let text = self.tree().text();
        completion::complete(&self.language.grammar, text, text.floor_char_boundary(offset))
    }
}
