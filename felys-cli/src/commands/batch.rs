//! What `parse`, `lex`, `query` and `fmt` share: many inputs, examined in parallel and reported in order.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use felys_grammar::internal::starts_like_a_grammar;
use felys_grammar::{Diagnostic, Grammar, Json};
use felys_peg::printable;

use super::ordered::in_order;
use crate::files::{self, Encoding, GrammarName, Grammars, Input};
use crate::output::diff::diff;
use crate::output::{Failure, Outcome, Progress, Status, Stream, Terminal, Unreadable, json};
use crate::watch::{files_of, grammar_files};

#[derive(Clone, clap::Args)]
pub struct Inputs {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// A grammar file, or a bundled grammar: fy, javascript, json, lua, peg, python, toml [default: by the file's extension]
    #[arg(short, long)]
    pub grammar: Option<PathBuf>,
    /// Do all the work, but print only diagnostics
    #[arg(short, long)]
    pub quiet: bool,
    /// The inputs' encoding, such as windows-1252 or shift_jis [default: UTF-8, or UTF-16 with a byte-order mark]
    #[arg(long, value_name = "NAME", value_parser = files::encoding)]
    pub encoding: Option<Encoding>,
}

/// How a command's results are laid out.
#[derive(Clone, Copy)]
pub enum Layout {
    /// Text for people, under the file's name if there are several.
    Headed,
    /// One line a file.
    Line,
    /// Any number of lines a file, each of which names the file.
    Lines,
    /// What fixing changed.
    Changes,
    /// Nothing, as the files are the result. With `only_checks` they stay as they are, and what would change is an error.
    Formatted { only_checks: bool },
    /// One object a file, with the result under `key`, or `absent` if there is none.
    Json { key: &'static str, absent: &'static str },
}

/// One text to examine.
pub struct Subject<'a> {
    /// The name of its file.
    pub name: &'a str,
    pub text: &'a str,
    pub grammar: &'a Grammar,
    pub grammar_name: &'a GrammarName,
}

/// What a command makes of one text.
pub struct Examined {
    /// The result as it is printed, unless the command is quiet or has written it to its [`Stream`].
    pub result: Option<String>,
    pub diagnostics: Vec<Diagnostic>,
    /// A text to take the place of the one examined. The diagnostics are then its own.
    pub fixed: Option<String>,
    /// What to say after the diagnostics.
    pub note: Option<String>,
}

impl Examined {
    pub fn new(result: Option<String>, diagnostics: Vec<Diagnostic>) -> Self {
        Self { result, diagnostics, fixed: None, note: None }
    }
}

/// All that is printed for one input.
#[derive(Default)]
struct Printout {
    out: String,
    /// What takes the place of standard input, in the same encoding.
    filtered: Vec<u8>,
    err: String,
    status: Status,
}

/// What a worker sends for one input: any chunks of a streamed result, and then the rest.
enum Part {
    Chunk(String),
    Rest(Printout),
}

/// The work of a command on one text.
pub trait Examine: Fn(&Grammar, &str) -> Result<Examined, Failure> + Sync {}

impl<F: Fn(&Grammar, &str) -> Result<Examined, Failure> + Sync> Examine for F {}

struct Batch<'a, F> {
    options: &'a Inputs,
    terminal: &'a Terminal,
    layout: Layout,
    grammars: Grammars,
    several: bool,
    examine: F,
}

impl Inputs {
    /// The paths that a run would read now, for `--watch`.
    pub fn paths(&self) -> Vec<PathBuf> {
        let named = self.grammar.as_deref().and_then(|name| GrammarName::given(name).ok());
        let mut paths = [self.files.clone(), self.grammar.as_deref().map(grammar_files).unwrap_or_default()].concat();
        let mut grammars: HashSet<GrammarName> = named.iter().cloned().collect();
        for input in files::inputs(&self.files, named.as_ref()).into_iter().flatten() {
            if grammars.insert(input.grammar.clone()) {
                paths.extend(files_of(&input.grammar));
            }
            paths.push(input.path);
        }
        paths
    }

