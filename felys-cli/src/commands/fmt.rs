//! `felys fmt`.

use crate::output::{Outcome, Status, Terminal};

#[derive(clap::Args)]
pub struct Fmt {}

impl Fmt {
    pub fn run(&self, _: &Terminal) -> Outcome {
        Ok(Status::Success)
    }
}
