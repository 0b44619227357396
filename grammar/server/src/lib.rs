//! A language server for a felys grammar, which your own compiler can join.
//!
//! [`serve`] gives an editor all that `felys lsp` gives for the files of one [`Language`]. Your [`Hooks`] add what only
//! your compiler knows. They get trees and byte offsets, so they can be tested with a [`Workspace`] and no editor.
//!
//! ```
//! use felys_grammar::Grammar;
//! use felys_server::{Diagnostic, File, Hooks, Language, Workspace};
//!
//! struct Checker;
//!
//! impl Hooks for Checker {
//!     fn diagnostics(&self, workspace: &Workspace, file: &File) -> Vec<Diagnostic> {
//!         let uses = file.tree().root().descendants().filter(|node| node.kind() == "use").map(|node| node.span());
//!         let unknown = uses.filter(|span| workspace.definition(file, span.start).is_none());
//!         unknown.map(|span| Diagnostic::error("unknown-name", "this is not defined", span)).collect()
//!     }
//! }
//!
//! // With a generated module, the schema is its `schema()`.
//! let grammar = Grammar::new(
//!     "@(skip) rex SPACE: ' '+ ; rex NAME: [a-z]+ ; peg all: item* ; peg item: 'let' NAME #let / NAME #use ;",
//! )?;
//! let query = "(let (NAME) @local.definition) (use) @local.reference";
//! let language = Language::new(&["names"], grammar.schema(), query)?;
//!
//! let workspace = Workspace::of(&language, [("a.names", "let x x y")]);
//! let file = workspace.file("a.names").unwrap();
//! assert_eq!(Checker.diagnostics(&workspace, file)[0].span, 8..9);
//! # if false {
//!
//! // This is all of `main`.
//! felys_server::serve(language, Checker);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[expect(missing_docs, reason = "only `internal` shows it")]
mod documents;
#[expect(missing_docs, reason = "only `internal` shows it")]
mod features;
mod hooks;
mod host;
#[expect(missing_docs, reason = "only `internal` shows it")]
mod protocol;
mod session;

use std::process::ExitCode;
use std::sync::Arc;

pub use felys_editor::{Class, Completion, File, Language, Place, Workspace};
pub use felys_peg::{Diagnostic, Edit, Errors, FileNote, Fix};
pub use hooks::Hooks;

/// Speaks the Language Server Protocol on standard input and output, until the editor leaves.
///
/// Every file that the editor opens is taken to be in this language. With `()` for the hooks, there are none. On Unix,
/// whatever the program prints from here on goes to standard error, where it cannot garble a message.
///
/// It returns success if the editor asked for the end with `shutdown`. Return that from `main`.
pub fn serve(language: Language, hooks: impl Hooks) -> ExitCode {
    match session::run(&mut host::OneLanguage(language), Some(Arc::new(hooks))) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: cannot write to the editor: {error}");
            ExitCode::from(2)
        }
    }
}

/// What `felys lsp` builds on, to serve grammars and the languages that they describe. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use felys_editor::identity;

    pub use crate::documents::{Document, Documents, entry};
    pub use crate::features::diagnostics::{Link, Shown};
    pub use crate::features::syntax::{colours, fold, folds};
    pub use crate::features::{Asked, Feature};
    pub use crate::host::{Host, Look, Verdict};
    pub use crate::protocol::{Answer, Location, Markup, Span, Text, Uri, failed, reply};

    /// As [`serve`](crate::serve), with no hooks. It returns whether the editor asked for the end.
    pub fn serve(host: &mut dyn Host) -> std::io::Result<bool> {
        crate::session::run(host, None)
    }
}
