//! The tables as a generated module carries them: one [`Value`], a tree of static numbers and texts under names.
//!
//! A later release can add names and instructions. It reads what an older module lacks as empty, and raises
//! [`REVISION`] so that a newer module refuses to compile with an older library.

mod format;
mod ops;
mod packed;
mod value;

use alloc::string::String;

use value::Stored;
pub use value::Value;

use crate::Tables;

/// How often the interface of generated modules has grown.
pub const REVISION: u32 = 1;

/// The tables that a module carries.
pub fn read(value: &'static Value) -> Tables {
    Tables::read(value)
}

/// The tables as a constant expression, in which `V` stands for [`Value`].
pub fn write(tables: &Tables) -> String {
    tables.write()
}
