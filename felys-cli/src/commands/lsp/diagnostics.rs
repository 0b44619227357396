//! What is wrong with each open file, and which of that the editor has yet to hear.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use felys_grammar::{Diagnostic, Fix, Report};
use lsp_types::{DiagnosticSeverity, Range, TextEdit};
use serde::Serialize;
use serde_json::{Value, json};

use super::notation::imports;
use super::protocol::{Location, Span, Text, Uri};
use super::workspace::{Buffer, Language, QUERY, Snapshot, Workspace};

/// A diagnostic as the protocol has it.
#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct Shown {
    range: Range,
    severity: DiagnosticSeverity,
    code: &'static str,
    source: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related_information: Vec<Link>,
    #[serde(skip)]
    fix: Option<Fix>,
}

#[derive(Clone, PartialEq, Serialize)]
struct Link {
    location: Location,
    message: String,
}

/// The version and the diagnostics that were last sent for each URI.
#[derive(Default)]
pub struct Publisher(BTreeMap<Uri, (i32, Vec<Shown>)>);

impl Publisher {
    pub fn news(&mut self, workspace: &Workspace) -> Vec<Value> {
        let closed = self.0.extract_if(.., |uri, _| workspace.buffer(uri).is_none());
        let mut news: Vec<_> = closed.map(|(uri, _)| json!({"uri": uri, "diagnostics": []})).collect();
        for buffer in workspace.buffers() {
            // It keeps what was found when it last stood for its file.
            if workspace.is_overruled(buffer) && buffer.analysis().is_none() {
                continue;
            }
            let now = (buffer.version, of_buffer(workspace, buffer));
            if self.0.get(&buffer.uri) != Some(&now) {
                news.push(json!({"uri": buffer.uri, "version": now.0, "diagnostics": now.1}));
                self.0.insert(buffer.uri.clone(), now);
            }
        }
        news
    }
}

/// The quick fixes of the diagnostics on the lines of a range.
pub fn fixes(workspace: &Workspace, buffer: &Buffer, range: Range) -> Vec<Value> {
    let is_near = |near: &Range| near.start.line <= range.end.line && range.start.line <= near.end.line;
    let action = |shown: Shown| {
        let Fix { message, edits, safe, .. } = shown.fix.as_ref()?;
        let edits: Vec<_> =
            edits.iter().map(|edit| TextEdit::new(buffer.text.range(&edit.span), edit.text.clone())).collect();
        let mut letters = message.chars();
        let title: String = letters.next()?.to_uppercase().chain(letters).collect();
        (is_near(&shown.range) || edits.iter().any(|edit| is_near(&edit.range))).then(|| {
            let edit = json!({"changes": {buffer.uri.to_string(): edits}});
            json!({"title": title, "kind": "quickfix", "diagnostics": [shown], "isPreferred": safe, "edit": edit})
        })
    };
    of_buffer(workspace, buffer).into_iter().filter_map(action).collect()
}

fn of_buffer(workspace: &Workspace, buffer: &Buffer) -> Vec<Shown> {
    if buffer.is_grammar() { of_grammar(workspace, buffer) } else { of_input(workspace, buffer) }
}

/// A file is checked as a part of each grammar that imports it. An error in any counts, a warning only if in all.
fn of_grammar(workspace: &Workspace, buffer: &Buffer) -> Vec<Shown> {
    let parts = workspace.grammars_with(buffer).into_iter();
    let views: Vec<Vec<Shown>> = parts.map(|(root, index)| as_part_of(workspace, root, index, buffer)).collect();
    let mut all = Vec::new();
    for shown in views.iter().flatten() {
        let counts = shown.severity == DiagnosticSeverity::ERROR || views.iter().all(|view| view.contains(shown));
        if counts && !all.contains(shown) {
            all.push(shown.clone());
        }
    }
    all
}

/// The file's own diagnostics, and one at each import that leads to an error.
fn as_part_of(workspace: &Workspace, root: &Snapshot, index: usize, buffer: &Buffer) -> Vec<Shown> {
    let report = root.report();
    let own = report.files().get(index).into_iter().flat_map(|file| &file.diagnostics);
    let own = own.map(|diagnostic| show(diagnostic, &buffer.uri, &buffer.text));
    if !report.has_errors() {
        return own.collect();
    }
    let imported = imports(root, index).into_iter().filter_map(|(span, first)| {
        let cause =
            reached(root, index, first).into_iter().find_map(|file| first_error(workspace, root, report, file))?;
        Some(blame(buffer, &span, "broken-import", "this import has errors", cause))
    });
    imported.chain(own).collect()
}

