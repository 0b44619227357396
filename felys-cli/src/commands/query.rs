//! `felys query`.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use felys_diagnostic::json::write_string;
use felys_grammar::query::{self, Match, MatchError};
use felys_grammar::{Diagnostic, Element, Errors, Grammar};
use felys_peg::printable;

use super::batch::{Examined, Inputs, Layout, Subject};
use crate::files;
use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(
    override_usage = "felys query [OPTIONS] <PATTERN> <FILE>...\n       felys query [OPTIONS] -f <QUERY> <FILE>...",
    after_help = "\
Examples:
  felys query '(function name: (NAME) @name)' src -g python
  felys query '((NAME) @a (#match? @a \"^tmp\"))' sum.calc
  felys query -f unused.scm sum.calc --format json

A pattern is written as `felys parse --format sexp` prints a tree, less what does not matter."
)]
pub struct Query {
    #[command(flatten)]
    inputs: Inputs,
    /// Read the patterns from this file, and not from the first argument
    #[arg(short, long, value_name = "QUERY")]
    file: Option<PathBuf>,
    /// How to print the matches
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// A line for each capture, as `file:line:column:text`
    #[default]
    Text,
    /// One object a file, with the diagnostics
    Json,
}

impl Query {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let mut inputs = self.inputs.clone();
        let (name, text) = match &self.file {
            Some(path) => (files::display(path), files::read(path, None)?),
            None => ("pattern".to_owned(), inputs.files.remove(0).to_string_lossy().into_owned()),
        };
        if inputs.files.is_empty() {
            return Err(Failure::new("there is no file to search")
                .with_help("give a pattern and then the files, as in `felys query '(NAME)' sum.calc`"));
        }
        let layout = match self.format {
            Format::Text => Layout::Lines,
            Format::Json => Layout::Json { key: "matches", absent: "null" },
        };
        // A query is checked against each grammar once. The grammars stay where they are for the whole run.
        let queries = Mutex::new(HashMap::<usize, Result<Arc<query::Query>, Errors>>::new());
        let query_for = |grammar: &Grammar| {
            let mut queries = queries.lock().unwrap_or_else(PoisonError::into_inner);
            let read =
                || query::Query::new(grammar.schema(), &text).map(Arc::new).map_err(|errors| errors.named(&name));
            queries.entry(std::ptr::from_ref(grammar).addr()).or_insert_with(read).clone()
        };
        inputs.run_streaming(terminal, layout, |Subject { name, text, grammar, .. }, out| {
            let (query, tree) = (query_for(grammar).map_err(Failure::Query)?, grammar.parse(text));
            let mut diagnostics = tree.diagnostics().to_vec();
            let matches = query.matches(tree.root());
            let matches = matches.filter_map(|it| it.map_err(|error| diagnostics.push(left_out(&error))).ok());
            // Writing fails only when printing has, and the batch reports that.
            match self.format {
                _ if inputs.quiet => matches.for_each(drop),
                Format::Text => _ = lines(out, name, matches),
                Format::Json => _ = json(out, matches),
            }
            Ok(Examined::new(None, diagnostics))
        })
    }
}

fn left_out(error: &MatchError) -> Diagnostic {
    let span = if let MatchError::TooMany { span, .. } = error { span.start..span.start } else { 0..0 };
    Diagnostic::error("too-many-matches", error.to_string(), span)
        .with_help("each choice of children is a match: capture fewer, or tie them together with the anchor `.`")
}

/// Each captured element once, in source order, with its first line. A capture whose name starts with `_` is left out.
#[expect(clippy::mutable_key_type, reason = "an element is hashed by its place in its tree")]
fn lines<'q, 't>(out: &mut impl Write, file: &str, matches: impl Iterator<Item = Match<'q, 't>>) -> std::fmt::Result {
    let mut captured = HashSet::new();
    for found in matches {
        captured.extend(found.captures().iter().filter(|it| !it.name.starts_with('_')).map(|it| it.element));
    }
    let (mut elements, file) = (Vec::<Element>::from_iter(captured), printable(file));
    elements.sort_by_cached_key(|element| (element.span().start, element.as_token(), element.as_node()));
    elements.into_iter().try_for_each(|element| {
        let text = element.text();
        let (first, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let more = if rest.trim_start().is_empty() { "" } else { " …" };
        writeln!(out, "{file}:{}:{}{more}", element.location(), printable(first))
    })
}

fn json<'q, 't>(out: &mut impl Write, matches: impl Iterator<Item = Match<'q, 't>>) -> std::fmt::Result {
    let comma = |index: usize| if index > 0 { "," } else { "" };
    out.write_char('[')?;
    for (index, found) in matches.enumerate() {
        write!(out, r#"{}{{"pattern":{},"captures":["#, comma(index), found.pattern())?;
        for (index, capture) in found.captures().iter().enumerate() {
            let span = capture.element.span();
            write!(out, r#"{}{{"name":"#, comma(index))?;
            write_string(out, capture.name)?;
            out.write_str(r#","kind":"#)?;
            write_string(out, capture.element.kind())?;
            write!(out, r#","span":[{},{}],"text":"#, span.start, span.end)?;
            write_string(out, capture.element.text())?;
            out.write_char('}')?;
        }
        out.write_str("]}")?;
    }
    out.write_char(']')
}
