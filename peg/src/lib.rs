//! The parser of felys: the packrat machine, lossless trees, error recovery and diagnostics.
//!
//! A [`Tree`] comes from a grammar loaded by `felys-grammar`, or from a generated module, which needs
//! only this crate.
//!
//! ```
//! use felys_peg::{Color, Tree};
//!
//! /// Prints a tree's errors, and where each function is and what it is called.
//! fn outline(tree: &Tree<'_>) {
//!     eprint!("{}", tree.render("main.fy", Color::Never));
//!     for function in tree.root().descendants().filter(|node| node.kind() == "function") {
//!         let name = function.child("name").map_or("", |name| name.text());
//!         println!("{}: {name}", function.location());
//!     }
//! }
//! ```

#![cfg_attr(not(any(feature = "render", feature = "compile", test)), no_std)]

extern crate alloc;

// Each module uses only those above it.
mod ids;
mod language;

mod lexical;
mod schema;

mod packrat;
mod readings;

mod machine;
mod tree;

mod advice;

mod recovery;

mod json;
mod parse;
#[cfg(feature = "query")]
pub mod query;
mod unfinished;

#[cfg(feature = "format")]
pub mod format;

#[doc(hidden)]
pub mod generated;

#[cfg(feature = "compile")]
mod trace;

#[cfg(feature = "render")]
pub use felys_diagnostic::Color;
pub use felys_diagnostic::{
    Diagnostic, Edit, Errors, FileNote, Fix, Lines, Location, MAX_ERRORS, Note, Severity, apply_fixes, printable,
};
/// A token as the lexer gives it, outside any tree.
pub use felys_scan::Token as RawToken;
pub use felys_scan::{Kind, MAX_INPUT, TokenIter, Tokens};
pub use ids::{FieldId, NodeId, NodeKind};
pub use json::Json;
pub use machine::MAX_DEPTH;
pub use packrat::Memo;
pub use recovery::{Expected, lexical_diagnostics};
pub use schema::{Schema, Slot, UnknownName};
#[cfg(feature = "compile")]
pub use trace::TraceAction;
pub use tree::{Children, Comment, Element, Event, Node, OwnedTree, Token, Tree, Walk};

/// What the other felys crates build on. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "compile")]
    pub use crate::advice::training;
    pub use crate::language::Language;
    pub use crate::machine::Settings;
    #[cfg(feature = "compile")]
    pub use crate::trace::{RuleEvent, Tracer};
    pub use crate::tree::Engine;
}
