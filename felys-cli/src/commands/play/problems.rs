//! Diagnostics as the page lists them, with every label that the command shows.

use std::ops::Range;

use felys_grammar::{Diagnostic, Report};
use felys_peg::Lines;
use serde::Serialize;

use super::units::{Span, Units};

#[derive(Serialize)]
pub struct Problem {
    severity: String,
    code: &'static str,
    message: String,
    label: Option<String>,
    help: Option<String>,
    #[serde(flatten)]
    site: Site,
    /// The other places that have a part in it.
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Note {
    message: String,
    #[serde(flatten)]
    site: Site,
}

#[derive(Serialize)]
struct Site {
    /// The line and column, after the file's name if that is imported.
    place: String,
    /// `None` in an imported file.
    span: Option<Span>,
}

/// The problems of a text that is on the page.
pub fn of_text(text: &str, units: &Units, diagnostics: &[Diagnostic]) -> Vec<Problem> {
    let lines = Lines::new(text);
    let site = |_: Option<&str>, span: &Range<usize>| on_page(&lines, units, span);
    diagnostics.iter().map(|diagnostic| problem(diagnostic, site)).collect()
}

/// The problems of the grammar that is on the page, and then those of its imports.
pub fn of_grammar(report: &Report, units: &Units) -> Vec<Problem> {
    let files: Vec<_> = report.files().iter().map(|file| (file.name(), Lines::new(&file.text))).collect();
    let mut problems = Vec::new();
    for (own, file) in report.files().iter().enumerate() {
        let site = |other: Option<&str>, span: &Range<usize>| {
            let index = files.iter().position(|(name, _)| Some(&**name) == other).unwrap_or(own);
            match &files[index] {
                (_, lines) if index == 0 => on_page(lines, units, span),
                (name, lines) => Site { place: format!("{name}:{}", lines.locate(span.start)), span: None },
            }
        };
        problems.extend(file.diagnostics.iter().map(|diagnostic| problem(diagnostic, site)));
    }
    problems
}

fn on_page(lines: &Lines<'_>, units: &Units, span: &Range<usize>) -> Site {
    Site { place: lines.locate(span.start).to_string(), span: Some(units.span(span)) }
}

/// `site` finds a span of the diagnostic's own file, or of the file with the given name.
fn problem(diagnostic: &Diagnostic, site: impl Fn(Option<&str>, &Range<usize>) -> Site) -> Problem {
    let near = diagnostic.notes.iter().map(|note| (&note.message, site(None, &note.span)));
    let far = diagnostic.file_notes.iter().map(|note| (&note.message, site(Some(&note.file), &note.span)));
    Problem {
        severity: diagnostic.severity.to_string(),
        code: diagnostic.code,
        message: diagnostic.message.clone(),
        label: diagnostic.label.clone(),
        help: diagnostic.help.clone(),
        site: site(None, &diagnostic.span),
        notes: near.chain(far).map(|(message, site)| Note { message: message.clone(), site }).collect(),
    }
}
