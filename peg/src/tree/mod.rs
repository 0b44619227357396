//! The lossless syntax tree: light handles over the machine's flat log.

mod children;
mod element;
mod node;
mod print;
mod walk;

use std::fmt;
use std::sync::OnceLock;

pub use children::Children;
pub use element::{Element, Token};
use felys_lexer::Tokens;
pub use node::Node;
use node::Place;
pub use print::write_json_string;
pub use walk::{Event, Walk};

use crate::language::Language;
use crate::machine::{Entry, Input, Log};
use crate::{Diagnostic, Lines};

/// The result of parsing: a tree that spells the text exactly, and the errors found in it.
///
/// There is a tree even for a text with errors. Skipped tokens then sit in nodes of kind `ERROR`, and
/// tokens that had to be supplied are [missing](Token::is_missing).
pub struct Tree<'a> {
    language: &'a Language,
    tokens: Tokens<'a>,
    input: Input,
    entries: Vec<Entry>,
    diagnostics: Vec<Diagnostic>,
    /// Each node's place by its index, worked out when a parent is first asked for.
    places: OnceLock<Vec<Place>>,
    lines: OnceLock<crate::diagnostic::LineTable>,
}

impl<'a> Tree<'a> {
    #[inline]
    pub(crate) fn new(
        language: &'a Language,
        tokens: Tokens<'a>,
        input: Input,
        log: Log,
        diagnostics: Vec<Diagnostic>,
    ) -> Self {
        Self {
            language,
            tokens,
            input,
            entries: log.entries,
            diagnostics,
            places: OnceLock::new(),
            lines: OnceLock::new(),
        }
    }

    /// A root of kind `ERROR` with every token skipped.
    pub(crate) fn unparsed(language: &'a Language, tokens: Tokens<'a>, diagnostics: Vec<Diagnostic>) -> Self {
        let input = Input { terminals: vec![language.program.end()], origins: vec![tokens.len() as u32] };
        let mut log = Log::default();
        log.node(language.shapes.len() as u16 - 1, 0, 0, 0);
        Self::new(language, tokens, input, log, diagnostics)
    }

    /// Whether the text has no error.
    pub fn is_ok(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// The errors, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The tree if the text has no error, and else the errors.
    pub fn into_result(self) -> Result<Self, Vec<Diagnostic>> {
        if self.is_ok() { Ok(self) } else { Err(self.diagnostics) }
    }

    /// The errors drawn under their lines, as the `felys` command shows them. `name` is the file's.
    #[cfg(feature = "render")]
    pub fn render(&self, name: &str, color: crate::Color) -> String {
        Diagnostic::render_all(&self.diagnostics, name, self.text(), color)
    }

    /// The node of the start rule, which spans the whole text.
    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }

    /// The text that was parsed.
    pub fn text(&self) -> &'a str {
        self.tokens.text()
    }

    /// Every token of the text, trivia included.
    pub fn tokens(&self) -> &Tokens<'a> {
        &self.tokens
    }

    fn lines(&self) -> Lines<'_> {
        Lines::with_table(self.text(), self.lines.get_or_init(|| crate::diagnostic::LineTable::new(self.text())))
    }

    fn field_name(&self, field: u16) -> Option<&'a str> {
        Some(&*self.language.fields[field as usize]).filter(|name| !name.is_empty())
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
