//! Finds likely mistakes in a program of the tutorial's language, whose files run one after the other.
//!
//! Try `cargo run -p linter examples/linter/sizes.calc examples/linter/area.calc`.

mod constants;
mod variables;
mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::{env, fs};

use anyhow::{Context, Result, ensure};
use felys_peg::OwnedTree;

fn main() -> Result<()> {
    let files: Vec<OwnedTree> = env::args().skip(1).map(|path| read(&path)).collect::<Result<_>>()?;
    ensure!(!files.is_empty(), "usage: linter FILE…");

    let mut count = 0;
    for (file, mut findings) in files.iter().zip(variables::check(&files)) {
        findings.extend(constants::check(file));
        findings.sort_by_key(|finding| finding.span.start);
        count += findings.len();
        if !findings.is_empty() {
            println!("{}", file.errors(findings));
        }
    }
    ensure!(count == 0, "{count} found");
    Ok(())
}

/// The tree owns a copy of its text, so it outlives this function.
fn read(path: &str) -> Result<OwnedTree> {
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {path}"))?;
    Ok(calc::parse(&text).named(path).checked()?.into_owned())
}
