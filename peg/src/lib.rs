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

extern crate alloc;

#[cfg(feature = "compile")]
#[doc(hidden)]
pub mod compile;
mod diagnostic;
#[doc(hidden)]
pub mod generated;
mod language;
mod machine;
mod recovery;
#[cfg(feature = "compile")]
#[doc(hidden)]
pub mod rules;
mod tree;

#[cfg(feature = "render")]
pub use diagnostic::Color;
pub use diagnostic::{Diagnostic, Edit, Fix, Lines, Location, Note, Severity, apply_fixes, printable};
/// A token as the lexer gives it, outside any tree.
pub use felys_lexer::Token as RawToken;
pub use felys_lexer::{Kind, MAX_INPUT, TokenIter, Tokens};
pub use language::{Memo, lexical_diagnostics};
pub use machine::MAX_DEPTH;
pub use recovery::MAX_ERRORS;
pub use tree::{Children, Element, Event, Node, Token, Tree, Walk};

/// What the other felys crates build on. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::diagnostic::{edit_distance, name_character, nearest, quote};
    pub use crate::language::{Language, Settings, Shape};
    pub use crate::machine::{Op, Procedure, Program, Step};
    pub use crate::tree::write_json_string;
}
