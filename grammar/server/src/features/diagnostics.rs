//! Diagnostics and their quick fixes, as the protocol spells them.

use std::path::Path;

use lsp_types::{DiagnosticSeverity, Range, TextEdit};
use serde::Serialize;
use serde_json::json;

use super::Asked;
use crate::documents::{Document, Documents};
use crate::protocol::{Answer, Location, Span, Text, Uri, reply};
use crate::{Diagnostic, FileNote, Fix};

/// A diagnostic as the protocol has it.
#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Shown {
    range: Range,
    pub severity: DiagnosticSeverity,
    code: &'static str,
    source: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related_information: Vec<Link>,
    #[serde(skip)]
    fix: Option<Fix>,
}

/// A label.
#[derive(Clone, PartialEq, Serialize)]
pub struct Link {
    pub location: Location,
    pub message: String,
}

impl Link {
    pub fn new(uri: &Uri, text: &Text, span: &Span, message: &str) -> Self {
        Self { location: Location { uri: uri.clone(), range: text.range(span) }, message: message.to_owned() }
    }
}

impl Shown {
    pub fn new(diagnostic: &Diagnostic, document: &Document, documents: &Documents) -> Self {
        let Diagnostic { code, message, span, help, notes, file_notes, fix, .. } = diagnostic;
        let notes = notes.iter().map(|note| Link::new(&document.uri, &document.text, &note.span, &note.message));
        let elsewhere = |note: &FileNote| {
            let (uri, text) = documents.shown(Path::new(&note.file), || note.text.clone());
            Link::new(&uri, &text, &note.span, &note.message)
        };
        Self {
            range: document.text.range(span),
            severity: if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING },
            code,
            source: "felys",
            message: help.as_ref().map_or_else(|| message.clone(), |help| format!("{message}\nhelp: {help}")),
            related_information: notes.chain(file_notes.iter().map(elsewhere)).collect(),
            fix: fix.clone(),
        }
    }
}

/// The quick fixes of the diagnostics on the lines that are asked for.
pub fn fixes<'a>(asked: &Asked, all: impl Iterator<Item = &'a Shown>) -> Answer {
    let (Document { uri, text, .. }, range) = (&*asked.document, asked.param::<Range>("/range")?);
    let only: Option<Vec<String>> = asked.param("/context/only")?;
    let is_wanted = only.is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind.is_empty()));
    let is_near = |near: &Range| near.start.line <= range.end.line && range.start.line <= near.end.line;
    let action = |shown: &Shown| {
        let Fix { message, edits, safe, .. } = shown.fix.as_ref().filter(|_| is_wanted)?;
        let edits = Vec::from_iter(edits.iter().map(|edit| TextEdit::new(text.range(&edit.span), edit.text.clone())));
        let mut letters = message.chars();
        let title: String = letters.next()?.to_uppercase().chain(letters).collect();
        (is_near(&shown.range) || edits.iter().any(|edit| is_near(&edit.range))).then(|| {
            let edit = json!({"changes": {uri.to_string(): edits}});
            json!({"title": title, "kind": "quickfix", "diagnostics": [shown], "isPreferred": safe, "edit": edit})
        })
    };
    reply(Vec::from_iter(all.filter_map(action)))
}
