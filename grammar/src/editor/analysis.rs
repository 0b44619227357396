//! One text, parsed once, and all that an editor asks of it.

use std::sync::OnceLock;

use super::marks::Marks;
use super::names::{Names, check_rename, renamed};
use super::{
    Class, Completions, Fold, Heading, Language, Occurrence, Refusal, Span, completion, folding, highlight, nodes,
    outline,
};
use crate::{OwnedTree, Tree};

/// One version of one file. Make a new one after each change.
#[derive(Debug)]
pub struct Analysis {
    language: Language,
    tree: OwnedTree,
    findings: OnceLock<Findings>,
}

/// What comes of one run of the language's query.
#[derive(Debug)]
struct Findings {
    names: Names,
    highlights: Vec<(Span, Class)>,
    outline: Vec<Heading>,
}

impl Language {
    /// Parses a text.
    pub fn analyse(&self, text: &str) -> Analysis {
        Analysis { language: self.clone(), tree: self.grammar.parse(text).into_owned(), findings: OnceLock::new() }
    }
}

impl Analysis {
    fn findings(&self) -> &Findings {
        self.findings.get_or_init(|| {
            let (model, root) = (self.language.grammar.model(), self.tree.root());
            let marks = self.language.query.as_deref().map(|query| Marks::new(query, root)).unwrap_or_default();
            let names = Names::new(root, &marks, &nodes::lists(model));
            let highlights = highlight::classes(model, self.tree(), &marks, &names);
            Findings { names, highlights, outline: outline::arrange(marks.headings) }
        })
    }

    /// The tree, which has the diagnostics and their fixes.
    pub fn tree(&self) -> &Tree<'_> {
        self.tree.tree()
    }

    /// The tokens to colour, in order.
    pub fn highlights(&self) -> &[(Span, Class)] {
        &self.findings().highlights
    }

    /// The nodes and comments of several lines, in order. Of those that start on one line, the outermost counts.
    pub fn folds(&self) -> Vec<Fold> {
        folding::folds(self.language.grammar.model(), self.tree())
    }

    /// What the query captures as `@definition.…`, in order, each before those inside it.
    pub fn outline(&self) -> &[Heading] {
        &self.findings().outline
    }

    /// The token at an offset and the nodes around it, each larger than the last.
    pub fn selections(&self, offset: usize) -> Vec<Span> {
        outline::selections(self.tree(), offset)
    }

    /// The keywords and the names in scope that can be written at an offset, also after earlier errors.
    pub fn completions(&self, offset: usize) -> Completions {
        let offset = self.tree.text().floor_char_boundary(offset);
        completion::complete(&self.language.grammar, self.tree(), &self.findings().names, offset)
    }

    /// The definitions and uses of the name that an offset touches, in order.
    pub fn occurrences(&self, offset: usize) -> Vec<Occurrence> {
        self.findings().names.occurrences(offset)
    }

    /// The name that an offset touches, if it can be renamed.
    pub fn renamable(&self, offset: usize) -> Result<Span, Refusal> {
        self.findings().names.renamable(self.tree(), offset)
    }

    /// The spans in which to write a new name. It is refused if any name would then stand for something else.
    pub fn rename(&self, offset: usize, name: &str) -> Result<Vec<Span>, Refusal> {
        self.renamable(offset)?;
        let spans: Vec<Span> = self.occurrences(offset).into_iter().map(|occurrence| occurrence.span).collect();
        let after = self.language.analyse(&renamed(self.tree.text(), &spans, name));
        check_rename((self.tree(), &self.findings().names), (after.tree(), &after.findings().names), offset, name)?;
        Ok(spans)
    }
}
