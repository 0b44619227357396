//! How the protocol spells messages, positions and paths, and what an editor can take.

mod client;
mod frames;
mod text;
mod uri;

pub use client::{Client, Markup};
pub use frames::{Incoming, receive, send};
pub use text::{Span, Text};
pub use uri::Uri;

/// A range of a file. That of `lsp_types` would refuse some of the URIs that editors send.
#[derive(Clone, PartialEq, serde::Serialize)]
pub struct Location {
    pub uri: Uri,
    pub range: lsp_types::Range,
}
