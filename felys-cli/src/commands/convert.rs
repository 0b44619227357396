//! `felys convert`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use felys_grammar::internal::{ConvertError, convert};
use felys_grammar::{Grammar, Source};

use crate::files::{self, display, shell_word};
use crate::output::{Failure, Outcome, Status, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys convert Calc.g4 -o calc.peg
  felys convert JavaParser.g4 JavaLexer.g4 --start compilationUnit -o java.peg")]
pub struct Convert {
    /// A combined grammar, or a parser grammar and a lexer grammar in either order
    #[arg(required = true, value_name = "GRAMMAR.g4")]
    files: Vec<PathBuf>,
    /// The rule to start from [default: the first that has `EOF` and that no other uses, or else the first]
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// The file to write, which must be new [default: standard output]
    #[arg(short, long, value_name = "NAME.peg")]
    output: Option<PathBuf>,
}

impl Convert {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let output = self.output.as_deref().filter(|&path| path != Path::new("-"));
        if let Some(path) = output.filter(|path| path.symlink_metadata().is_ok()) {
            return Err(Failure::new(format!("{} already exists", display(path)))
                .with_help("choose another name: `felys convert` never overwrites a file"));
        }
        let read = |path: &PathBuf| Ok((path.clone(), files::read_unicode(path)?));
        let given = self.files.iter().map(read).collect::<Result<_, Failure>>()?;
        let conversion = match convert(given, self.start.as_deref(), felys_notation::read_file) {
            Ok(conversion) => conversion,
            Err(ConvertError::Unreadable(errors)) => {
                terminal.report(&errors.render(terminal.err_color));
                return Ok(Status::Trouble);
            }
            Err(ConvertError::TwoParsers) => {
                return Err(Failure::new("more than one of the files has parser rules")
                    .with_help("give one combined grammar, or a parser grammar and its lexer grammar"));
            }
            Err(ConvertError::NoSuchStart(unknown)) => return Err(Failure::new(unknown.to_string())),
        };
        match output {
            Some(path) => create(path, &conversion.text)
                .map_err(|error| Failure::new(format!("cannot create {}: {error}", display(path))))?,
            None => terminal.print(&conversion.text)?,
        }
        conversion.warnings.iter().for_each(|warnings| terminal.report(&warnings.render(terminal.err_color)));

        let path = output.unwrap_or(Path::new("-"));
        if let Err(errors) = Grammar::from_source(&Source::new(conversion.text).with_path(path)) {
            terminal.report(&errors.render(terminal.err_color));
            terminal.report("The result has these errors. Once they are mended, run `felys check --fix` on it.\n");
            return Ok(Status::Errors);
        }
        if let Some(path) = output.map(shell_word) {
            terminal.report(&format!(
                "Wrote {path}. If it rejects a valid file, run `felys parse FILE -g {path} --explain`.\n"
            ));
        }
        Ok(Status::Success)
    }
}

/// Writes a new file wholly or not at all.
fn create(path: &Path, text: &str) -> io::Result<()> {
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
}
