//! What several targets share.

mod fixes;
mod input;
mod parsing;

pub use fixes::fixed_texts;
pub use input::{load_named, with_language};
pub use parsing::examine;
