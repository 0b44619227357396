//! What is wrong with each open file, and which of that the editor has yet to hear.

use std::collections::{BTreeMap, BTreeSet};

use felys_grammar::{Diagnostic, Report};
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, PublishDiagnosticsParams, Uri,
};

use super::notation::imports;
use super::protocol::{Span, Text};
use super::workspace::{Buffer, Language, Snapshot, Workspace};

type Shown = lsp_types::Diagnostic;

/// What was last sent for each URI.
#[derive(Default)]
pub struct Publisher(BTreeMap<String, PublishDiagnosticsParams>);

impl Publisher {
    pub fn news(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let closed = self.0.extract_if(.., |_, sent| workspace.buffer(&sent.uri).is_none());
        let mut news: Vec<_> =
            closed.map(|(_, sent)| PublishDiagnosticsParams::new(sent.uri, Vec::new(), None)).collect();
        for buffer in workspace.buffers() {
            let found = if buffer.is_grammar() { of_grammar(workspace, buffer) } else { of_input(workspace, buffer) };
            let now = PublishDiagnosticsParams::new(buffer.uri.clone(), found, Some(buffer.version));
            if self.0.get(buffer.uri.as_str()) != Some(&now) {
                self.0.insert(buffer.uri.to_string(), now.clone());
                news.push(now);
            }
        }
        news
    }
}

/// A file is checked as a part of each grammar that imports it. An error in any counts, a warning only if in all.
fn of_grammar(workspace: &Workspace, buffer: &Buffer) -> Vec<Shown> {
    let parts = workspace.roots().into_iter().filter_map(|root| Some((root, root.index_of(&buffer.identity)?)));
    let views: Vec<Vec<Shown>> = parts.map(|(root, index)| as_part_of(workspace, root, index, buffer)).collect();
    let mut all = Vec::new();
    for shown in views.iter().flatten() {
        let counts = shown.severity == Some(DiagnosticSeverity::ERROR) || views.iter().all(|view| view.contains(shown));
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
        Some(blame(buffer, span, "broken-import", "this import has errors", cause))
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
    match &buffer.language {
        Language::Found(snapshot) => match snapshot.grammar() {
            Ok(_) => buffer.errors().iter().map(shown).collect(),
            Err(report) => {
                let cause = (0..snapshot.paths.len()).find_map(|file| first_error(workspace, snapshot, report, file));
                let message = "this file is not checked, because its grammar has errors";
                cause.map(|cause| blame(buffer, first_line, "broken-grammar", message, cause)).into_iter().collect()
            }
        },
        Language::Unreadable(why) => vec![shown(&Diagnostic::error("unreadable-file", why, first_line))],
        Language::Unknown => {
            let help = match buffer.path.extension() {
                Some(extension) => format!("put `{}.peg` in its folder or in one above", extension.display()),
                None => "give it an extension: `x.calc` uses the nearest `calc.peg`".to_owned(),
            };
            let notice = Diagnostic::warning("no-grammar", "there is no grammar for this file", 0..0).with_help(help);
            vec![Shown { severity: Some(DiagnosticSeverity::INFORMATION), ..shown(&notice) }]
        }
    }
}

/// An error in another file.
struct Cause {
    /// As in `calc.peg:3`.
    place: String,
    link: DiagnosticRelatedInformation,
}

fn first_error(workspace: &Workspace, snapshot: &Snapshot, report: &Report, file: usize) -> Option<Cause> {
    let name = snapshot.paths.get(file)?.file_name()?.display();
    let error = report.files().get(file)?.diagnostics.iter().find(|diagnostic| diagnostic.is_error())?;
    let (uri, text) = workspace.file(snapshot, file);
    let link = link(&uri, &text, &error.span, &error.message);
    Some(Cause { place: format!("{name}:{}", link.location.range.start.line + 1), link })
}

fn blame(buffer: &Buffer, span: Span, code: &'static str, message: &str, Cause { place, link }: Cause) -> Shown {
    let diagnostic = Diagnostic::error(code, format!("{message}: {place}: {}", link.message), span);
    Shown { related_information: Some(vec![link]), ..show(&diagnostic, &buffer.uri, &buffer.text) }
}

fn link(uri: &Uri, text: &Text, span: &Span, message: &str) -> DiagnosticRelatedInformation {
    DiagnosticRelatedInformation { location: Location::new(uri.clone(), text.range(span)), message: message.to_owned() }
}

fn show(diagnostic: &Diagnostic, uri: &Uri, text: &Text) -> Shown {
    let Diagnostic { code, message, span, help, notes, .. } = diagnostic;
    let notes: Vec<_> = notes.iter().map(|note| link(uri, text, &note.span, &note.message)).collect();
    Shown {
        range: text.range(span),
        severity: Some(if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String((*code).to_owned())),
        source: Some("felys".to_owned()),
        message: help.as_ref().map_or_else(|| message.clone(), |help| format!("{message}\nhelp: {help}")),
        related_information: Some(notes).filter(|notes| !notes.is_empty()),
        ..Shown::default()
    }
}
