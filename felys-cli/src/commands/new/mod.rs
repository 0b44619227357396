//! `felys new`.

use std::path::PathBuf;

use felys_peg::printable;

use crate::files::{create, display, is_plain, shell_word};
use crate::output::{Failure, Outcome, Status, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys new calc                    Write calc.peg, calc.scm, example.calc and calc.test in calc
  felys new languages/calc")]
pub struct New {
    /// The folder to make. Its name is the language's, and the extension of its files
    name: PathBuf,
}

impl New {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let (folder, name) = (&self.name, self.language()?);
        let (grammar, sample, cases) = (format!("{name}.peg"), format!("example.{name}"), format!("{name}.test"));
        let query = format!("{name}.scm");
        let files = [
            (&*grammar, include_str!("template.peg")),
            (&*query, include_str!("template.scm")),
            (&*sample, include_str!("template.txt")),
            (&*cases, include_str!("template.test")),
        ];
        create(folder, &files, "felys new")?;

        let steps = [
            (format!("felys parse {sample}"), "Print the sample's tree"),
            (format!("felys test {grammar} --watch"), "Run the cases at each save"),
            (format!("felys play {grammar} {sample}"), "Try the grammar in a browser"),
        ];
        let width = steps.iter().map(|(command, _)| command.chars().count()).max().unwrap_or(0);
        let steps: String =
            steps.iter().map(|(command, purpose)| format!("  {command:width$}  # {purpose}\n")).collect();
        terminal.print(&format!(
            "Created {grammar}, {query}, {sample} and {cases} in {}. Next:\n\n  cd {}\n{steps}",
            printable(&display(folder)),
            shell_word(folder)
        ))?;
        Ok(Status::Success)
    }

    /// The last part of the path, which must do as an extension.
    fn language(&self) -> Result<&str, Failure> {
        let is_sound = |name: &&str| !name.starts_with('-') && name.chars().all(is_plain);
        self.name.file_name().and_then(|name| name.to_str()).filter(is_sound).ok_or_else(|| {
            Failure::new(format!("`{}` cannot name a language", display(&self.name)))
                .with_help("the name is also the files' extension, so use letters, digits, `_` and `-`, as in `calc`")
        })
    }
}
