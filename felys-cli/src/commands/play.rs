//! `felys play`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct Play {}

impl Play {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys play` is not built yet"))
    }
}
