//! What a text says for or against a repair. Nothing here runs the parser.

mod balance;
mod counts;
mod nesting;
mod ngrams;
mod spelling;

pub(super) use balance::Balance;
pub(super) use counts::hash_text;
pub(crate) use nesting::Construct;
pub(super) use nesting::Nesting;
pub use ngrams::Enclosure;
pub(super) use ngrams::{NgramModel, Site};
pub(super) use spelling::{COMMENTS, Spelling};
