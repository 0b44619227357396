//! Reads, checks and runs felys grammars.
//!
//! ```
//! use felys_grammar::Grammar;
//!
//! let grammar = Grammar::new("
//!     @(skip) rex SPACE: ' '+ ;
//!     rex NUMBER: [0-9]+ ;
//!     peg sum: lhs=sum '+' rhs=NUMBER #add / NUMBER #number ;
//! ")?;
//! let tree = grammar.parse("1 + 2");
//! assert!(tree.is_ok());
//! assert_eq!(tree.root().child("rhs").unwrap().text(), "2");
//! assert_eq!(tree.to_string(), r#"(add lhs:(number (NUMBER "1")) "+" rhs:(NUMBER "2"))"#);
//! # Ok::<(), felys_grammar::Report>(())
//! ```

mod bundled;
pub mod cases;
mod check;
mod convert;
#[cfg(feature = "editor")]
pub mod editor;
#[cfg(feature = "generate")]
pub mod generate;
mod grammar;
mod lint;
mod report;
mod sample;
mod source;
mod trace;

pub use bundled::Bundled;
pub use felys_notation::{DecodeError, FileReport, decode};
#[cfg(feature = "format")]
pub use felys_peg::format;
#[cfg(feature = "query")]
pub use felys_peg::query;
pub use felys_peg::{
    Children, Color, Comment, Diagnostic, Edit, Element, Errors, Event, Expected, FieldId, FileNote, Fix, Json, Kind,
    Lines, Location, MAX_DEPTH, MAX_ERRORS, MAX_INPUT, Memo, Node, NodeId, NodeKind, Note, OwnedTree, RawToken, Schema,
    Severity, Slot, Token, TokenIter, Tokens, TraceAction, Tree, UnknownName, Walk, apply_fixes, lexical_diagnostics,
};
pub use grammar::{Grammar, Parser};
pub use report::Report;
pub use sample::{Cover, Missed, Programs, Sampler};
pub use source::Source;
pub use trace::TraceEvent;

/// What the `felys` command builds on. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use felys_notation::lower::{Border, Instance, Model, TokenKind};
    pub use felys_notation::resolve::WARNING_CODES;
    pub use felys_notation::syntax::{
        AttributeKind, DeclarationId, Document, File, Module, Target, ast, starts_like_a_grammar,
    };

    pub use crate::convert::{Conversion, ConvertError, convert};
    pub use crate::trace::alternative_name;
}
