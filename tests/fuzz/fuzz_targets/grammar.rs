//! Reads, checks and loads any bytes as a grammar.

#![no_main]

use felys_grammar::{Color, Grammar, Source, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    let source = Source::new(text);
    let report = source.check();
    for diagnostic in report.diagnostics() {
        for span in diagnostic.notes.iter().map(|note| &note.span).chain([&diagnostic.span]) {
            assert!(source.text().get(span.clone()).is_some(), "{diagnostic:?} points outside the text");
        }
    }
    assert!(!report.render(Color::Never).contains('\x1b'), "an escape reaches the terminal");
    assert_eq!(Grammar::from_source(&source).is_err(), report.has_errors());
});
