//! Case files: inputs, each with the tree or the error that it should give. `felys test` runs them with these calls.
//!
//! ```
//! use felys_grammar::Grammar;
//! use felys_grammar::cases::CaseFile;
//!
//! let grammar = Grammar::new("peg word: 'a'+ ;")?;
//! let file = CaseFile::new("=== two\naa\n---\n(word \"a\" \"a\")\n\n=== a stranger\nab\n---\nerror 1:1\n");
//! let mut failures = Vec::new();
//! for case in file.cases()? {
//!     failures.extend(case.check(&case.parser(&grammar)?.parse(case.input)).err());
//! }
//!
//! assert_eq!(failures.len(), 1);
//! assert_eq!(failures[0].to_string(), "expected an error at 1:1, found an error at 1:2");
//! assert!(file.updated(&failures).ends_with("---\nerror 1:2\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod file;
mod sexp;
mod split;

pub use check::Mismatch;
pub use file::CaseFile;
pub use sexp::Row;
pub use split::Case;
#[doc(hidden)]
pub use split::read;
