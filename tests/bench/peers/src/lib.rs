//! The other side of each race. A crate of its own, so that a change to felys does not rebuild it.

pub mod json;
#[cfg(feature = "large")]
pub mod large;
pub mod template;
