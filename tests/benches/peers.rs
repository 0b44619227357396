//! Runs the benchmark, which is a crate of its own so that its heavy peers stay out of every other build.

use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let (flags, sections): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|argument| argument.starts_with('-') && argument != "--update");
    // `cargo test --benches` runs this too, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["run", "--release", "--manifest-path", concat!(env!("CARGO_MANIFEST_DIR"), "/bench/Cargo.toml"), "--"])
        .args(sections);
    if cargo.status().is_ok_and(|status| status.success()) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
