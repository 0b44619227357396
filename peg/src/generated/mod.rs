//! What generated modules are written against. It is not for use by hand.
//!
//! A module keeps compiling with every later release, so each version of the interface stays for good, as a thin
//! layer that turns its tables into today's. New modules use [`v2`], which can grow. Those of felys 0.1 name their
//! types directly under this module.

pub mod actions;
mod runtime;
pub mod typed;
mod v1;
pub mod v2;
pub mod views;

pub use alloc::borrow::Cow::Borrowed;

pub use runtime::{Miss, Parser};
pub use v1::{
    Closer, Effect, LaneTable, Language, Layout, Op, Procedure, Program, Rule, Scanner, Shape, Table, Terminal,
};

pub use crate::{Tokens, Tree};
