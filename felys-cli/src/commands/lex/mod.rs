//! `felys lex`.

mod explain;

use felys_grammar::{Grammar, Json, Tokens};

use super::batch::{Examined, Inputs, Layout};
use crate::output::{Failure, Outcome, Terminal, text};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys lex program.fy
  felys lex sum.txt -g calc.peg --format json
  felys lex sum.calc --explain")]
pub struct Lex {
    #[command(flatten)]
    inputs: Inputs,
    /// How to print the tokens
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show how far the scanner read for each token, where it backed up to, and which lexemes lost
    #[arg(long)]
    explain: bool,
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
            let result = (!self.inputs.quiet).then(|| self.write(grammar, &tokens, terminal)).transpose()?;
            Ok(Examined::new(result, grammar.language().lexical_diagnostics(&tokens, felys_peg::MAX_ERRORS)))
        })
    }

    fn write(&self, grammar: &Grammar, tokens: &Tokens<'_>, terminal: &Terminal) -> Result<String, Failure> {
        let explained = self.explain.then(|| explain::explain(grammar, tokens)).transpose()?;
        Ok(match (self.format, explained) {
            (Format::Table, None) => text::tokens(tokens, terminal.out_color),
            (Format::Json, None) => Json::tokens(tokens).to_string(),
            (Format::Table, Some(explained)) => explain::table(tokens, &explained, terminal.out_color),
            (Format::Json, Some(explained)) => serde_json::to_string(&explained).expect("every key is a name"),
        })
    }
}
