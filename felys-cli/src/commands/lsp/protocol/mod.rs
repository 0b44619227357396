//! How the protocol spells messages, positions and paths.

mod frames;
mod text;
pub mod uri;

pub use frames::{Incoming, receive, send};
pub use text::{Span, Text};
