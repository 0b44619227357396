//! `felys generate`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct Generate {}

impl Generate {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys generate` is not built yet"))
    }
}
