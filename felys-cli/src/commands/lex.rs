//! `felys lex`.

use felys_grammar::Grammar;

use super::batch::{Examined, Inputs, Layout};
use crate::output::{Outcome, Terminal, json, text};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys lex program.fy
  felys lex sum.txt -g calc.peg --format json")]
pub struct Lex {
    #[command(flatten)]
    inputs: Inputs,
    /// How to print the tokens
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// A row for each token
    #[default]
    Table,
    /// One object a file, with the diagnostics
    Json,
}

impl Lex {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let layout = match self.format {
            Format::Table => Layout::Headed,
            Format::Json => Layout::Json { key: "tokens", absent: "[]" },
        };
        self.inputs.run(terminal, layout, |grammar: &Grammar, source: &str| {
            let tokens = grammar.lex(source);
            let result = (!self.inputs.quiet).then(|| match self.format {
                Format::Table => text::tokens(&tokens, terminal.out_color),
                Format::Json => json::tokens(&tokens),
            });
            Ok(Examined { result, diagnostics: grammar.language().lexical_diagnostics(&tokens) })
        })
    }
}
