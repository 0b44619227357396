//! `felys test`.

mod coverage;
mod diff;
mod explain;
mod file;

use std::path::{Path, PathBuf};

use coverage::Coverage;
use felys_grammar::cases::{Case, CaseFile};
use felys_grammar::{Grammar, Parser};
use felys_peg::{Diagnostic, Errors, Lines, MAX_ERRORS, printable};
use file::StoredCases;

use crate::files::{GrammarName, display};
use crate::output::text::count;
use crate::output::{Failure, Outcome, Status, Style, Terminal};
use crate::watch::{Watch, grammar_files};

#[derive(clap::Args)]
#[command(after_help = "\
A case is a title line, the input, a `---` line, and the tree or the place of the first error:

  === a binding
  let x = 1;
  ---
  (program (let \"let\" name:(NAME \"x\") \"=\" value:(number (NUMBER \"1\")) \";\"))

  === no value
  let x = ;
  ---
  error 1:9

A line `rule NAME` after the `---` starts from that rule. `error 1:9: MESSAGE` pins the message too, and `--update`
fills it in after `error 1:9:`.

Examples:
  felys test calc.peg               Run calc.test
  felys test calc.peg --update      Write what the grammar gives into the cases that fail
  felys test calc.peg cases/*.test --coverage")]
pub struct Test {
    /// A grammar file, or a bundled grammar's name
    grammar: PathBuf,
    /// Case files [default: NAME.test beside NAME.peg]
    cases: Vec<PathBuf>,
    /// Rewrite the expectations that fail or are missing
    #[arg(long)]
    update: bool,
    /// List the alternatives that match in no case
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    watch: Watch,
}

impl Test {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let paths = self.case_files()?;
        let watched = || [grammar_files(&self.grammar), paths.clone()].concat();
        self.watch.run(terminal, watched, || self.run_once(terminal, &paths))
    }

    fn case_files(&self) -> Result<Vec<PathBuf>, Failure> {
        if self.update && self.cases.iter().any(|path| path == Path::new("-")) {
            return Err(Failure::new("`--update` cannot rewrite standard input"));
        }
        if self.grammar.extension().is_some_and(|extension| extension == "test") {
            let help = format!("run `felys test {}`", display(&self.grammar.with_extension("peg")));
            return Err(Failure::new("the grammar comes first, and then any case files").with_help(help));
        }
        match GrammarName::given(&self.grammar)? {
            _ if !self.cases.is_empty() => Ok(self.cases.clone()),
            GrammarName::File(path) if path != Path::new("-") => Ok(vec![path.with_extension("test")]),
            _ => Err(Failure::new("this grammar is in no file, so no cases lie beside it")
                .with_help(format!("name them: `felys test {} my.test`", display(&self.grammar)))),
        }
    }

    fn run_once(&self, terminal: &Terminal, paths: &[PathBuf]) -> Outcome {
        let grammar = GrammarName::given(&self.grammar)?.load()?;
        let mut coverage = self.coverage.then(|| Coverage::new(&grammar));
        let mut status = Status::Success;
        for path in paths {
            status = status.max(terminal.carry_on(self.run_file(terminal, &grammar, path, coverage.as_mut()))?);
        }
        // Without all the cases, the list would mislead.
        if let Some(coverage) = coverage.filter(|_| status != Status::Trouble) {
            terminal.print(&coverage.report())?;
        }
        Ok(status)
    }

    fn run_file(
        &self,
        terminal: &Terminal,
        grammar: &Grammar,
        path: &Path,
        mut coverage: Option<&mut Coverage<'_>>,
    ) -> Outcome {
        let file = StoredCases::read(path)?;
        let cases = match with_parsers(&file.content, grammar) {
            Ok(cases) if cases.is_empty() => {
                return Err(Failure::new(format!("{} has no cases", file.name))
                    .with_help("`felys test --help` shows how to write one"));
            }
            Ok(cases) => cases,
            Err(errors) => {
                terminal.report(&errors.named(&file.name).render(terminal.err_color));
                return Ok(Status::Trouble);
            }
        };
        let (color, name, lines) = (terminal.out_color, printable(&file.name), Lines::new(file.content.text()));
        let (heading, style) = if self.update { ("UPDATE", Style::Field) } else { ("FAIL", Style::Error) };
        let (mut out, mut failures) = (String::new(), Vec::new());
        for (case, parser) in &cases {
            coverage.iter_mut().for_each(|coverage| coverage.add(*parser, case.input));
            let tree = parser.parse(case.input);
            let Err(mismatch) = case.check(&tree) else { continue };
            out += &format!(
                "{} {name}:{}: {}\n{}\n",
                style.paint(color, heading),
                lines.locate(case.start).line,
                Style::Strong.paint(color, printable(case.title)),
                explain::explain(&mismatch, case, &tree, &file, color)
            );
            failures.push(mismatch);
        }
        // The file is written before anything is printed, so that a closed pipe cannot prevent it.
        if self.update && !failures.is_empty() {
            file.update(&failures)?;
        }
        let verdict = match failures.len() {
            0 => Style::Text.paint(color, "passed").to_string(),
            wrong => {
                let word = if self.update { "updated" } else { "failed" };
                format!("passed, {}", style.paint(color, format_args!("{wrong} {word}")))
            }
        };
        terminal.print(&format!("{out}{name}: {} {verdict}\n", count(cases.len() - failures.len(), "case")))?;
        Ok(if failures.is_empty() || self.update { Status::Success } else { Status::Errors })
    }
}

/// Each case with the parser that starts from its rule. An unknown rule refuses the file, as `--update` cannot mend it.
pub fn with_parsers<'a>(file: &'a CaseFile, grammar: &'a Grammar) -> Result<Vec<(Case<'a>, Parser<'a>)>, Errors> {
    let (mut cases, mut errors) = (Vec::new(), Vec::new());
    for case in file.cases()? {
        match case.parser(grammar) {
            Ok(parser) => cases.push((case, parser)),
            Err(_) if errors.len() == MAX_ERRORS => break,
            Err(unknown) => {
                let title = case.start..file.text()[..case.input_start].trim_end().len();
                errors.push(Diagnostic::error("bad-case", unknown.to_string(), title).with_label("in this case"));
            }
        }
    }
    if errors.is_empty() { Ok(cases) } else { Err(Errors::new(file.text(), errors)) }
}