/// The file `first` and all that it imports, short of its importer.
fn reached(root: &Snapshot, importer: usize, first: usize) -> BTreeSet<usize> {
    let (mut files, mut pending) = (BTreeSet::new(), vec![first]);
    while let Some(file) = pending.pop() {
        if file != importer && files.insert(file) {
            pending.extend(imports(root, file).into_iter().map(|(_, further)| further));
        }
    }
    files
}

fn of_input(workspace: &Workspace, buffer: &Buffer) -> Vec<Shown> {
    let first_line = 0..buffer.text.as_str().lines().next().map_or(0, str::len);
    let shown = |diagnostic: &Diagnostic| show(diagnostic, &buffer.uri, &buffer.text);
    let broken_grammar = |snapshot: &Snapshot| {
        let report = snapshot.grammar().as_ref().err()?;
        let cause = (0..snapshot.paths.len()).find_map(|file| first_error(workspace, snapshot, report, file))?;
        let message = "this file is not checked, because its grammar has errors";
        Some(blame(buffer, &first_line, "broken-grammar", message, cause))
    };
    match &buffer.language {
        Language::Found(snapshot, None) => broken_grammar(snapshot).into_iter().collect(),
        Language::Found(snapshot, Some(queried)) => {
            let broken_query = queried.errors.first().map(|error| {
                let entry = snapshot.entries[0].with_extension(QUERY);
                let cause = Cause::new(&entry, &workspace.shown(&entry, &queried.text), error);
                let message = "names are not followed in this file, because its query has errors";
                Shown {
                    severity: DiagnosticSeverity::WARNING,
                    ..blame(buffer, &first_line, "broken-query", message, cause)
                }
            });
            let errors = buffer.analysis().into_iter().flat_map(|analysis| analysis.tree().diagnostics());
            broken_query.into_iter().chain(errors.map(shown)).collect()
        }
        Language::QueryOf(snapshot) => match snapshot.with_query(buffer.text.as_str()) {
            Some(queried) => queried.errors.iter().map(shown).collect(),
            None => broken_grammar(snapshot).into_iter().collect(),
        },
        Language::Unreadable(why) => vec![shown(&Diagnostic::error("unreadable-file", why, first_line))],
        Language::Unknown => {
            let help = match buffer.entry.extension() {
                Some(extension) => format!("put `{}.peg` in its folder or in one above", extension.display()),
                None => "give it an extension: `x.calc` uses the nearest `calc.peg`".to_owned(),
            };
            let notice = Diagnostic::warning("no-grammar", "there is no grammar for this file", 0..0).with_help(help);
            vec![Shown { severity: DiagnosticSeverity::INFORMATION, ..shown(&notice) }]
        }
    }
}

/// An error in another file.
struct Cause {
    /// As in `calc.peg:3`.
    place: String,
    link: Link,
}

impl Cause {
    fn new(path: &Path, (uri, text): &(Uri, Arc<Text>), error: &Diagnostic) -> Self {
        let link = link(uri, text, &error.span, &error.message);
        Self {
            place: format!("{}:{}", path.file_name().unwrap_or_default().display(), link.location.range.start.line + 1),
            link,
        }
    }
}

fn first_error(workspace: &Workspace, snapshot: &Snapshot, report: &Report, file: usize) -> Option<Cause> {
    let error = report.files().get(file)?.diagnostics.iter().find(|diagnostic| diagnostic.is_error())?;
    Some(Cause::new(snapshot.entries.get(file)?, &workspace.file(snapshot, file), error))
}

fn blame(buffer: &Buffer, span: &Span, code: &'static str, message: &str, Cause { place, link }: Cause) -> Shown {
    let diagnostic = Diagnostic::error(code, format!("{message}: {place}: {}", link.message), span.clone());
    Shown { related_information: vec![link], ..show(&diagnostic, &buffer.uri, &buffer.text) }
}

fn link(uri: &Uri, text: &Text, span: &Span, message: &str) -> Link {
    Link { location: Location { uri: uri.clone(), range: text.range(span) }, message: message.to_owned() }
}

fn show(diagnostic: &Diagnostic, uri: &Uri, text: &Text) -> Shown {
    let Diagnostic { code, message, span, help, notes, fix, .. } = diagnostic;
    let notes: Vec<_> = notes.iter().map(|note| link(uri, text, &note.span, &note.message)).collect();
    Shown {
        range: text.range(span),
        severity: if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING },
        code,
        source: "felys",
        message: help.as_ref().map_or_else(|| message.clone(), |help| format!("{message}\nhelp: {help}")),
        related_information: notes,
        fix: fix.clone(),
    }
}
