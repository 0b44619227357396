//! One module for each command.

mod batch;
mod check;
mod lex;
mod parse;

use crate::output::{Outcome, Terminal};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Parse files and print their trees
    Parse(parse::Parse),
    /// Cut files into tokens and print them
    Lex(lex::Lex),
    /// Report a grammar's errors and warnings
    Check(check::Check),
}

impl Command {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        match self {
            Self::Parse(command) => command.run(terminal),
            Self::Lex(command) => command.run(terminal),
            Self::Check(command) => command.run(terminal),
        }
    }
}
