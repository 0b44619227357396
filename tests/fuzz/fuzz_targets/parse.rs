//! Parses any text with any grammar.

#![no_main]

use felys_fuzz::{examine, load_named, with_language};

libfuzzer_sys::fuzz_target!(init: load_named(), |input: &str| {
    with_language(input, |grammar, _, text| examine(grammar, text));
});
