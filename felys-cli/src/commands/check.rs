//! `felys check`.

use std::path::PathBuf;

use felys_grammar::Json;

use crate::files::GrammarName;
use crate::output::{Failure, Outcome, Status, Terminal, json};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys check calc.peg
  felys check calc.peg --deny-warnings --format json")]
pub struct Check {
    /// A grammar file, a bundled grammar's name, or `-` for standard input
    pub grammar: PathBuf,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Drawn under their lines
    #[default]
    Text,
    /// One object
    Json,
}

impl Check {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let report = match (GrammarName::given(&self.grammar)?.source(), self.format) {
            (Ok(source), _) => source.check(),
            (Err(unreadable), Format::Json) => {
                let diagnostics = Json::diagnostics(std::slice::from_ref(&unreadable.diagnostic), &unreadable.before);
                return terminal.print(&json::file(&unreadable.name, None, &diagnostics)).map(|()| unreadable.status);
            }
            (Err(unreadable), Format::Text) => {
                let status = unreadable.status;
                terminal.report(&terminal.describe(&Failure::from(unreadable)));
                return Ok(status);
            }
        };
        match self.format {
            Format::Text => terminal.report(&report.render(terminal.err_color)),
            Format::Json => terminal.print(&json::report(&report))?,
        }
        let failed = report.has_errors() || self.deny_warnings && report.diagnostics().next().is_some();
        Ok(if failed { Status::Errors } else { Status::Success })
    }
}
