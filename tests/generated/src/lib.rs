//! The generated modules of the bundled grammars, the cases, this crate's own, random ones and the manual's.

#![forbid(unsafe_code)]
// The generated modules set this back, since they must document themselves.
#![allow(missing_docs)]

use std::ops::Range;

use felys_peg::{Node, Tokens, Tree};

/// A module behind function pointers, so that one test can run them all.
pub struct Generated {
    pub name: &'static str,
    /// The grammar's file.
    pub path: &'static str,
    pub lex: fn(&str) -> Tokens<'_>,
    pub parse: fn(&str) -> Tree<'_>,
    /// What `tokens` yields, with each kind by its name.
    pub kinds: fn(&str) -> Vec<NamedToken>,
    /// Calls each accessor of a node's view.
    pub read_fields: fn(Node<'_>) -> Option<Vec<FieldCount>>,
}

/// The name of a token's kind, and its span.
pub type NamedToken = (&'static str, Range<usize>);
/// A field's number, and how many children its accessor gave.
pub type FieldCount = (u16, usize);

include!(concat!(env!("OUT_DIR"), "/index.rs"));

/// The released module still compiles in edition 2021, with no feature of `felys-peg`.
pub mod v0_1 {
    include!("../frozen/v0_1.rs.in");
}

/// So does that of the next release.
pub mod v0_2 {
    include!("../frozen/v0_2.rs.in");
}

/// And that of the one after.
pub mod v0_3 {
    include!("../frozen/v0_3.rs.in");
}
