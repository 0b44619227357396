//! `felys new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use felys_peg::printable;

use crate::files::display;
use crate::output::{Failure, Outcome, Status, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys new calc                    Write calc/calc.peg, calc/example.calc and calc/calc.test
  felys new languages/calc")]
pub struct New {
    /// The folder to make. Its name is the language's, and the extension of its files
    name: PathBuf,
}

impl New {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let (folder, name) = (&self.name, self.language()?);
        let (grammar, sample, cases) = (format!("{name}.peg"), format!("example.{name}"), format!("{name}.test"));
        if folder.symlink_metadata().is_ok() && !is_empty_folder(folder) {
            return Err(Failure::new(format!("{} already exists", display(folder)))
                .with_help("choose another name: `felys new` writes only into a new or empty folder"));
        }
        let files = [
            (&*grammar, include_str!("template.peg")),
            (&*sample, include_str!("template.txt")),
            (&*cases, include_str!("template.test")),
        ];
        create(folder, &files).map_err(|error| Failure::new(format!("cannot create {}: {error}", display(folder))))?;

        let steps = [
            (format!("felys parse {sample}"), "Print the sample's tree"),
            (format!("felys test {grammar} --watch"), "Run the cases at each save"),
            (format!("felys play {grammar} {sample}"), "Try the grammar in a browser"),
        ];
        let width = steps.iter().map(|(command, _)| command.chars().count()).max().unwrap_or(0);
        let steps: String =
            steps.iter().map(|(command, purpose)| format!("  {command:width$}  # {purpose}\n")).collect();
        let folder = display(folder);
        terminal.print(&format!(
            "Created {grammar}, {sample} and {cases} in {}. Next:\n\n  cd {}\n{steps}",
            printable(&folder),
            printable(&shell_word(&folder))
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

fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}

fn is_empty_folder(path: &Path) -> bool {
    fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none())
}

/// Writes all the files or none, and replaces nothing.
fn create(folder: &Path, files: &[(&str, &str)]) -> io::Result<()> {
    let is_new = !folder.exists();
    fs::create_dir_all(folder)?;
    let mut created = Vec::new();
    let result = files.iter().try_for_each(|(name, text)| {
        let mut file = File::create_new(folder.join(name))?;
        created.push(folder.join(name));
        file.write_all(text.as_bytes())
    });
    if result.is_err() {
        created.iter().for_each(|path| drop(fs::remove_file(path)));
        if is_new {
            let _ = fs::remove_dir(folder);
        }
    }
    result
}

/// A path as it is typed in a shell.
fn shell_word(path: &str) -> String {
    match path.chars().all(|character| is_plain(character) || character == '.' || std::path::is_separator(character)) {
        true => path.to_owned(),
        false => format!("'{}'", path.replace('\'', r"'\''")),
    }
}
