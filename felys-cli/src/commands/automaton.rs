//! `felys automaton`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct Automaton {}

impl Automaton {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys automaton` is not built yet"))
    }
}
