//! `felys sample`.

use std::path::{Path, PathBuf};

use felys_grammar::{Cover, Sampler};
use felys_peg::printable;

use super::parse::no_such_rule;
use crate::files::{GrammarName, create, display};
use crate::output::{Failure, Outcome, Status, Terminal, json};

/// The most files for `-o`. They are all made before any is written.
const MAX_FILES: usize = 100_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys sample calc.peg --count 5 --size 10
  felys sample lua --count 1000 --seed 7 -o programs
  felys sample calc.peg --cover --format json")]
pub struct Sample {
    /// A grammar file, a bundled grammar's name, or `-` for standard input
    grammar: PathBuf,
    /// How many programs to write
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10, conflicts_with = "cover")]
    count: usize,
    /// Which programs: a seed always gives the same ones
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Start from this rule
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// About how many tokens a program has at most
    #[arg(long, value_name = "TOKENS", default_value_t = Sampler::DEFAULT_SIZE as u64)]
    #[arg(value_parser = clap::value_parser!(u64).range(..=Sampler::MAX_SIZE as u64))]
    size: u64,
    /// Write a small set that reaches every alternative, and name those that it does not
    #[arg(long)]
    cover: bool,
    /// How to print the programs
    #[arg(long, value_enum, default_value_t, conflicts_with = "output")]
    format: Format,
    /// Write each program to a file of this folder, which must be new or empty
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// As they are, with an empty line between them
    #[default]
    Text,
    /// One object a line
    Json,
}

impl Sample {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let name = GrammarName::given(&self.grammar)?;
        let grammar = name.load()?;
        let mut sampler = grammar.sampler().seed(self.seed).size(self.size as usize);
        if let Some(rule) = &self.rule {
            sampler = sampler.rule(rule).map_err(|_| no_such_rule(&grammar, rule))?;
        }
        if self.cover {
            let cover = sampler.cover();
            self.write(&mut cover.programs.iter().cloned(), &name, terminal)?;
            terminal.report(&summary(&cover));
            return Ok(if cover.programs.is_empty() { Status::Errors } else { Status::Success });
        }
        if self.output.is_some() && self.count > MAX_FILES {
            return Err(Failure::new(format!("`-o` writes at most {MAX_FILES} files")).with_help("use `--format json`"));
        }
        let written = self.write(&mut sampler.programs().take(self.count), &name, terminal)?;
        if written == self.count {
            return Ok(Status::Success);
        }
        let more = if written == 0 { "" } else { "further " };
        let failure = Failure::new(format!("found no {more}program that the grammar accepts"));
        terminal.report(&terminal.describe(&failure.with_help("`felys check` may show why")));
        Ok(Status::Errors)
    }

    /// Returns how many programs there were.
    fn write(
        &self,
        programs: &mut dyn Iterator<Item = String>,
        name: &GrammarName,
        terminal: &Terminal,
    ) -> Result<usize, Failure> {
        if let Some(folder) = &self.output {
            let programs: Vec<String> = programs.collect();
            let (width, extension) = (programs.len().to_string().len(), extension(name));
            let named =
                |(program, number): (&String, usize)| (format!("{number:0width$}.{extension}"), program.clone());
            let files: Vec<_> = programs.iter().zip(1..).map(named).collect();
            return if files.is_empty() { Ok(0) } else { create(folder, &files, "felys sample").map(|()| files.len()) };
        }
        let mut count = 0;
        for program in programs {
            terminal.print(&match self.format {
                Format::Json => format!("{{\"text\":{}}}\n", json::string(&program)),
                Format::Text => {
                    let lines = program.lines().map(|line| format!("{}\n", printable(line)));
                    let text: String = if program.is_empty() { "\n".to_owned() } else { lines.collect() };
                    if count == 0 { text } else { format!("\n{text}") }
                }
            })?;
            count += 1;
        }
        Ok(count)
    }
}

/// The extension by which `felys parse` finds this grammar.
fn extension(name: &GrammarName) -> String {
    let of_file =
        |path: &Path| path.file_stem().filter(|&stem| stem != "-").map(|stem| stem.to_string_lossy().into_owned());
    match name {
        GrammarName::Bundled(name) => {
            felys_grammar::Bundled::named(name).map(|bundled| bundled.extensions[0].to_owned())
        }
        GrammarName::File(path) => of_file(path),
    }
    .unwrap_or_else(|| "txt".to_owned())
}

fn summary(cover: &Cover) -> String {
    let Cover { programs, missed, alternatives, .. } = cover;
    let subject = if programs.len() == 1 { "program reaches" } else { "programs reach" };
    let mut text =
        format!("{} {subject} {} of {alternatives} alternatives.", programs.len(), alternatives - missed.len());
    text += if missed.is_empty() { "\n" } else { " None was found for:\n" };
    for one in missed {
        let file = one.path.as_deref().map(display).unwrap_or_default();
        text += &format!("  {}\n", printable(&format!("{file}:{}: {}: {}", one.location, one.rule, one.text)));
    }
    text
}
