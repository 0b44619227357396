//! `felys lsp`.

use crate::output::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
pub struct Lsp {}

impl Lsp {
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Err(Failure::new("`felys lsp` is not built yet"))
    }
}
