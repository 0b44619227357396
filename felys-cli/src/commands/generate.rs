//! `felys generate`.

use std::path::{Path, PathBuf};

use felys_grammar::generate;

use crate::files::{GrammarName, display};
use crate::output::{Failure, Outcome, Status, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys generate calc.peg -o src/calc.rs
  felys generate calc.peg -o src/calc.rs --check

The module needs only the felys-peg crate.")]
pub struct Generate {
    /// A grammar file, a bundled grammar's name, or `-` for standard input
    grammar: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, and fail if the file is not what would be written
    #[arg(long, requires = "output")]
    check: bool,
}

impl Generate {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let grammar = GrammarName::given(&self.grammar)?.load()?;
        let module = generate::module(&grammar)?;
        match self.output.as_deref().filter(|&output| output != "-") {
            Some(output) if self.check => self.compare(output, &module, terminal),
            Some(output) if grammar.paths().any(|path| is_same_file(path, output)) => {
                Err(Failure::new(format!("{} is a file of the grammar", display(output)))
                    .with_help("name a Rust file, as in `-o src/calc.rs`"))
            }
            Some(output) => crate::files::write(output, &module)
                .map(|()| Status::Success)
                .map_err(|error| Failure::new(format!("cannot write {}: {error}", display(output)))),
            None if self.check => Err(Failure::new("`--check` needs a file to compare with, not `-`")),
            None => terminal.print(&module).map(|()| Status::Success),
        }
    }

    fn compare(&self, output: &Path, module: &str, terminal: &Terminal) -> Outcome {
        let name = display(output);
        if generate::is_current(output, module).map_err(|error| Failure::new(format!("cannot read {name}: {error}")))? {
            return Ok(Status::Success);
        }
        let stale = Failure::new(format!("{name} {}", if output.exists() { "is stale" } else { "does not exist" }))
            .with_help(format!("run `felys generate {} -o {name}`", display(&self.grammar)));
        terminal.report(&terminal.describe(&stale));
        Ok(Status::Errors)
    }
}

fn is_same_file(left: &Path, right: &Path) -> bool {
    left.canonicalize().is_ok_and(|left| right.canonicalize().is_ok_and(|right| left == right))
}
