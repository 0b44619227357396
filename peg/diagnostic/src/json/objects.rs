//! The members of a diagnostic's object, in order.

use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Member, Value};
use crate::{Diagnostic, FileNote, Fix, Lines, Location, Note};

/// The object of each diagnostic about a text. With a `file`, each names it.
pub fn diagnostics<'a>(diagnostics: &'a [Diagnostic], text: &str, file: Option<&str>) -> Vec<Value<'a>> {
    let lines = (!diagnostics.is_empty()).then(|| Lines::new(text));
    let object = |it| {
        let mut members = diagnostic(it, lines.as_ref());
        members.extend(file.map(|name| ("file", Value::Text(name.to_string().into()))));
        Value::Object(members)
    };
    diagnostics.iter().map(object).collect()
}

/// Without the lines of its text, a diagnostic has no `line` and `column`.
pub(super) fn diagnostic<'a>(diagnostic: &'a Diagnostic, lines: Option<&Lines<'_>>) -> Vec<Member<'a>> {
    let mut members = vec![
        ("severity", Value::Text(diagnostic.severity.to_string().into())),
        ("code", text(diagnostic.code)),
        ("message", text(&diagnostic.message)),
    ];
    members.extend(place(&diagnostic.span, lines));
    members.extend(diagnostic.label.as_deref().map(|label| ("label", text(label))));
    members.extend(list("expected", diagnostic.expected.iter().map(|item| text(item)).collect()));
    members.extend(diagnostic.help.as_deref().map(|help| ("help", text(help))));
    members.extend(list("labels", diagnostic.notes.iter().map(|note| label(note, lines)).collect()));
    members.extend(list("related", diagnostic.file_notes.iter().map(related).collect()));
    members.extend(diagnostic.fix.as_ref().map(|it| ("fix", fix(it))));
    members
}

fn label<'a>(note: &'a Note, lines: Option<&Lines<'_>>) -> Value<'a> {
    let mut members = place(&note.span, lines);
    members.push(("message", text(&note.message)));
    Value::Object(members)
}

fn related(note: &FileNote) -> Value<'_> {
    let mut members = vec![("file", text(&note.file)), span(&note.span)];
    members.extend(location(note.location()));
    members.push(("message", text(&note.message)));
    Value::Object(members)
}

fn fix(fix: &Fix) -> Value<'_> {
    let edits = fix.edits.iter().map(|edit| Value::Object(vec![span(&edit.span), ("text", text(&edit.text))]));
    Value::Object(vec![
        ("message", text(&fix.message)),
        ("edits", Value::List(edits.collect())),
        ("safe", Value::Flag(fix.safe)),
    ])
}

/// `span`, `line` and `column`.
fn place<'a>(range: &Range<usize>, lines: Option<&Lines<'_>>) -> Vec<Member<'a>> {
    let mut members = vec![span(range)];
    if let Some(lines) = lines {
        members.extend(location(lines.locate(range.start)));
    }
    members
}

pub(super) fn location<'a>(Location { line, column }: Location) -> [Member<'a>; 2] {
    [("line", Value::Number(line)), ("column", Value::Number(column))]
}

/// The member `span`.
pub fn span<'a>(range: &Range<usize>) -> Member<'a> {
    ("span", Value::Pair([range.start, range.end]))
}

fn text(text: &str) -> Value<'_> {
    text.into()
}

/// A member that is left out when it is empty.
fn list<'a>(name: &'static str, items: Vec<Value<'a>>) -> Option<Member<'a>> {
    (!items.is_empty()).then_some((name, Value::List(items)))
}
