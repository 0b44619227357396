//! What the releases promised to programs: the public API of each, and the module that each generated.
//!
//! Nothing here is edited to make a change pass. `felys-cli/tests/release.rs` does the same for the command.

mod api;
mod api_0_2;
mod frozen;
mod frozen_0_2;
mod frozen_0_3;
