//! Converts any text as a grammar of ANTLR.

#![no_main]

use felys_grammar::internal::{ConvertError, convert};
use felys_grammar::{Bundled, Errors, Grammar};

static NOTATION: std::sync::LazyLock<Grammar> = std::sync::LazyLock::new(|| Bundled::named("peg").unwrap().grammar());

fn check_spans(errors: &Errors, text: &str) {
    for diagnostic in errors.diagnostics() {
        assert!(text.get(diagnostic.span.clone()).is_some(), "{diagnostic:?} points outside the text");
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match convert(vec![("G.g4".into(), text.to_owned())], None, |_| Err(std::io::ErrorKind::NotFound.into())) {
        Ok(conversion) => {
            conversion.warnings.iter().for_each(|warnings| check_spans(warnings, text));
            let tree = NOTATION.parser().max_errors(1).parse(&conversion.text);
            assert!(tree.is_ok(), "the result is not in felys's notation:\n{}", conversion.text);
        }
        Err(ConvertError::Unreadable(errors)) => check_spans(&errors, text),
        Err(other) => panic!("{other:?}, with one file and no start rule"),
    }
});
