//! `felys lsp`: a language server for grammars, and for the languages that they describe.

mod diagnostics;
mod language;
mod notation;
mod protocol;
mod requests;
mod server;
mod workspace;

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError, TryRecvError};
use std::time::Duration;
use std::{io, thread};

use server::Server;

use crate::output::{Failure, Outcome, Terminal};

/// How often an idle server looks for grammars that changed on disk. Not every editor can tell it.
const POLL: Duration = Duration::from_millis(500);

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
    pub fn run(&self, _terminal: &Terminal) -> Outcome {
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            let mut input = io::stdin().lock();
            std::iter::from_fn(|| protocol::receive(&mut input)).try_for_each(|message| sender.send(message).ok())
        });
        let mut server = Server::default();
        loop {
            // Edits that have piled up are checked once, after the last.
            let next = match inbox.try_recv() {
                Ok(message) => Ok(message),
                Err(TryRecvError::Empty | TryRecvError::Disconnected) => {
                    server.catch_up();
                    flush(&mut server)?;
                    inbox.recv_timeout(POLL)
                }
            };
            let flow = match next {
                Ok(message) => server.handle(message),
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => ControlFlow::Break(()),
            };
            flush(&mut server)?;
            if flow.is_break() {
                return Ok(server.status());
            }
        }
    }
}

fn flush(server: &mut Server) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    server.outbox.drain(..).try_for_each(|message| protocol::send(&mut output, message)).map_err(Failure::Output)
}
