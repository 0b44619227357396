//! Finds and reads inputs and grammars.

mod grammars;
mod inputs;
mod read;
mod write;

pub use grammars::{GrammarName, Grammars};
pub use inputs::{Input, inputs};
pub use read::{Encoding, Unreadable, display, encoding, read};
pub use write::rewrite;
