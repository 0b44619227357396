//! What the releases promised to programs: the public API of 0.1, and the modules that each generated.
//!
//! Nothing here is edited to make a change pass. `felys-cli/tests/release.rs` does the same for the command.

mod api;
mod frozen;
mod frozen_0_2;
