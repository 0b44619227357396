//! Renames a symbol, unless that would change what a file means.
//!
//! Nothing here knows what a name looks like, or how one can hide another. The rename is tried on a copy, and must
//! leave the same tokens with the same names bound together.

use std::fmt;

use felys_diagnostic::quote;

use super::{Bound, Names};
use crate::Tree;
use crate::editor::Span;

/// Why a name cannot be renamed. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(String);

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

impl Names {
    /// The name at an offset, if it can be renamed.
    pub fn renamable(&self, tree: &Tree<'_>, offset: usize) -> Result<Span, Refusal> {
        let here = self.at(offset).ok_or_else(|| Refusal("the language's query marks no name here".to_owned()))?;
        let symbol = &self.symbols[here.symbol.0];
        let name = quote(&symbol.key.1);
        Err(Refusal(match symbol.home {
            _ if !tree.is_ok() => "the file has a syntax error, which may hide a use".to_owned(),
            _ if self.is_partial => "the language's query has too many matches here to find every use".to_owned(),
            None => format!("{name} is not defined in this file"),
            Some(_) if symbol.is_fixed => format!("{name} may also be used in ways that cannot be renamed"),
            Some(_) => return Ok(here.occurrence.span.clone()),
        }))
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

/// Holds a file after the rename of the name at `offset` to the file before it.
pub fn check_rename(
    (old_tree, old): (&Tree<'_>, &Names),
    (new_tree, new): (&Tree<'_>, &Names),
    offset: usize,
    name: &str,
) -> Result<(), Refusal> {
    let subject = old.at(offset).map(|here| here.symbol);
    let kinds = |tree: &Tree<'_>| -> Vec<_> {
        let nodes = tree.root().descendants().map(|node| node.kind_id().index());
        nodes.chain(tree.tokens().iter().map(|token| token.kind_id().index())).collect()
    };
    let pairs = || old.bound.iter().zip(&new.bound);
    let is_whole =
        |(before, after): (&Bound, &Bound)| Some(before.symbol) != subject || new.symbols[after.symbol.0].key.1 == name;
    if !new_tree.is_ok()
        || kinds(old_tree) != kinds(new_tree)
        || old.bound.len() != new.bound.len()
        || !pairs().all(is_whole)
    {
        return Err(Refusal(format!("{} cannot stand where this name does", quote(name))));
    }
    // Symbols are numbered as they are found, so the same bindings have the same numbers.
    let changed = pairs().filter(|(before, after)| before.symbol != after.symbol);
    let first_changed =
        changed.min_by_key(|(_, after)| new.symbols[after.symbol.0].key.1 != name).map(|(before, _)| before);
    let own = subject.map(|symbol| &old.symbols[symbol.0]);
    let neighbours = old.bound.iter().filter(|bound| {
        let other = &old.symbols[bound.symbol.0];
        own.is_some_and(|own| {
            own.key.1 != name && (other.home, &other.key.0, &*other.key.1) == (own.home, &own.key.0, name)
        })
    });
    match neighbours.chain(first_changed).next() {
        Some(clash) => {
            let line = old_tree.locate(clash.occurrence.span.start).line;
            Err(Refusal(format!("{} would clash with another name: see line {line}", quote(name))))
        }
        None if subject.is_some_and(|symbol| new.symbols[symbol.0].is_fixed) => {
            Err(Refusal(format!("{} has a meaning of its own here", quote(name))))
        }
        None => Ok(()),
    }
}
