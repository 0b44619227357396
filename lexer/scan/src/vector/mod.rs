//! The inner loops of the fast path.
//!
//! This is the only unsafe code in felys. The loops are a load and a store for each byte or token, so a
//! bounds check is a large share of them, and vector instructions have no safe way to memory. It rests
//! on three facts: [`LaneTable`] checks that no move leads outside it, no state can be made outside
//! this module or parted from its table, and each implementation of `Chunks` keeps that trait's contract.
//! The vector code is chosen at run time, with portable code to fall back on.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod chunks;
mod collect;
mod run;
mod sift;
mod table;
#[cfg(test)]
mod tests;

pub(super) use collect::States;
pub(super) use run::Recorder;
pub use sift::sift;
pub(super) use table::State;
pub use table::{LaneModes, LaneTable};

/// The number of states that one step of collecting looks at.
pub(super) const CHUNK: usize = 64;
