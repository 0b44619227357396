//! Trees, tokens and diagnostics as JSON. It is written as it is walked, since a tree may be too deep to recurse over.

use std::fmt::{self, Display, Write};
use std::ops::Range;

use felys_grammar::{Diagnostic, Event, Report, Tokens, Tree};
use felys_peg::Lines;
use felys_peg::internal::write_json_string;

/// Text as a JSON string.
pub fn string(text: &str) -> impl Display {
    fmt::from_fn(move |out| write_json_string(out, text))
}

/// `,"key":value` where there is a value.
pub fn optional(key: &str, value: Option<impl Display>) -> impl Display {
    fmt::from_fn(move |out| value.iter().try_for_each(|value| write!(out, ",\"{key}\":{value}")))
}

/// An object up to its span, left open.
fn open(kind: &str, field: Option<&str>, span: Range<usize>) -> impl Display {
    fmt::from_fn(move |out| {
        write!(
            out,
            "{{\"kind\":{}{},\"span\":[{},{}]",
            string(kind),
            optional("field", field.map(string)),
            span.start,
            span.end
        )
    })
}

fn close_token(text: &str, trivia: bool, missing: bool) -> impl Display {
    fmt::from_fn(move |out| {
        write!(
            out,
            ",\"text\":{}{}{}}}",
            string(text),
            optional("trivia", trivia.then_some(true)),
            optional("missing", missing.then_some(true))
        )
    })
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut out = String::from("[");
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(out, "{}{item}", if index > 0 { "," } else { "" });
    }
    out + "]"
}

pub fn tree(tree: &Tree<'_>) -> String {
    let mut out = String::new();
    for event in tree.root().walk() {
        if !matches!(event, Event::Leave(_)) && out.ends_with('}') {
            out.push(',');
        }
        let _ = match event {
            Event::Enter(node) => write!(out, "{},\"children\":[", open(node.kind(), node.field(), node.span())),
            Event::Token(token) => {
                write!(
                    out,
                    "{}{}",
                    open(token.kind(), token.field(), token.span()),
                    close_token(token.text(), token.is_trivia(), token.is_missing())
                )
            }
            Event::Leave(_) => out.write_str("]}"),
        };
    }
    out
}

pub fn tokens(tokens: &Tokens<'_>) -> String {
    list(tokens.iter().map(|token| {
        fmt::from_fn(move |out| {
            write!(
                out,
                "{}{}",
                open(token.kind(), None, token.span()),
                close_token(token.text(), token.is_trivia(), false)
            )
        })
    }))
}

/// An object for each diagnostic. `file` is given for those that are in another file than their line's.
pub fn diagnostics(text: &str, diagnostics: &[Diagnostic], file: Option<&str>) -> Vec<String> {
    let mut lines = None;
    let object = |diagnostic: &Diagnostic| {
        let Diagnostic { severity, code, message, span, expected, help, .. } = diagnostic;
        let location = lines.get_or_insert_with(|| Lines::new(text)).locate(span.start);
        format!(
            "{{\"severity\":\"{severity}\",\"code\":{},\"message\":{},\"span\":[{},{}],\"line\":{},\"column\":{}{}{}{}}}",
            string(code),
            string(message),
            span.start,
            span.end,
            location.line,
            location.column,
            optional("expected", (!expected.is_empty()).then(|| list(expected.iter().map(|item| string(item))))),
            optional("help", help.as_deref().map(string)),
            optional("file", file.map(string)),
        )
    };
    diagnostics.iter().map(object).collect()
}

/// The line for one file, with its result under a key.
pub fn file(name: &str, result: Option<(&str, &str)>, diagnostics: &[String]) -> String {
    let (key, value) = result.unzip();
    format!(
        "{{\"file\":{}{},\"diagnostics\":{}}}\n",
        string(name),
        optional(key.unwrap_or_default(), value),
        list(diagnostics)
    )
}

/// The line for a grammar, with the diagnostics of its imports too.
pub fn report(report: &Report) -> String {
    let files = report.files().iter().enumerate();
    let all = files.flat_map(|(index, file)| {
        diagnostics(&file.text, &file.diagnostics, (index > 0).then(|| file.name()).as_deref())
    });
    file(&report.files()[0].name(), None, &all.collect::<Vec<_>>())
}
