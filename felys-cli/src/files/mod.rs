//! Finds and reads inputs and grammars.

mod create;
mod encoding;
mod grammars;
mod inputs;
mod read;
mod write;

pub use create::{create, is_plain, shell_word};
pub use encoding::{Encoding, encoding};
pub use grammars::{GrammarName, Grammars};
pub use inputs::{Input, inputs};
pub use read::{display, read, read_unicode};
pub use write::rewrite;
