//! `felys completions`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct Completions {}

impl Completions {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys completions` is not built yet"))
    }
}
