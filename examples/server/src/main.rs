//! A language server for a small typed language with modules.
//!
//! The grammar and `mini.scm` give it colours, navigation, rename and formatting. This crate adds the types.
//!
//! ```text
//! cargo install --path examples/server
//! felys export vscode examples/server/mini.peg -o mini-vscode -- mini-server
//! ```
//!
//! Then open the folder `demo`, whose `main.mini` has a type error with a label in `shapes.mini`.

mod types;
mod mini {
    include!(concat!(env!("OUT_DIR"), "/mini.rs"));
}

use std::process::ExitCode;

use felys_server::{Diagnostic, Errors, File, Hooks, Language, Workspace};
use mini::typed::Expr;
use types::Checker;

struct Types;

impl Hooks for Types {
    fn diagnostics(&self, workspace: &Workspace, file: &File) -> Vec<Diagnostic> {
        // The server reports syntax errors itself, and what recovery has made up is not worth checking.
        if file.tree().is_ok() { Checker::new(workspace, file).check() } else { Vec::new() }
    }

    fn hover(&self, workspace: &Workspace, file: &File, offset: usize) -> Option<String> {
        let expr = file.tree().token_at(offset)?.ancestors().find_map(|node| node.cast::<Expr>().ok())?;
        Some(format!("This has the type `{}`.", Checker::new(workspace, file).type_of(expr)?))
    }
}

fn language() -> Result<Language, Errors> {
    Language::new(&["mini"], mini::schema(), include_str!("../mini.scm"))
}

fn main() -> Result<ExitCode, Errors> {
    Ok(felys_server::serve(language()?, Types))
}

#[cfg(test)]
mod tests;
