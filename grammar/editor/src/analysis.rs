//! One text, parsed once, and all that an editor asks of it.

use std::sync::{Arc, OnceLock};

use felys_diagnostic::quote;
use felys_peg::{OwnedTree, Tree};

use crate::marks::Marks;
use crate::names::{Names, Scopes, check_rename, renamed, unseen_use};
use crate::{
    Class, Completions, Fold, Heading, Language, Occurrence, Refusal, Span, completion, folding, highlight, outline,
};

/// One version of one file. Make a new one after each change.
#[derive(Debug)]
pub struct Analysis {
    pub(crate) language: Language,
    tree: OwnedTree,
    findings: OnceLock<Findings>,
}

/// What comes of one run of the language's query.
#[derive(Debug)]
struct Findings {
    summary: Arc<Summary>,
    scopes: Scopes,
    highlights: Vec<(Span, Class)>,
}

/// What other files need to know of a file. It is all that is kept of one that is not open.
#[derive(Debug)]
pub(crate) struct Summary {
    pub names: Names,
    pub outline: Vec<Heading>,
    pub is_valid: bool,
}

impl Summary {
    pub fn of(language: &Language, tree: &Tree<'_>) -> Self {
        Self::with_scopes(language, tree, &mut Marks::new(language.vocabulary(), tree.root())).0
    }

    fn with_scopes(language: &Language, tree: &Tree<'_>, marks: &mut Marks<'_>) -> (Self, Scopes) {
        let (names, scopes) = Names::new(language, tree.root(), marks);
        (Self { names, outline: outline::arrange(std::mem::take(&mut marks.headings)), is_valid: tree.is_ok() }, scopes)
    }
}

impl Analysis {
    /// Parses a text.
    #[doc(hidden)]
    pub fn new(language: &Language, text: &str) -> Self {
        Self { language: language.clone(), tree: language.parse(text).into_owned(), findings: OnceLock::new() }
    }

    fn findings(&self) -> &Findings {
        self.findings.get_or_init(|| {
            let mut marks = Marks::new(self.language.vocabulary(), self.tree.root());
            let (summary, scopes) = Summary::with_scopes(&self.language, self.tree(), &mut marks);
            let highlights = highlight::classes(self.language.guesses(), self.tree(), &marks, &summary.names);
            Findings { summary: Arc::new(summary), scopes, highlights }
        })
    }

    pub(crate) fn summary(&self) -> &Arc<Summary> {
        &self.findings().summary
    }

    pub(crate) fn names(&self) -> &Names {
        &self.summary().names
    }

    pub(crate) fn scopes(&self) -> &Scopes {
        &self.findings().scopes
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
        folding::folds(&self.language, self.tree())
    }

    /// What the query captures as `@definition.…`, in order, each before those inside it.
    pub fn outline(&self) -> &[Heading] {
        &self.summary().outline
    }

    /// The token at an offset and the nodes around it, each larger than the last.
    pub fn selections(&self, offset: usize) -> Vec<Span> {
        outline::selections(self.tree(), offset)
    }

    /// The keywords and the names in scope that can be written at an offset, also after earlier errors.
    pub fn completions(&self, offset: usize) -> Completions {
        completion::complete(self, offset, |_, _| Vec::new())
    }

    /// The definitions and uses of the name that an offset touches, in order.
    pub fn occurrences(&self, offset: usize) -> Vec<Occurrence> {
        self.names().occurrences(offset)
    }

    /// The name that an offset touches, if it can be renamed. One that other files can use cannot be renamed here.
    pub fn renamable(&self, offset: usize) -> Result<Span, Refusal> {
        let names = self.names();
        let here = names.subject(offset)?;
        names.check_whole(self.tree.is_ok(), "the file")?;
        names.check_own(here.symbol)?;
        let name = names.text(here.symbol);
        if names.is_shared(here.symbol) {
            return Err(Refusal(format!("{} is exported, so other files may use it", quote(name))));
        }
        match names.doubtful_member(here.symbol) {
            Some(member) => Err(unseen_use(name, &self.line(member.span().start))),
            None => Ok(here.span()),
        }
    }

    /// The spans in which to write a new name. It is refused if any name would then stand for something else.
    pub fn rename(&self, offset: usize, name: &str) -> Result<Vec<Span>, Refusal> {
        self.renamable(offset)?;
        let spans: Vec<Span> = self.occurrences(offset).into_iter().map(|occurrence| occurrence.span).collect();
        let after = Self::new(&self.language, &renamed(self.tree.text(), &spans, name));
        let subjects = [self.names().subject(offset)?.symbol];
        check_rename((self.tree(), self.names()), (after.tree(), after.names()), &subjects, name, |at| self.line(at))?;
        Ok(spans)
    }

    fn line(&self, offset: usize) -> String {
        format!("line {}", self.tree().locate(offset).line)
    }
}
