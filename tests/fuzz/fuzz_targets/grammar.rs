//! Reads, checks and loads any bytes as a grammar, and checks it again after each of its fixes.

#![no_main]

use felys_fuzz::fixed_texts;
use felys_grammar::{Color, Grammar, Report, Source, decode};

/// A fuzzed grammar gets no file to import, but for itself under the name `self.peg`.
fn source(text: &str) -> Source {
    let own = text.to_owned();
    Source::new(text).with_reader(move |path| match path.ends_with("self.peg") {
        true => Ok(own.clone()),
        false => Err(std::io::ErrorKind::NotFound.into()),
    })
}

fn check(text: &str) -> Report {
    let report = source(text).check();
    for file in report.files() {
        for diagnostic in &file.diagnostics {
            for span in diagnostic.notes.iter().map(|note| &note.span).chain([&diagnostic.span]) {
                assert!(file.text.get(span.clone()).is_some(), "{diagnostic:?} points outside the text");
            }
        }
    }
    assert!(!report.render(Color::Never).contains('\x1b'), "an escape reaches the terminal");
    report
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes.to_vec()) else { return };
    let report = check(&text);
    assert_eq!(Grammar::from_source(&source(&text)).is_err(), report.has_errors());
    if let Some(file) = report.files().first() {
        fixed_texts(&file.text, &file.diagnostics).iter().for_each(|fixed| _ = check(fixed));
    }
});
