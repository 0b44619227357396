//! The lossless syntax tree: light handles into an index of the log.

mod children;
mod element;
mod index;
mod node;
mod owned;
mod print;
mod token;
mod walk;

use alloc::boxed::Box;
#[cfg(feature = "render")]
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

pub use children::Children;
pub use element::Element;
use felys_lexer::Tokens;
use index::Index;
pub use node::Node;
use once_cell::race::OnceBox;
pub use owned::OwnedTree;
pub use print::write_json_string;
pub use token::Token;
pub use walk::{Event, Walk};

use crate::diagnostic::{Diagnostic, LineTable, Lines, Location};
use crate::errors::Errors;
use crate::ids::{Mark, NodeId, Position, ShapeId};
use crate::packrat::{Entry, Log};
use crate::readings::Input;
use crate::schema::Schema;
use crate::tables::Language;

/// The result of parsing: a tree that spells the text exactly, and the errors found in it.
///
/// There is a tree even for a text with errors. Skipped tokens then sit in nodes of kind `ERROR`, and
/// tokens that had to be supplied are [missing](Token::is_missing).
///
/// The first look inside a tree indexes all of it, in time like that of one walk. Nothing that reads it allocates
/// after that. It borrows the grammar and the text, unless it is made an [`OwnedTree`].
#[derive(Clone)]
pub struct Tree<'a> {
    language: &'a Arc<Language>,
    tokens: Tokens<'a>,
    input: Input,
    log: Log,
    diagnostics: Vec<Diagnostic>,
    name: Option<Box<str>>,
    index: OnceBox<Index>,
    lines: OnceBox<LineTable>,
}

impl<'a> Tree<'a> {
    #[inline]
    pub(crate) fn new(
        language: &'a Arc<Language>,
        tokens: Tokens<'a>,
        input: Input,
        log: Log,
        diagnostics: Vec<Diagnostic>,
    ) -> Self {
        Self { language, tokens, input, log, diagnostics, name: None, index: OnceBox::new(), lines: OnceBox::new() }
    }

    /// A root of kind `ERROR` with every token skipped.
    pub(crate) fn unparsed(language: &'a Arc<Language>, tokens: Tokens<'a>, diagnostics: Vec<Diagnostic>) -> Self {
        let (input, mut log) = (Input::skipping(&tokens, language.program.end()), Log::default());
        log.node(language.error_shape(), Mark::default(), Position::START..Position::START);
        Self::new(language, tokens, input, log, diagnostics)
    }

    pub(crate) fn with_diagnostics(self, diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics, ..self }
    }

    /// Sets what [`Errors`] call the text, such as its path.
    pub fn named(self, name: impl fmt::Display) -> Self {
        Self { name: Some(alloc::format!("{name}").into()), ..self }
    }

    /// What it was [named](Self::named).
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether the text has no error.
    pub fn is_ok(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// The errors, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The tree if the text has no error, and else the errors in a form that `?` takes.
    pub fn checked(mut self) -> Result<Self, Errors> {
        let diagnostics = core::mem::take(&mut self.diagnostics);
        if diagnostics.is_empty() { Ok(self) } else { Err(self.errors(diagnostics)) }
    }

    /// The tree if the text has no error, and else the bare errors. See also [`Self::checked`].
    pub fn into_result(self) -> Result<Self, Vec<Diagnostic>> {
        if self.is_ok() { Ok(self) } else { Err(self.diagnostics) }
    }

    /// Diagnostics of your own about this text, as an error that has the text's name and knows their lines.
    pub fn errors(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Errors {
        self.name().into_iter().fold(Errors::new(self.text(), diagnostics), Errors::named)
    }

    /// The errors drawn under their lines, as the `felys` command shows them. `name` is the file's.
    #[cfg(feature = "render")]
    pub fn render(&self, name: &str, color: crate::Color) -> String {
        Diagnostic::render_all(&self.diagnostics, name, self.text(), color)
    }

    /// The node of the start rule, which spans the whole text.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: NodeId::ROOT }
    }

    /// The node with this id, if the tree has that many.
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        (id.index() < self.index().nodes.len()).then_some(Node { tree: self, id })
    }

    /// The token that holds this byte, which may be trivia. There is none at the end of the text.
    pub fn token_at(&self, offset: usize) -> Option<Token<'_>> {
        self.node_at(offset).child_at(offset)?.as_token()
    }

    /// The lowest node that holds this byte, or the root if it lies beyond the text.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let path = core::iter::successors(Some(self.root()), |node| node.child_at(offset)?.as_node());
        path.last().unwrap_or_else(|| self.root())
    }

    /// The line and column of a byte.
    pub fn locate(&self, offset: usize) -> Location {
        let table = self.lines.get_or_init(|| Box::new(LineTable::new(self.text())));
        Lines::with_table(self.text(), table).locate(offset)
    }

    /// The text that was parsed.
    pub fn text(&self) -> &'a str {
        self.tokens.text()
    }

    /// Every token of the text, trivia included.
    pub fn tokens(&self) -> &Tokens<'a> {
        &self.tokens
    }

    pub(crate) fn into_tokens(self) -> Tokens<'a> {
        self.tokens
    }

    /// The kinds and fields of its grammar.
    pub fn schema(&self) -> Schema<'a> {
        self.language.schema()
    }

    pub(crate) fn language(&self) -> &'a Language {
        self.language
    }

    #[inline]
    fn index(&self) -> &Index {
        self.index.get_or_init(|| Box::new(index::Builder::build(self.language, &self.tokens, &self.input, &self.log)))
    }

    /// This needs no index.
    fn root_shape(&self) -> ShapeId {
        let Entry::Node { shape, .. } = self.log.entry(self.log.root()) else { unreachable!("the root is a node") };
        shape
    }
}

/// The tree on one line, as [`Node`] displays it.
impl fmt::Display for Tree<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Tree")
            .field("root", &format_args!("{self}"))
            .field("diagnostics", &self.diagnostics)
            .finish()
    }
}
