//! `felys lsp`: the server of `felys-server`, for grammars and for the languages that they describe.

mod diagnostics;
mod notation;
mod workspace;

use std::sync::Arc;

use felys_server::Language;
use felys_server::internal::{Answer, Asked, Document, Documents, Host, Look, Verdict, serve};
use workspace::Workspace;

use crate::output::{Failure, Outcome, Status, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
An editor starts this command, and speaks the Language Server Protocol to it. Have it do so for `.peg` files and for
the files of your own language. `x.calc` uses the nearest `calc.peg`, as it does for `felys parse`.")]
pub struct Lsp {
    /// Changes nothing; many editors pass it
    #[arg(long)]
    stdio: bool,
    /// Changes nothing: the server ends with its input
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process_id: Option<String>,
}

impl Lsp {
    /// The protocol asks for the status 1 when the editor leaves without `shutdown`.
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        Ok(if serve(&mut Workspace::default()).map_err(Failure::Output)? { Status::Success } else { Status::Errors })
    }
}

impl Host for Workspace {
    fn language(&mut self, document: &Document) -> Option<Language> {
        self.language_of(document)
    }

    fn refresh(&mut self, documents: &Arc<Documents>, changed: &[Arc<Document>], look: Look) -> bool {
        self.follow(documents, changed, look)
    }

    fn verdict(&mut self, document: &Document) -> Verdict {
        diagnostics::verdict(self, document)
    }

    fn answer(&self, asked: &Asked) -> Option<Answer> {
        notation::answer(self, asked)
    }
}
