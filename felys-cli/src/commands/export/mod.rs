//! `felys export`.

mod vscode;

use crate::output::{Outcome, Terminal};

#[derive(clap::Subcommand)]
pub enum Export {
    /// Write a VS Code extension for a language, and for `.peg` files
    Vscode(vscode::Vscode),
}

impl Export {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        match self {
            Self::Vscode(command) => command.run(terminal),
        }
    }
}