    pub fn run(&self, terminal: &Terminal, layout: Layout, examine: impl Examine) -> Outcome {
        self.run_by_name(terminal, layout, |_, grammar, text| examine(grammar, text))
    }

    /// The same, for work that needs to know where a grammar comes from.
    pub fn run_by_name(
        &self,
        terminal: &Terminal,
        layout: Layout,
        examine: impl Fn(&GrammarName, &Grammar, &str) -> Result<Examined, Failure> + Sync,
    ) -> Outcome {
        self.run_streaming(terminal, layout, |input, _| examine(input.grammar_name, input.grammar, input.text))
    }

    /// The same, for work that may write its result to a stream. Having written, it must not fail.
    pub fn run_streaming(
        &self,
        terminal: &Terminal,
        layout: Layout,
        examine: impl Fn(Subject<'_>, &mut Stream<'_>) -> Result<Examined, Failure> + Sync,
    ) -> Outcome {
        let named = self.grammar.as_deref().map(GrammarName::given).transpose()?;
        let writes = matches!(layout, Layout::Changes | Layout::Formatted { .. });
        let inputs = if writes { files::own_inputs } else { files::inputs }(&self.files, named.as_ref());
        let (mut grammars, mut status) = (Grammars::default(), Status::Success);
        for name in inputs.iter().flatten().map(|input| &input.grammar) {
            match grammars.load(name) {
                Err(Failure::Grammar(report)) if matches!(layout, Layout::Json { .. }) => {
                    terminal.print(&json::report(&report))?
                }
                Err(failure) => drop(terminal.conclude(Err(failure))),
                Ok(()) => continue,
            }
            status = Status::Trouble;
        }

        let batch = Batch { options: self, terminal, layout, grammars, several: inputs.len() > 1, examine };
        let mut progress = Progress::new(terminal, inputs.len());
        let mut complaints = HashSet::new();
        in_order(
            &inputs,
            |input, send| {
                let printout = batch.process(input, &mut |chunk| send(Part::Chunk(chunk)));
                send(Part::Rest(printout.unwrap_or_else(|failure| Printout {
                    err: terminal.describe(&failure),
                    status: Status::Trouble,
                    ..Printout::default()
                })));
            },
            |part| {
                let printout = match part {
                    Part::Chunk(chunk) => {
                        progress.erase();
                        return terminal.print(&chunk);
                    }
                    Part::Rest(printout) => printout,
                };
                // A wrong flag fails in the same way for every file.
                let repeated = printout.status == Status::Trouble && !complaints.insert(printout.err.clone());
                progress.advance(!printout.out.is_empty() || !printout.err.is_empty());
                status = status.max(printout.status);
                match terminal.print(&printout.out) {
                    // The files are the result, so the work goes on when nobody reads of it.
                    Err(Failure::Output(error)) if writes && error.kind() == ErrorKind::BrokenPipe => {}
                    printed => printed?,
                }
                terminal.print_bytes(&printout.filtered)?;
                if !repeated {
                    terminal.report(&printout.err);
                }
                Ok(())
            },
        )?;
        Ok(status)
    }
}

