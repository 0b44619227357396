//! `felys parse`.

use felys_grammar::{Grammar, Parser};
use felys_peg::internal::nearest;

use super::batch::{Examined, Inputs, Layout};
use crate::output::{Failure, Outcome, Terminal, json, text};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys parse program.fy
  felys parse sum.txt -g calc.peg --format sexp
  echo '1 + 2' | felys parse - -g fy --rule expr
  felys parse src -g lua --quiet")]
pub struct Parse {
    #[command(flatten)]
    inputs: Inputs,
    /// Start from this rule
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Which results to remember. It changes only the time taken
    #[arg(long, value_enum, default_value_t)]
    memo: Memo,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// An indented tree
    #[default]
    Tree,
    /// One S-expression a file, without trivia
    Sexp,
    /// One object a file, with the diagnostics
    Json,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Memo {
    /// Where it pays
    #[default]
    Auto,
    /// Every rule and loop
    All,
    /// Nothing
    None,
}

impl Parse {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let layout = match self.format {
            Format::Tree => Layout::Headed,
            Format::Sexp => Layout::Line,
            Format::Json => Layout::Json { key: "tree", absent: "null" },
        };
        self.inputs.run(terminal, layout, |grammar: &Grammar, source: &str| {
            let tree = self.parser(grammar)?.parse(source);
            let result = (!self.inputs.quiet).then(|| match self.format {
                Format::Tree => text::tree(&tree, terminal.out_color),
                Format::Sexp => format!("{tree}\n"),
                Format::Json => json::tree(&tree),
            });
            Ok(Examined { result, diagnostics: tree.diagnostics().to_vec() })
        })
    }

    fn parser<'a>(&self, grammar: &'a Grammar) -> Result<Parser<'a>, Failure> {
        let parser = grammar.parser().memo(match self.memo {
            Memo::Auto => felys_grammar::Memo::Auto,
            Memo::All => felys_grammar::Memo::All,
            Memo::None => felys_grammar::Memo::None,
        });
        let Some(rule) = &self.rule else { return Ok(parser) };
        parser.rule(rule).ok_or_else(|| {
            Failure::new(format!("the grammar has no rule `{rule}` to start from")).with_help(
                match nearest(rule, grammar.start_rules()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("parsing can start from: {}", grammar.start_rules().collect::<Vec<_>>().join(", ")),
                },
            )
        })
    }
}
