//! `felys new`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct New {}

impl New {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys new` is not built yet"))
    }
}
