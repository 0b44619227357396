//! The matches of a query in a tree.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use felys_diagnostic::Location;

use super::Query;
use super::item::{Detail, Kinds};
use super::search::Search;
use super::ways::Way;
use crate::tree::{Element, Event, Node, Walk};

/// The most captures that one pattern's matches at one node may have together, beyond capturing every token once.
/// It is enough for all pairs of 2,000 children, and keeps a pattern for all choices of twenty from running for ever.
const MAX_CAPTURES: u64 = 4_000_000;

/// One way in which a pattern matches.
#[derive(Clone)]
pub struct Match<'q, 't> {
    query: &'q Query,
    pattern: usize,
    captures: Vec<Capture<'q, 't>>,
}

/// A node or token that a match has captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capture<'q, 't> {
    /// The name, without its `@`.
    pub name: &'q str,
    /// What has it.
    pub element: Element<'t>,
    /// The place of its name among [`Query::capture_names`].
    #[doc(hidden)]
    pub index: usize,
}

impl<'q, 't> Match<'q, 't> {
    /// The index of the pattern in its query.
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The captures in source order, with a node before those inside it.
    pub fn captures(&self) -> &[Capture<'q, 't>] {
        &self.captures
    }

    /// The first element that was captured under this name.
    pub fn capture(&self, name: &str) -> Option<Element<'t>> {
        self.captures.iter().find(|capture| capture.name == name).map(|capture| capture.element)
    }

    /// The value of the pattern's `(#set! key value)`. It is empty if only the key is written.
    pub fn setting(&self, key: &str) -> Option<&'q str> {
        let settings = &self.query.patterns[self.pattern].settings;
        settings.iter().find(|setting| setting.key == key).map(|setting| &*setting.value)
    }

    fn order(&self) -> impl Iterator<Item = impl Ord> {
        let key = |&Capture { name, element, .. }| (element.span().start, element.as_token(), element.as_node(), name);
        self.captures.iter().map(key)
    }
}

impl fmt::Debug for Match<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Match").field("pattern", &self.pattern).field("captures", &self.captures).finish()
    }
}

/// Why some matches are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchError {
    /// The tree is not of the query's grammar, so there are none.
    OtherGrammar,
    /// A pattern matches one node in too many ways. The search goes on without them.
    #[non_exhaustive]
    TooMany {
        /// The index of the pattern.
        pattern: usize,
        /// The bytes of the node.
        span: Range<usize>,
        /// Where the node starts.
        location: Location,
    },
}

impl fmt::Display for MatchError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherGrammar => formatter.write_str("the query is for another grammar than the tree"),
            Self::TooMany { pattern, location, .. } => write!(
                formatter,
                "the matches of pattern {pattern} at {location} are over the limit of {MAX_CAPTURES} captures"
            ),
        }
    }
}

impl core::error::Error for MatchError {}

/// The iterator of [`Query::matches`].
pub struct Matches<'q, 't> {
    query: &'q Query,
    /// `None` if the tree is of another grammar.
    walk: Option<Walk<'t>>,
    search: Search<'t>,
    found: VecDeque<Result<Match<'q, 't>, MatchError>>,
}

impl Query {
    /// The matches at a node and inside it. They come by the element that they match, in source order with parents
    /// first, and then by pattern. A pattern for siblings matches at their parent.
    pub fn matches<'q, 't>(&'q self, node: Node<'t>) -> Matches<'q, 't> {
        let mut matches = Matches { query: self, walk: None, search: Search::new(), found: VecDeque::new() };
        if !self.language.schema().numbers_alike(node.tree().schema()) {
            matches.found.push_back(Err(MatchError::OtherGrammar));
            return matches;
        }
        for (index, pattern) in self.patterns.iter().enumerate().filter(|(_, pattern)| pattern.is_run) {
            // The node is searched without its parent, so it is a run of one.
            if let Detail::Holds(_, siblings) = &pattern.item.detail
                && let Some(way) = matches.search.siblings(siblings, [Element::Node(node)].into_iter())
            {
                matches.add(index, way, Element::Node(node));
            }
        }
        Matches { walk: Some(node.walk()), ..matches }
    }
}

impl<'t> Matches<'_, 't> {
    fn add(&mut self, index: usize, way: Way, place: Element<'t>) {
        let (query, pattern) = (self.query, &self.query.patterns[index]);
        // A run that is wholly optional would match in every node.
        if pattern.is_run && way == Way::SILENT {
            return;
        }
        let tokens = place.as_node().map_or(0, |node| node.tree().tokens().len());
        if self.search.ways.size(way) > MAX_CAPTURES + (tokens * pattern.captures.len()) as u64 {
            let error = MatchError::TooMany { pattern: index, span: place.span(), location: place.location() };
            return self.found.push_back(Err(error));
        }
        let earlier = self.found.len();
        self.search.ways.each(way, |taken| {
            if pattern.predicates.iter().all(|predicate| predicate.holds(taken)) {
                let captures =
                    taken.iter().map(|&(id, element)| Capture { name: &query.captures[id.0].0, element, index: id.0 });
                self.found.push_back(Ok(Match { query, pattern: index, captures: captures.collect() }));
            }
        });
        if self.found.len() > earlier + 1 {
            let mut new: Vec<Match> = self.found.drain(earlier..).flatten().collect();
            new.sort_by(|left, right| left.order().cmp(right.order()));
            new.dedup_by(|left, right| left.captures == right.captures);
            self.found.extend(new.into_iter().map(Ok));
        }
    }
}

impl<'q, 't> Iterator for Matches<'q, 't> {
    type Item = Result<Match<'q, 't>, MatchError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (query, first_token) = (self.query, self.query.language.kinds.len());
        while self.found.is_empty() {
            let element = match self.walk.as_mut()?.next()? {
                Event::Enter(node) => Element::Node(node),
                Event::Token(token) => Element::Token(token),
                Event::Leave(_) => continue,
            };
            for &index in &query.by_kind[Kinds::index_of(element, first_token)] {
                self.search.ways.clear();
                if let Some(way) = self.search.item(&query.patterns[index].item, element) {
                    self.add(index, way, element);
                }
            }
        }
        self.found.pop_front()
    }
}

impl fmt::Debug for Matches<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Matches").field("query", self.query).finish_non_exhaustive()
    }
}
