//! One module for each command.

mod automaton;
mod batch;
mod check;
mod completions;
mod convert;
mod export;
mod fix;
mod fmt;
mod generate;
mod lex;
mod lsp;
mod new;
mod ordered;
mod parse;
mod play;
mod query;
mod sample;
mod test;

use crate::output::{Outcome, Terminal};
use crate::watch::{Watch, grammar_files};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Parse files and print their trees
    Parse(parse::Parse),
    /// Format files in place
    Fmt(fmt::Fmt),
    /// Cut files into tokens and print them
    Lex(lex::Lex),
    /// Search files for the nodes and tokens that match a pattern
    Query(query::Query),
    /// Report a grammar's errors and warnings
    #[group(skip)]
    Check {
        #[command(flatten)]
        check: check::Check,
        #[command(flatten)]
        watch: Watch,
    },
    /// Start a language: a grammar, a sample program and its cases
    New(new::New),
    /// Convert a grammar of ANTLR 4
    Convert(convert::Convert),
    /// Run a grammar's case files
    Test(test::Test),
    /// Write random programs that a grammar accepts
    Sample(sample::Sample),
    /// Write a grammar as a Rust module
    Generate(generate::Generate),
    /// Show, trace and compare the automata of patterns
    Automaton(automaton::Automaton),
    /// Serve an editor, on standard input and output
    Lsp(lsp::Lsp),
    /// Write what an editor needs for a language
    #[command(subcommand)]
    Export(export::Export),
    /// Serve a playground for grammars to a browser
    Play(play::Play),
    /// Print the completion script for a shell
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        match self {
            Self::Parse(command) => command.run(terminal),
            Self::Fmt(command) => command.run(terminal),
            Self::Lex(command) => command.run(terminal),
            Self::Query(command) => command.run(terminal),
            Self::Check { check, watch } => {
                watch.run(terminal, || grammar_files(&check.grammar), || check.run(terminal))
            }
            Self::New(command) => command.run(terminal),
            Self::Convert(command) => command.run(terminal),
            Self::Test(command) => command.run(terminal),
            Self::Sample(command) => command.run(terminal),
            Self::Generate(command) => command.run(terminal),
            Self::Automaton(command) => command.run(terminal),
            Self::Lsp(command) => command.run(terminal),
            Self::Export(command) => command.run(terminal),
            Self::Play(command) => command.run(terminal),
            Self::Completions(command) => command.run(terminal),
        }
    }
}
