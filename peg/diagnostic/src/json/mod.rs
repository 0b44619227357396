//! JSON values, and diagnostics as such.

pub mod objects;
#[cfg(feature = "serde")]
mod serialize;
mod write;

use alloc::borrow::Cow;
use alloc::vec::Vec;

pub use write::{write_list, write_members, write_string};

/// A value, which [`Display`](core::fmt::Display) writes on one line.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Value<'a> {
    Flag(bool),
    Number(usize),
    Pair([usize; 2]),
    Text(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Object(Vec<Member<'a>>),
}

/// A name in an object, with its value.
pub type Member<'a> = (&'static str, Value<'a>);

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}
