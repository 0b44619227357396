//! The tests of the command, as one program: it is linked once, and all its tests share the cores.

mod authoring;
mod automaton;
mod check;
mod convert;
mod docs;
mod export;
mod files;
mod fix;
mod fmt;
mod generate;
mod limits;
mod lsp;
mod parse;
mod play;
mod query;
mod release;
mod sample;
mod support;
mod tutorial;
mod watch;

#[test]
fn every_file_of_tests_is_a_module() {
    felys_tests::files::assert_all_are_modules(concat!(env!("CARGO_MANIFEST_DIR"), "/tests"), include_str!("lib.rs"));
}
