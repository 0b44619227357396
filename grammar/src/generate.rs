//! Writes a grammar as a Rust module, which needs only the `felys-peg` crate.
//!
//! A build script calls [`build`], or that of `felys-build`, which shows no warnings and is quicker to compile. The
//! command `felys generate` writes the same module to a file.

use std::path::Path;

use felys_build::internal::{build_and_warn, default_output};
#[doc(hidden)]
pub use felys_build::internal::{is_current, write, write_atomically};

use crate::{Grammar, Report, lint};

/// The text of the module. The report holds what only Rust makes an error, such as a clash of names.
///
/// ```
/// let grammar = felys_grammar::Grammar::new("rex WORD: [a-z]+ ;")?;
/// assert!(felys_grammar::generate::module(&grammar)?.contains("pub enum TokenKind"));
/// # Ok::<(), felys_grammar::Report>(())
/// ```
pub fn module(grammar: &Grammar) -> Result<String, Report> {
    felys_build::module(&grammar.compiled, grammar.language()).map_err(|files| Report { files })
}

/// As [`felys_build::build`], and Cargo shows the grammar's warnings.
///
/// ```no_run
/// // In the `main` of build.rs:
/// felys_grammar::generate::build("src/calc.peg");
/// ```
pub fn build(grammar: impl AsRef<Path>) {
    build_as(&grammar, default_output(grammar.as_ref()));
}

/// As [`build`], to the file `output`, which is a path inside `OUT_DIR`.
pub fn build_as(grammar: impl AsRef<Path>, output: impl AsRef<Path>) {
    build_and_warn(grammar.as_ref(), output.as_ref(), |compiled, tables| {
        let grammar = Grammar::of(compiled, tables);
        grammar.model().document.report(lint::find(&grammar))
    });
}
