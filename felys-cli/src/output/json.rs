//! The lines of JSON that the commands print. What they hold comes from [`Json`].

use std::fmt::{self, Display, Write};

use felys_diagnostic::json::write_string;
use felys_grammar::{Json, Report};

/// Text as a JSON string.
pub fn string(text: &str) -> impl Display {
    fmt::from_fn(move |out| write_string(out, text))
}

/// `,"key":value` where there is a value.
pub fn optional(key: &str, value: Option<impl Display>) -> impl Display {
    fmt::from_fn(move |out| value.iter().try_for_each(|value| write!(out, ",\"{key}\":{value}")))
}

pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut out = String::from("[");
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(out, "{}{item}", if index > 0 { "," } else { "" });
    }
    out + "]"
}

/// The line for one file, with its result under a key.
pub fn file(name: &str, result: Option<(&str, &str)>, diagnostics: &Json<'_>) -> String {
    let (key, value) = result.unzip();
    [&file_head(name, key), value.unwrap_or_default(), &file_tail(diagnostics)].concat()
}

/// That line up to the result.
pub fn file_head(name: &str, key: Option<&str>) -> String {
    format!("{{\"file\":{}{}", string(name), key.map(|key| format!(",\"{key}\":")).unwrap_or_default())
}

/// That line after the result.
pub fn file_tail(diagnostics: &Json<'_>) -> String {
    format!(",\"diagnostics\":{diagnostics}}}\n")
}

/// The line for a grammar, with the diagnostics of its imports too.
pub fn report(report: &Report) -> String {
    file(&report.files()[0].name(), None, &report.json())
}
