//! What release 0.1 promised to programs: its public API, and the modules that it generated.
//!
//! Nothing here is edited to make a change pass. `felys-cli/tests/release.rs` does the same for the command.

mod api;
mod frozen;
