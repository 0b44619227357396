//! Writes a grammar as Rust.

mod engine;
