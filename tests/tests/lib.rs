//! The tests of the libraries, as one program: it is linked once, and all its tests share the cores.

mod advice;
mod advice_known;
mod advice_rates;
mod aligned;
mod automata;
mod check;
mod context;
mod diagnostics;
mod format;
mod harm;
mod haskell;
mod imports;
mod javascript;
mod json_suite;
mod lexer_features;
mod library;
mod limits;
mod lua;
mod nesting;
mod notation;
mod packages;
mod python;
mod queries;
mod recovery;
mod recovery_rates;
mod reference;
mod release;
mod renames;
mod sample;
mod scanner;
mod shorthands;
mod toml;
mod traps;
mod tree;
mod unfinished;
mod verdicts;
mod warnings;
mod workspace;

#[test]
fn every_file_of_tests_is_a_module() {
    felys_tests::files::assert_all_are_modules(concat!(env!("CARGO_MANIFEST_DIR"), "/tests"), include_str!("lib.rs"));
}
