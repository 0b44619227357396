//! `felys test`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct Test {}

impl Test {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys test` is not built yet"))
    }
}
