//! What the tests and benchmarks share.

pub mod corpus;
pub mod files;
pub mod logos_lexers;
pub mod mistakes;
pub mod mutate;
pub mod random;
pub mod reference;
mod trees;

/// The manual's Rust examples.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Library;

#[cfg(doctest)]
#[doc = include_str!("../../docs/queries.md")]
struct Queries;

#[cfg(doctest)]
#[doc = include_str!("../../docs/formatting.md")]
struct Formatting;

pub use trees::{assert_sound, dump};

/// A bundled grammar as a user's would start: without the alternatives that name known mistakes. Each of those runs
/// from the line with its attribute to its label.
pub fn without_known_mistakes(bundled: felys_grammar::Bundled) -> felys_grammar::Grammar {
    let mut text = bundled.text.to_owned();
    while let Some(start) = text.find("/ @(error(") {
        let label = start + text[start..].find("  #").expect("a label");
        text.replace_range(start..label + text[label..].find('\n').expect("a line end"), "");
    }
    felys_grammar::Grammar::new(&text).unwrap()
}
