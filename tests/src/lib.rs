//! What the tests and benchmarks share.

pub mod corpus;
pub mod files;
pub mod logos_lexers;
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

pub use trees::{assert_sound, dump};
