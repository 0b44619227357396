//! Queries: patterns that find nodes and tokens in trees, in the syntax of tree-sitter's.
//!
//! ```text
//! text ─ read → terms ─ resolve → items ─ check → query ─ search → ways ─ predicates → matches
//! ```
//!
//! Only the passes over a pattern recurse, and the reader bounds its nesting.

mod check;
mod item;
mod matches;
mod predicate;
mod read;
mod resolve;
mod search;
mod siblings;
mod syntax;
mod ways;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use felys_diagnostic::Errors;
use item::Kinds;
pub use matches::{Capture, Match, MatchError, Matches};
pub use predicate::Setting;
use resolve::{Pattern, Resolver};

use crate::language::Language;
use crate::schema::Schema;

/// Patterns that have been checked against a grammar, and can be run on any of its trees.
///
/// ```
/// use felys_peg::{Tree, query::Query};
///
/// fn print_calls(tree: &Tree<'_>) -> Result<(), Box<dyn std::error::Error>> {
///     let query = Query::new(tree.schema(), "(call callee: (_) @callee)")?;
///     for found in query.matches(tree.root()) {
///         let callee = found?.captures()[0].element;
///         println!("{}: {}", callee.location(), callee.text());
///     }
///     Ok(())
/// }
/// ```
pub struct Query {
    language: Arc<Language>,
    patterns: Vec<Pattern>,
    /// Each capture's name, and where it is first written.
    captures: Vec<(String, Range<usize>)>,
    /// For each kind of node and of token, the patterns that can match there.
    by_kind: Vec<Vec<usize>>,
}

impl Query {
    /// Reads the text of a query. It is an error to name what the grammar lacks, or a shape that it never makes.
    pub fn new(schema: Schema<'_>, text: &str) -> Result<Self, Errors> {
        let written = read::patterns(text).map_err(|error| Errors::new(text, [*error]))?;
        let mut resolver = Resolver::new(schema);
        let patterns: Vec<Pattern> = written.iter().filter_map(|pattern| resolver.pattern(pattern)).collect();
        let Resolver { captures, mut errors, .. } = resolver;
        if !errors.is_empty() {
            errors.sort_by_key(|error| error.span.start);
            errors.dedup();
            return Err(Errors::new(text, errors));
        }
        let mut by_kind = vec![Vec::new(); Kinds::count(schema)];
        for (index, pattern) in patterns.iter().enumerate() {
            pattern.item.kinds.indices().for_each(|kind| by_kind[kind].push(index));
        }
        Ok(Self { language: Arc::clone(schema.language), patterns, captures, by_kind })
    }

    /// The names of its captures, without the `@`, each with the place where it is first written.
    pub fn capture_names(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.captures.iter().map(|(name, span)| (&**name, span.clone()))
    }

    /// The `(#set! key value)` of all its patterns. They change no match, and are for you to read.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.patterns.iter().flat_map(|pattern| &pattern.settings)
    }

    /// Stops searching for the patterns that have no capture whose name is wanted.
    #[doc(hidden)]
    pub fn search_only(&mut self, is_wanted: impl Fn(&str) -> bool) {
        let is_kept = |pattern: &Pattern| pattern.captures.iter().any(|id| is_wanted(&self.captures[id.0].0));
        self.by_kind.iter_mut().for_each(|indices| indices.retain(|&index| is_kept(&self.patterns[index])));
    }

    /// Those of each pattern.
    #[doc(hidden)]
    pub fn annotations(&self) -> impl Iterator<Item = Annotations<'_>> {
        self.patterns.iter().map(|pattern| Annotations {
            captures: pattern.captures.iter().map(|id| id.0).collect(),
            settings: &pattern.settings,
            properties: &pattern.properties,
        })
    }
}

/// What a pattern says to the program that runs it.
#[doc(hidden)]
#[derive(Debug)]
pub struct Annotations<'q> {
    /// Its captures, by their places among [`Query::capture_names`].
    pub captures: Vec<usize>,
    pub settings: &'q [Setting],
    /// Those of `#is?`, with `true`, and of `#is-not?`.
    pub properties: &'q [(Setting, bool)],
}

impl fmt::Debug for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Query").field("patterns", &self.patterns.len()).finish_non_exhaustive()
    }
}
