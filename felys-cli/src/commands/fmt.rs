//! `felys fmt`.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::{Mutex, PoisonError};

use felys_grammar::Grammar;
use felys_grammar::format::{Formatter, Indent};

use super::batch::{Examined, Inputs, Layout};
use crate::files::GrammarName;
use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys fmt src
  felys fmt src --check
  felys fmt sum.txt -g calc.peg --width 100 --indent 2
  echo '[1,2]' | felys fmt - -g json")]
pub struct Fmt {
    #[command(flatten)]
    inputs: Inputs,
    /// Write nothing. Show what would change, and exit with 1 if anything would
    #[arg(long)]
    check: bool,
    /// The columns that a line should fit in [default: the language's own, or 80]
    #[arg(long, value_name = "N")]
    width: Option<NonZeroU32>,
    /// The spaces in one level of indentation, or `tab` [default: the language's own, or 4]
    #[arg(long, value_name = "N|tab")]
    indent: Option<Indent>,
}

impl Fmt {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let formatters = Mutex::new(HashMap::new());
        self.inputs.run_by_name(terminal, Layout::Formatted { only_checks: self.check }, |name, grammar, text| {
            let formatter = {
                let mut formatters = formatters.lock().unwrap_or_else(PoisonError::into_inner);
                if !formatters.contains_key(name) {
                    formatters.insert(name.clone(), self.formatter(name, grammar)?);
                }
                Formatter::clone(&formatters[name])
            };
            Ok(match formatter.format(&grammar.parse(text)) {
                Ok(new) => Examined { fixed: (new != text).then_some(new), ..Examined::new(None, Vec::new()) },
                Err(errors) => Examined::new(None, errors.diagnostics().to_vec()),
            })
        })
    }

    fn formatter(&self, name: &GrammarName, grammar: &Grammar) -> Result<Formatter, Failure> {
        let (path, query) = name.query()?;
        let formatter =
            Formatter::new(grammar.schema(), &query).map_err(|errors| Failure::Query(errors.named(path)))?;
        let formatter = self.width.into_iter().fold(formatter, |it, width| it.with_width(width.get() as usize));
        Ok(self.indent.into_iter().fold(formatter, Formatter::with_indent))
    }
}
