//! The lossless syntax tree: light handles into an array of nodes and an array of tokens.

mod children;
pub(crate) mod comments;
mod element;
mod node;
mod nodes;
mod owned;
mod preorder;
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
pub(crate) use children::Siblings;
pub use comments::Comment;
pub use element::Element;
use felys_diagnostic::{Diagnostic, Errors, LineTable, Lines, Location};
use felys_scan::Tokens;
pub use node::Node;
use nodes::Nodes;
use once_cell::race::OnceBox;
pub use owned::OwnedTree;
pub use token::Token;
pub use walk::{Event, Walk};

use crate::ids::{Mark, NodeId, Position, RuleId};
use crate::language::Language;
use crate::packrat::{Log, Postorder};
use crate::readings::Input;
use crate::schema::Schema;

/// The result of parsing: a tree that spells the text exactly, and the errors found in it.
///
/// There is a tree even for a text with errors. Skipped tokens then sit in nodes of kind `ERROR`, and
/// tokens that had to be supplied are [missing](Token::is_missing).
///
/// Reading it neither allocates nor recurses. It borrows the grammar and the text, unless it is made an [`OwnedTree`].
#[derive(Clone)]
pub struct Tree<'a> {
    language: &'a Arc<Language>,
    /// The tokens in the tree: those of the text, and an empty one for each that recovery supplied.
    leaves: Tokens<'a>,
    nodes: Nodes,
    repaired: Option<Box<Repaired<'a>>>,
    diagnostics: Vec<Diagnostic>,
    engine: Engine,
    /// The rule that parsing began at.
    pub(crate) start: RuleId,
    name: Option<Box<str>>,
    lines: OnceBox<LineTable>,
}

/// What made a tree. Each of the first two hands over to the next where it fails, rightly or not, and the tree is the
/// same. So only this shows a test that one of them has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The functions of a generated module.
    Functions,
    /// The machine, on valid text.
    Machine,
    /// The machine, with repairs.
    Recovery,
}

/// What a tree also has if recovery supplied tokens.
#[derive(Clone)]
struct Repaired<'a> {
    /// The tokens of the text alone.
    tokens: Tokens<'a>,
    /// The indices of the others among the leaves.
    supplied: Vec<u32>,
}

impl<'a> Tree<'a> {
    /// The tree of a parse that supplied and skipped nothing.
    #[inline]
    pub(crate) fn new(
        language: &'a Arc<Language>,
        tokens: Tokens<'a>,
        input: Input,
        log: Postorder,
        engine: Engine,
    ) -> Self {
        Self::of_nodes(language, tokens, Nodes::new(language, input, log, &[]), engine)
    }

    #[inline]
    fn of_nodes(language: &'a Arc<Language>, leaves: Tokens<'a>, nodes: Nodes, engine: Engine) -> Self {
        Self {
            language,
            leaves,
            nodes,
            repaired: None,
            diagnostics: Vec::new(),
            engine,
            start: RuleId(0),
            name: None,
            lines: OnceBox::new(),
        }
    }

    /// The tree of a parse with repairs. The skipped tokens of a gap, and the trivia between them, go in one `ERROR` node.
    pub(crate) fn repaired(language: &'a Arc<Language>, tokens: Tokens<'a>, mut input: Input, log: Postorder) -> Self {
        let additions = input.number_supplied();
        let supplied = Vec::from_iter(additions.iter().zip(0..).map(|(&(index, _), earlier)| index as u32 + earlier));
        let (leaves, repaired) = match supplied.is_empty() {
            true => (tokens, None),
            false => (tokens.with_empty(&additions), Some(Box::new(Repaired { tokens, supplied }))),
        };
        let (trivia, terminals) = (&*language.trivia, leaves.terminals());
        let is_skipped = |&index: &usize| !trivia[usize::from(terminals[index])];
        let skipped = input.gaps().filter_map(|mut gap| {
            let first = gap.find(is_skipped)?;
            Some(first as u32..gap.rfind(is_skipped).unwrap_or(first) as u32 + 1)
        });
        let skipped = Vec::from_iter(skipped);
        Self {
            repaired,
            ..Self::of_nodes(language, leaves, Nodes::new(language, input, log, &skipped), Engine::Recovery)
        }
    }

    /// A root of kind `ERROR` with every token skipped.
    pub(crate) fn unparsed(language: &'a Arc<Language>, tokens: Tokens<'a>) -> Self {
        let (input, mut log) = (Input::skipping(&tokens, language.program.end()), Log::default());
        log.node(language.error_shape(), Mark::default(), Position::START..Position::START);
        Self::repaired(language, tokens, input, log.finish())
    }

    #[inline]
    pub(crate) fn with_diagnostics(self, diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics, ..self }
    }

    #[inline]
    pub(crate) fn with_start(self, start: RuleId) -> Self {
        Self { start, ..self }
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
    #[inline]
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
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: NodeId::ROOT }
    }

    /// The node with this id, if the tree has that many.
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        (id.index() < self.nodes.records.len()).then_some(Node { tree: self, id })
    }

    /// The token that holds this byte, which may be trivia. There is none at the end of the text.
    pub fn token_at(&self, offset: usize) -> Option<Token<'_>> {
        let index = Some(self.leaves.index_at(offset)).filter(|&index| index < self.leaves.len())? as u32;
        let next = self.nodes.records.partition_point(|record| record.start <= index);
        let last = Node { tree: self, id: NodeId::new(next - 1) };
        let parent = core::iter::once(last).chain(last.ancestors()).find(|node| index < node.record().end)?;
        Some(Token::new(parent, index, NodeId::new(next)))
    }

    /// The lowest node that holds this byte, or the root if it lies beyond the text.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        self.token_at(offset).map_or_else(|| self.root(), Token::parent)
    }

    /// The line and column of a byte.
    pub fn locate(&self, offset: usize) -> Location {
        let table = self.lines.get_or_init(|| Box::new(LineTable::new(self.text())));
        Lines::with_table(self.text(), table).locate(offset)
    }

    /// The text that was parsed.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.leaves.text()
    }

    /// Every token of the text, trivia included.
    pub fn tokens(&self) -> &Tokens<'a> {
        self.repaired.as_ref().map_or(&self.leaves, |repaired| &repaired.tokens)
    }

    pub(crate) fn into_tokens(self) -> Tokens<'a> {
        self.repaired.map_or(self.leaves, |repaired| repaired.tokens)
    }

    #[doc(hidden)]
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// The kinds and fields of its grammar.
    pub fn schema(&self) -> Schema<'a> {
        self.language.schema()
    }

    #[inline]
    pub(crate) fn language(&self) -> &'a Language {
        self.language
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
