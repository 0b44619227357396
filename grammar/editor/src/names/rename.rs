//! The part of a rename that one file can check.
//!
//! Nothing here knows what a name looks like, or how one can hide another. The rename is tried on a copy, and must
//! leave the same tokens with the same names bound together.

use std::fmt;

use felys_diagnostic::quote;
use felys_peg::Tree;

use super::{Bound, Names, Origin, SymbolId};
use crate::Span;

/// Why a name cannot be renamed. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub(crate) String);

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

impl Names {
    /// The name at an offset.
    pub fn subject(&self, offset: usize) -> Result<&Bound, Refusal> {
        self.at(offset).ok_or_else(|| Refusal("the language's query marks no name here".to_owned()))
    }

    /// Refuses unless every name of the file is known. `file` is what to call it.
    pub fn check_whole(&self, is_valid: bool, file: &str) -> Result<(), Refusal> {
        Err(Refusal(match (is_valid, self.is_partial) {
            (false, _) => format!("{file} has a syntax error, which may hide a use"),
            (_, true) => format!("the language's query has too many matches in {file} to find every use"),
            _ => return Ok(()),
        }))
    }

    /// Refuses unless the file defines the symbol, and nothing in it fixes the name.
    pub fn check_own(&self, symbol: SymbolId) -> Result<(), Refusal> {
        let name = quote(self.text(symbol));
        Err(Refusal(match self[symbol].origin {
            Origin::Here | Origin::Alias(_) if !self[symbol].is_fixed => return Ok(()),
            Origin::Here | Origin::Alias(_) => format!("{name} may also be used in ways that cannot be renamed"),
            _ => format!("{name} is not defined in this file"),
        }))
    }

    /// A member with the same name as a symbol, whose owner is not known to be another.
    pub fn doubtful_member(&self, symbol: SymbolId) -> Option<&Bound> {
        let is_doubtful =
            |other| matches!(self[other].origin, Origin::Member(_)) && self[other].key == self[symbol].key;
        self.bound_to(is_doubtful).next().filter(|_| self[symbol].is_member)
    }
}

/// The text with a name in the place of these spans.
pub fn renamed(text: &str, spans: &[Span], name: &str) -> String {
    let (mut renamed, mut copied) = (String::new(), 0);
    for span in spans {
        renamed.extend([&text[copied..span.start], name]);
        copied = span.end;
    }
    renamed + &text[copied..]
}

/// Holds a file in which the `subjects` have been renamed to the file before. `describe` words an offset of that.
pub fn check_rename(
    (old_tree, old): (&Tree<'_>, &Names),
    (new_tree, new): (&Tree<'_>, &Names),
    subjects: &[SymbolId],
    name: &str,
    describe: impl Fn(usize) -> String,
) -> Result<(), Refusal> {
    fn kinds<'a>(tree: &'a Tree<'_>) -> impl Iterator<Item = usize> + 'a {
        let nodes = tree.root().descendants().map(|node| node.kind_id().index());
        nodes.chain(tree.tokens().iter().map(|token| token.kind_id().index()))
    }
    let pairs = || old.bound.iter().zip(&new.bound);
    let is_whole =
        |(before, after): (&Bound, &Bound)| !subjects.contains(&before.symbol) || new.text(after.symbol) == name;
    if !new_tree.is_ok()
        || !kinds(old_tree).eq(kinds(new_tree))
        || old.bound.len() != new.bound.len()
        || !pairs().all(is_whole)
    {
        return Err(Refusal(format!("{} cannot stand where this name does", quote(name))));
    }
    let changed = pairs().filter(|(before, after)| before.symbol != after.symbol);
    let first_changed = changed.min_by_key(|(_, after)| new.text(after.symbol) != name).map(|(before, _)| before);
    let is_neighbour = |own: SymbolId, other: SymbolId| {
        own != other
            && old[own].home.is_some()
            && (old[other].home, old.key(other)) == (old[own].home, (name, old.key(own).1))
    };
    let mut neighbours = old.bound.iter().filter(|it| subjects.iter().any(|&own| is_neighbour(own, it.symbol)));
    match neighbours.next().or(first_changed) {
        Some(other) => Err(clash(name, &describe(other.span().start))),
        None if pairs().any(|(before, after)| subjects.contains(&before.symbol) && new[after.symbol].is_fixed) => {
            Err(Refusal(format!("{} has a meaning of its own here", quote(name))))
        }
        None => Ok(()),
    }
}

pub fn clash(name: &str, place: &str) -> Refusal {
    Refusal(format!("{} would clash with another name: see {place}", quote(name)))
}

pub fn unseen_use(name: &str, place: &str) -> Refusal {
    Refusal(format!("{} may also be used in a way that cannot be followed: see {place}", quote(name)))
}
