//! Formatting, for any grammar.
//!
//! A formatter changes only the *gaps* between tokens, and separators that a rule declares optional.
//!
//! ```text
//! tree ─ read → tokens, gaps, marks ─ plan, node by node ─ build → document ─ print → text ─ parse, compare
//! ```
//!
//! No pass recurses on the depth of a tree.

mod build;
mod compare;
mod document;
mod plan;
mod print;
mod read;
mod rules;

use alloc::string::String;
use alloc::sync::Arc;

use felys_diagnostic::{Diagnostic, Errors};
use read::{Lexicon, Source};
use rules::Rules;

use crate::machine::Settings;
use crate::schema::Schema;
use crate::tree::Tree;

/// A line break can move a comment to where it is laid out otherwise, so a result is formatted again until it stays
/// as it is. One that has not after this many rounds is refused.
const MAX_ROUNDS: usize = 6;
/// The most results that are tried in one round.
const MAX_ATTEMPTS: usize = 24;
/// The most gaps on either side of a difference that are left as they are.
const MAX_REACH: usize = 256;

/// Formats the trees of one grammar. Cloning is cheap.
///
/// ```
/// use felys_peg::{Errors, Tree, format::Formatter};
///
/// fn tidy(tree: &Tree<'_>) -> Result<String, Errors> {
///     Formatter::new(tree.schema(), "")?.with_width(100).format(tree)
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Formatter {
    rules: Arc<Rules>,
    lexicon: Arc<Lexicon>,
    style: Style,
}

/// One level of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Indent {
    /// This many spaces, which must not be 0 for a language in which indentation has a meaning.
    Spaces(u8),
    /// A tab, which counts as four columns.
    Tab,
}

/// Reads `tab`, or a number of spaces from 1 to 16.
impl core::str::FromStr for Indent {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            Ok(count @ 1..=16) => Ok(Self::Spaces(count)),
            _ if text == "tab" => Ok(Self::Tab),
            _ => Err("an indent is `tab`, or a number of spaces from 1 to 16"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Style {
    width: usize,
    indent: Indent,
}

impl Formatter {
    /// A formatter with the rules in the text of a language's `NAME.scm`, which may be empty. They are the captures
    /// and settings whose names start with `format.`, and a wrong one is an error.
    pub fn new(schema: Schema<'_>, query: &str) -> Result<Self, Errors> {
        let (rules, style) = Rules::new(schema, query)?;
        Ok(Self { rules: Arc::new(rules), lexicon: Arc::new(Lexicon::new(schema.language)), style })
    }

    /// Sets the columns that a line should fit in, in place of the language's own or 80.
    pub fn with_width(self, width: usize) -> Self {
        Self { style: Style { width, ..self.style }, ..self }
    }

    /// Sets the indentation, in place of the language's own or four spaces.
    pub fn with_indent(self, indent: Indent) -> Self {
        Self { style: Style { indent, ..self.style }, ..self }
    }

    /// The formatted text, which has the same tree and the same comments, and which formatting leaves as it is.
    ///
    /// If the tree has errors, they are the result. If no such text was found, it is one with the code `unsafe-format`.
    pub fn format(&self, tree: &Tree<'_>) -> Result<String, Errors> {
        if !tree.is_ok() {
            return Err(tree.errors(tree.diagnostics().iter().cloned()));
        }
        let mut source = Source::new(tree, &self.lexicon);
        let formatted = self.rules.mark(&mut source).and_then(|()| self.settle(source, MAX_ROUNDS));
        formatted.map_err(|refusal| tree.errors([*refusal]))
    }

    /// The source of a result that is the same program, unless it is sure to stay as it is.
    fn check<'t>(&'t self, original: &Source<'_>, tree: &'t Tree<'t>) -> Result<Option<Source<'t>>, Refusal> {
        compare::check_valid(original, tree)?;
        let mut result = Source::new(tree, &self.lexicon);
        if !self.rules.may_read_text && compare::is_settled(original, &mut result) {
            return Ok(None);
        }
        result.tokens.iter_mut().for_each(|token| token.is_optional = false);
        self.rules.mark(&mut result)?;
        compare::check_same(original, &result)?;
        Ok(Some(result))
    }

    /// Formats a text, checks the result, and goes on with that until nothing changes.
    ///
    /// The limits on gaps miss what only a reading that was given up depends on. So where the result differs, the gaps
    /// around that place are left as they are, and more of them each time that it does so again.
    fn settle(&self, mut source: Source<'_>, rounds: usize) -> Result<String, Refusal> {
        let (mut first_refusal, mut fixed) = (None, 0..0);
        for attempt in 0..MAX_ATTEMPTS {
            let text = print::print(&build::document(&source), self.style, source.line_end);
            if text == source.tree.text() {
                return Ok(text);
            }
            if rounds == 0 {
                return Err(refusal("formatting this text never settles on one result", 0..0));
            }
            let settings = Settings { max_errors: 1, ..Settings::new(source.tree.start) };
            let tree = source.tree.schema().language.parse(&text, settings);
            let refused = match self.check(&source, &tree) {
                Ok(None) => return Ok(text.clone()),
                // A later round's place is in a text that the caller has never seen.
                Ok(Some(result)) => return self.settle(result, rounds - 1).map_err(|it| refusal(it.message, 0..0)),
                Err(refused) => refused,
            };
            let place = source.token_from(refused.span.start);
            first_refusal.get_or_insert(refused);
            let reach = if (fixed.start..=fixed.end).contains(&place) { fixed.len() } else { 1 << (attempt / 3) };
            // A separator that a rule has wrongly declared optional is for its author to hear of.
            if reach > MAX_REACH || source.separators.range(place.saturating_sub(1)..=place + 1).next().is_some() {
                break;
            }
            fixed = place.saturating_sub(reach)..source.tokens.len().min(place + reach + 1);
            source.fix(fixed.clone());
        }
        Err(first_refusal.expect("an attempt has failed"))
    }
}

/// Why a text is left as it is.
type Refusal = alloc::boxed::Box<Diagnostic>;

fn refusal(message: impl Into<String>, span: core::ops::Range<usize>) -> Refusal {
    let help = "the text is left as it is; a comment with `fmt: skip` before a node keeps just that node as it is";
    Diagnostic::error("unsafe-format", message, span).with_help(help).into()
}
