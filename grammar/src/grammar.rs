//! The front door: a grammar that is ready to parse.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use felys_compile::Plan;
use felys_compile::rules::{RuleId, ShapeId};
use felys_notation::lower::Model;
use felys_notation::schema::Schema;
use felys_notation::{Compiled, FileReport};
use felys_peg::internal::{Language, Settings};
use felys_peg::{Expected, Memo, Tokens, Tree, UnknownName};
use felys_tables::Tables;

use crate::bundled::Bundled;
use crate::report::Report;
use crate::source::Source;
use crate::trace::{TraceEvent, Tracer};

/// A grammar, checked and compiled. It is `Send` and `Sync`, so one serves every thread.
pub struct Grammar {
    pub(crate) compiled: Compiled,
    language: Arc<Language>,
    tracer: OnceLock<Tracer>,
}

impl Grammar {
    /// Compiles the text of a grammar. The report holds all of its errors.
    pub fn new(text: &str) -> Result<Self, Report> {
        Self::from_source(&Source::new(text))
    }

    /// Compiles a grammar file and those that it imports.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Report> {
        Self::from_source(
            &Source::read(&path)
                .map_err(|error| Report { files: vec![FileReport::unreadable(path.as_ref(), &error)] })?,
        )
    }

    /// Compiles a grammar whose name or imports need more control.
    pub fn from_source(source: &Source) -> Result<Self, Report> {
        let (compiled, tables) = felys_notation::compile(source.input()).map_err(|files| Report { files })?;
        Ok(Self::of(compiled, tables))
    }

    pub(crate) fn of(compiled: Compiled, tables: Tables) -> Self {
        Self { compiled, language: Arc::new(tables.into()), tracer: OnceLock::new() }
    }

    /// Cuts a text into tokens, trivia included. With contextual lexemes, these are the tokens that a parse ends up with.
    pub fn lex<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        self.language.lex(text, self.parser().settings)
    }

    /// Parses a text from the start rule. A text with errors gets a tree too: see [`Tree::is_ok`].
    pub fn parse<'a>(&'a self, text: &'a str) -> Tree<'a> {
        self.parser().parse(text)
    }

    /// A parser whose start rule and memoisation can be chosen.
    pub fn parser(&self) -> Parser<'_> {
        Parser { grammar: self, settings: Settings::new(RuleId::new(self.compiled.model.start)) }
    }

    /// The kinds and fields of its trees.
    pub fn schema(&self) -> felys_peg::Schema<'_> {
        self.language.schema()
    }

    /// The rules that parsing can start from: those that take no parameters, are not inline and are not imported with `as`.
    pub fn start_rules(&self) -> impl Iterator<Item = &str> {
        self.compiled.model.start_rules().map(|(_, name)| name)
    }

    /// The paths of the grammar's file and of those that it imports.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.compiled.model.document.files.iter().filter_map(|file| file.path.as_deref())
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Model {
        &self.compiled.model
    }

    #[doc(hidden)]
    pub fn plan(&self) -> &Plan {
        &self.compiled.plan
    }

    /// What the rules imply of the trees. It fails only where that is too large to list.
    #[doc(hidden)]
    pub fn tree_schema(&self) -> Result<&Schema, Report> {
        self.compiled
            .schema
            .as_ref()
            .map_err(|error| Report::new(&self.compiled.model.document, vec![(**error).clone()]))
    }

    #[doc(hidden)]
    pub fn language(&self) -> &Arc<Language> {
        &self.language
    }
}

impl Bundled {
    /// Loads it.
    pub fn grammar(self) -> Grammar {
        Grammar::from_source(&self.source()).expect("the tests load every bundled grammar")
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Grammar")
            .field("rules", &self.start_rules().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}

/// A [`Grammar`] with a choice of start rule and memoisation.
///
/// ```
/// use felys_grammar::{Bundled, Memo};
///
/// let fy = Bundled::named("fy").unwrap().grammar();
/// let expression = fy.parser().rule("expr").unwrap().memo(Memo::All);
/// assert_eq!(expression.parse("1 + 2").root().kind(), "sum");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Parser<'a> {
    grammar: &'a Grammar,
    settings: Settings,
}

impl<'a> Parser<'a> {
    /// Starts from this rule, if it is one of [`Grammar::start_rules`].
    pub fn rule(self, name: &str) -> Option<Self> {
        self.try_rule(name).ok()
    }

    /// As [`Self::rule`], with an error that `?` takes.
    pub fn try_rule(self, name: &str) -> Result<Self, UnknownName> {
        let rules: Vec<_> = self.grammar.compiled.model.start_rules().collect();
        let start = RuleId::new(UnknownName::find("rule to start from", name, rules.into_iter())?);
        Ok(Self { settings: Settings { start, ..self.settings }, ..self })
    }

    /// Chooses what is remembered.
    pub fn memo(self, memo: Memo) -> Self {
        Self { settings: Settings { memo, ..self.settings }, ..self }
    }

    /// Stops after this many errors, in place of [`MAX_ERRORS`](felys_peg::MAX_ERRORS), and skips the rest of the text.
    /// With 1, or 0, no repair is sought: the first error comes alone, with no advice.
    pub fn max_errors(self, count: usize) -> Self {
        Self { settings: Settings { max_errors: count.max(1), ..self.settings }, ..self }
    }

    /// Parses a text.
    pub fn parse(&self, text: &'a str) -> Tree<'a> {
        self.grammar.language.parse(text, self.settings)
    }

    /// The tokens that can come at an offset of a text, whatever errors lie before it. The text after it is not read.
    pub fn expected_at(&self, text: &str, offset: usize) -> Vec<Expected<'a>> {
        self.grammar.language.expected_at(text, offset, self.settings)
    }

    /// Runs the rules just as they were written, up to the first error, and tells of all that each one does.
    pub fn trace(&self, text: &str, mut tell: impl FnMut(TraceEvent<'a>)) {
        let (tracer, model, language) = (self.tracer(), self.grammar.model(), &self.grammar.language);
        tracer.rules.run(language, text, self.settings, &mut |event| tell(tracer.named(event, model)), &mut |_| ());
    }

    /// Tells of each alternative that matches anywhere in such a run.
    #[doc(hidden)]
    pub fn cover(&self, text: &str, matched: impl FnMut(ShapeId)) {
        self.tracer().cover(&self.grammar.language, text, self.settings, matched);
    }

    fn tracer(&self) -> &'a Tracer {
        self.grammar.tracer.get_or_init(|| Tracer::new(&self.grammar.compiled.model, &self.grammar.language))
    }

    pub(crate) fn grammar(&self) -> &'a Grammar {
        self.grammar
    }

    #[doc(hidden)]
    pub fn settings(&self) -> Settings {
        self.settings
    }
}
