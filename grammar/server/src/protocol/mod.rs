//! How the protocol spells messages, positions and paths, and what an editor can take.

mod client;
mod frames;
mod text;
mod uri;

use std::fmt::Display;

pub use client::{Client, Markup};
pub use frames::{Incoming, Output, receive};
use lsp_server::{ErrorCode, ResponseError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
pub use text::{Span, Text};
pub use uri::Uri;

/// A range of a file. That of `lsp_types` would refuse some of the URIs that editors send.
#[derive(Clone, PartialEq, Serialize)]
pub struct Location {
    pub uri: Uri,
    pub range: lsp_types::Range,
}

/// The result of a request, already as JSON. As a `Value`, the colours of a file would take forty times its size.
pub type Answer<T = String> = Result<T, ResponseError>;

pub fn reply(result: impl Serialize) -> Answer {
    serde_json::to_string(&result).map_err(|error| refusal(ErrorCode::InternalError, error))
}

pub fn refusal(code: ErrorCode, message: impl Display) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

/// The refusal of a request that was sound.
pub fn failed(why: impl Display) -> ResponseError {
    refusal(ErrorCode::RequestFailed, why)
}

pub fn param<T: DeserializeOwned>(params: &Value, pointer: &str) -> Answer<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| refusal(ErrorCode::InvalidParams, format!("bad parameter `{pointer}`: {error}")))
}
