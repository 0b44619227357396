//! Finds and reads inputs and grammars.

mod create;
mod encoding;
mod grammars;
mod inputs;
mod read;
mod write;

pub use create::{create, is_plain, shell_word};
pub use encoding::{Encoding, encoding, reencode};
pub use grammars::{GrammarName, Grammars};
pub use inputs::{Input, inputs, own_inputs};
pub use read::{display, read, read_input, read_unicode, text_of};
pub use write::{rewrite, write};
