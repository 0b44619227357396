//! `felys check`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use felys_grammar::cases::{Case, CaseFile};
use felys_grammar::editor::Language;
use felys_grammar::{Grammar, Json, Source};

use super::test::with_parsers;
use crate::files::{self, GrammarName};
use crate::output::diff::diff;
use crate::output::{Failure, Outcome, Status, Terminal, json};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys check calc.peg
  felys check calc.peg --fix
  felys check calc.peg --deny-warnings --format json")]
pub struct Check {
    /// A grammar file, a bundled grammar's name, or `-` for standard input
    pub grammar: PathBuf,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Make the fixes until none is left, show the changes, and report what remains
    #[arg(long, conflicts_with_all = ["format", "watch"])]
    fix: bool,
    /// Case files that no fix may break [default: NAME.test beside NAME.peg]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    cases: Vec<PathBuf>,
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
        let name = GrammarName::given(&self.grammar)?;
        let mut source = match (name.source(), self.format) {
            (Ok(source), _) => source,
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
        let case_files = self.case_files(&name)?;
        // A case whose rule is misspelt would guard against no fix.
        let grammar =
            (self.needs_cases() && !case_files.is_empty()).then(|| Grammar::from_source(&source).ok()).flatten();
        let mut cases = Vec::new();
        for (path, file) in &case_files {
            match grammar
                .iter()
                .try_for_each(|grammar| with_parsers(file, grammar).map(drop))
                .and_then(|()| file.cases())
            {
                Ok(found) => cases.extend(found),
                Err(errors) if self.needs_cases() => {
                    terminal.report(&errors.named(files::display(path)).render(terminal.err_color));
                    return Ok(Status::Trouble);
                }
                Err(_) => {}
            }
        }
        if self.fix {
            source = self.make_fixes(&name, &source, &cases, terminal)?;
        }
        let mut report = source.check_with(&cases);
        let (query_name, query) = name.query()?;
        if !query.is_empty()
            && let Ok(grammar) = Grammar::from_source(&source)
            && let Err(errors) = Language::new(grammar).with_query(&query)
        {
            report = report.with_errors(&query_name, &errors);
        }
        match self.format {
            Format::Text => terminal.report(&report.render(terminal.err_color)),
            Format::Json => terminal.print(&json::report(&report))?,
        }
        let failed = report.has_errors() || self.deny_warnings && report.diagnostics().next().is_some();
        Ok(if failed { Status::Errors } else { Status::Success })
    }

    /// Whether a case file that cannot be read is an error. A plain check can do without.
    fn needs_cases(&self) -> bool {
        self.fix || !self.cases.is_empty()
    }

    fn case_files(&self, name: &GrammarName) -> Result<Vec<(PathBuf, CaseFile)>, Failure> {
        let paths = match name {
            GrammarName::File(path) if self.cases.is_empty() => {
                Vec::from_iter(Some(path.with_extension("test")).filter(|beside| beside != path && beside.is_file()))
            }
            _ => self.cases.clone(),
        };
        let read = |path: PathBuf| Ok((path.clone(), CaseFile::new(&files::read_unicode(&path)?)));
        paths.into_iter().map(read).filter(|file| file.is_ok() || self.needs_cases()).collect()
    }

    /// Rewrites the file and prints the changes. A grammar from standard input goes to standard output, changed or not.
    fn make_fixes(
        &self,
        name: &GrammarName,
        source: &Source,
        cases: &[Case<'_>],
        terminal: &Terminal,
    ) -> Result<Source, Failure> {
        let GrammarName::File(path) = name else {
            return Err(Failure::new("`--fix` cannot rewrite a bundled grammar"));
        };
        let (name, fixed) = (files::display(path), source.fixed(cases));
        let shown = if path == Path::new("-") {
            fixed.clone()
        } else if fixed == source.text() {
            String::new()
        } else {
            let written = files::rewrite(path, None, source.text(), &fixed);
            written.map_err(|error| Failure::new(format!("cannot fix {name}: {error}")))?;
            diff(&name, source.text(), &fixed, terminal.out_color)
        };
        match terminal.print(&shown) {
            // The file is the result, so the status must not depend on who reads of it.
            Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {}
            printed => printed?,
        }
        Ok(Source::new(fixed).with_path(path))
    }
}
