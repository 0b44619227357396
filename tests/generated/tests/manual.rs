//! The Rust examples of docs/generate.md, which use the modules of that page's grammars.

use felys_generated_tests::manual::*;

include!(concat!(env!("OUT_DIR"), "/manual.rs"));