impl<F: Fn(Subject<'_>, &mut Stream<'_>) -> Result<Examined, Failure>> Batch<'_, F> {
    fn process(
        &self,
        input: &Result<Input, Unreadable>,
        send: &mut dyn FnMut(String) -> bool,
    ) -> Result<Printout, Failure> {
        let input = match input {
            Ok(input) => input,
            Err(unreadable) => return Ok(self.refuse(unreadable)),
        };
        let Some(mut grammar) = self.grammars.get(&input.grammar) else { return Ok(Printout::default()) };
        let writes = matches!(self.layout, Layout::Changes | Layout::Formatted { only_checks: false });
        let (is_filter, mut original) = (writes && input.path == Path::new("-"), Vec::new());
        let bytes = files::read_input(&input.path)
            .inspect(|bytes| original.extend_from_slice(if is_filter { bytes } else { &[] }));
        let text = match bytes.and_then(|bytes| files::text_of(&input.path, bytes, self.options.encoding)) {
            Ok(text) => text,
            Err(unreadable) => return Ok(self.refuse(&unreadable)),
        };
        let name = files::display(&input.path);
        let mut note = String::new();
        let (notation, mut grammar_name);
        grammar_name = &input.grammar;
        if self.options.grammar.is_none()
            && input.path.extension().is_some_and(|extension| extension == "fy")
            && starts_like_a_grammar(&text)
            && let Some(bundled) = felys_grammar::Bundled::named("peg")
        {
            notation = bundled.grammar();
            (grammar, grammar_name) = (&notation, &GrammarName::Bundled("peg"));
            note = format!(
                "note: {0} is a grammar, and is read as one. To parse with it, run `felys parse FILE -g {0}`\n",
                printable(&name)
            );
        }
        let head =
            if let Layout::Json { key, .. } = self.layout { json::file_head(&name, Some(key)) } else { String::new() };
        let mut stream = Stream::new(head, send);
        let mut examined = (self.examine)(Subject { name: &name, text: &text, grammar, grammar_name }, &mut stream)?;
        let (encoding, fixed, mut filtered) = (self.options.encoding, examined.fixed.take(), Vec::new());
        let is_fix = matches!(self.layout, Layout::Changes);
        let failure = |error| Failure::new(format!("cannot {} {name}: {error}", if is_fix { "fix" } else { "format" }));
        if is_filter {
            // Standard input goes to standard output, changed or not.
            filtered = files::reencode(&original, encoding, &text, fixed.as_ref().unwrap_or(&text)).map_err(failure)?;
        } else if let Some(fixed) = &fixed {
            if writes {
                files::rewrite(&input.path, encoding, &text, fixed).map_err(failure)?;
            }
            let shows = !self.options.quiet && (is_fix || !writes);
            examined.result = shows.then(|| diff(&name, &text, fixed, self.terminal.out_color));
        }
        let is_unformatted = fixed.is_some() && !writes;
        let mut printout =
            Printout { filtered, ..self.printout(&name, &fixed.unwrap_or(text), examined, stream.finish()) };
        if is_unformatted {
            printout.status = Status::Errors;
        }
        if !self.options.quiet && !matches!(self.layout, Layout::Json { .. }) {
            printout.err.insert_str(0, &note);
        }
        Ok(printout)
    }

    fn refuse(&self, unreadable: &Unreadable) -> Printout {
        let examined = Examined::new(None, vec![(*unreadable.diagnostic).clone()]);
        let mut printout = self.printout(&unreadable.name, &unreadable.before, examined, None);
        if !printout.err.is_empty() && unreadable.before.is_empty() {
            printout.err = self.terminal.describe(&unreadable.clone().into());
        }
        Printout { status: unreadable.status, ..printout }
    }

    /// `unsent` is the rest of a result that was streamed.
    fn printout(&self, name: &str, text: &str, examined: Examined, unsent: Option<String>) -> Printout {
        let Examined { result, diagnostics, note, .. } = examined;
        let status = if diagnostics.is_empty() { Status::Success } else { Status::Errors };
        let out = match (self.layout, result) {
            (Layout::Json { key, absent }, result) => {
                let diagnostics = Json::diagnostics(&diagnostics, text);
                let out = match unsent {
                    Some(unsent) => unsent + &json::file_tail(&diagnostics),
                    None => json::file(name, Some((key, result.as_deref().unwrap_or(absent))), &diagnostics),
                };
                return Printout { out, status, ..Printout::default() };
            }
            (Layout::Headed, Some(result)) if self.several => format!("==> {} <==\n{result}", printable(name)),
            (_, result) => unsent.or(result).unwrap_or_default(),
        };
        let mut err = Diagnostic::render_all(&diagnostics, name, text, self.terminal.err_color);
        err.extend(note.map(|note| format!("note: {}: {note}\n", printable(name))));
        Printout { out, err, status, ..Printout::default() }
    }
}
