//! What is wrong with grammars and queries, and with the files that they are for.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use felys_grammar::{Diagnostic, Report};
use felys_server::internal::{Document, Link, Shown, Span, Text, Uri, Verdict};
use lsp_types::DiagnosticSeverity;

use super::notation::imports;
use super::workspace::{Found, QUERY, Snapshot, Workspace, is_grammar};

pub fn verdict(workspace: &mut Workspace, buffer: &Document) -> Verdict {
    match is_grammar(buffer) {
        // It keeps what was found when it last stood for its file.
        true if workspace.is_overruled(buffer) => Verdict::Unchanged,
        true => Verdict::Only(of_grammar(workspace, buffer)),
        false => {
            let found = workspace.find(buffer);
            of_input(workspace, buffer, &found)
        }
    }
}

/// A file is checked as a part of each grammar that imports it. An error in any counts, a warning only if in all.
fn of_grammar(workspace: &Workspace, buffer: &Document) -> Vec<Shown> {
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
fn as_part_of(workspace: &Workspace, root: &Snapshot, index: usize, buffer: &Document) -> Vec<Shown> {
    let report = root.report();
    let own = report.files().get(index).into_iter().flat_map(|file| &file.diagnostics);
    let own = own.map(|diagnostic| Shown::new(diagnostic, buffer, &workspace.documents));
    if !report.has_errors() {
        return own.collect();
    }
    let imported = imports(root, index).into_iter().filter_map(|(span, first)| {
        let cause =
            reached(root, index, first).into_iter().find_map(|file| first_error(workspace, root, report, file))?;
        Some(blame(workspace, buffer, &span, "broken-import", "this import has errors", cause))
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

fn of_input(workspace: &Workspace, buffer: &Document, found: &Found) -> Verdict {
    let first_line = 0..buffer.text.as_str().lines().next().map_or(0, str::len);
    let shown = |diagnostic: &Diagnostic| Shown::new(diagnostic, buffer, &workspace.documents);
    let broken_grammar = |snapshot: &Snapshot| {
        let report = snapshot.grammar().as_ref().err()?;
        let cause = (0..snapshot.paths.len()).find_map(|file| first_error(workspace, snapshot, report, file))?;
        let message = "this file is not checked, because its grammar has errors";
        Some(blame(workspace, buffer, &first_line, "broken-grammar", message, cause))
    };
    Verdict::Only(match found {
        Found::Grammar(snapshot, None) => broken_grammar(snapshot).into_iter().collect(),
        Found::Grammar(snapshot, Some(queried)) => {
            let broken_query = queried.errors.first().map(|error| {
                let entry = snapshot.entries[0].with_extension(QUERY);
                let cause = Cause::new(&entry, &workspace.documents.shown(&entry, || (*queried.text).into()), error);
                let message = "names are not followed in this file, because its query has errors";
                let mut shown = blame(workspace, buffer, &first_line, "broken-query", message, cause);
                shown.severity = DiagnosticSeverity::WARNING;
                shown
            });
            return Verdict::Also(broken_query.into_iter().collect());
        }
        Found::QueryOf(snapshot) => match snapshot.with_query(buffer.text.as_str()) {
            Some(queried) => queried.errors.iter().map(shown).collect(),
            None => broken_grammar(snapshot).into_iter().collect(),
        },
        Found::Unreadable(why) => vec![shown(&Diagnostic::error("unreadable-file", why, first_line))],
        Found::Nothing => {
            let help = match buffer.entry.extension() {
                Some(extension) => format!("put `{}.peg` in its folder or in one above", extension.display()),
                None => "give it an extension: `x.calc` uses the nearest `calc.peg`".to_owned(),
            };
            let notice = Diagnostic::warning("no-grammar", "there is no grammar for this file", 0..0).with_help(help);
            let mut shown = shown(&notice);
            shown.severity = DiagnosticSeverity::INFORMATION;
            vec![shown]
        }
    })
}

/// An error in another file.
struct Cause {
    /// As in `calc.peg:3`.
    place: String,
    link: Link,
}

impl Cause {
    fn new(path: &Path, (uri, text): &(Uri, Arc<Text>), error: &Diagnostic) -> Self {
        let link = Link::new(uri, text, &error.span, &error.message);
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

fn blame(
    workspace: &Workspace,
    buffer: &Document,
    span: &Span,
    code: &'static str,
    message: &str,
    cause: Cause,
) -> Shown {
    let diagnostic =
        Diagnostic::error(code, format!("{message}: {}: {}", cause.place, cause.link.message), span.clone());
    let mut shown = Shown::new(&diagnostic, buffer, &workspace.documents);
    shown.related_information.push(cause.link);
    shown
}
