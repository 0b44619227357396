//! Shows what a grammar's rules do on a text.

mod log;
mod profile;

pub use log::Log;
pub use profile::Profile;
