//! A calculator whose arithmetic is all in the actions of `calc.peg`. It reads an expression or `name = …` a line, and
//! goes on to the next line while that is unfinished.

use std::collections::HashMap;
use std::io;
use std::process::ExitCode;

use felys_peg::{Color, Diagnostic};

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

fn main() -> io::Result<ExitCode> {
    let (mut variables, mut status) = (HashMap::new(), ExitCode::SUCCESS);
    while let Some(entry) = read_entry()? {
        match calc::evaluate(&entry, &mut variables) {
            Ok(value) => println!("{value}"),
            Err(errors) => {
                eprint!("{}", Diagnostic::render_all(&errors, "input", &entry, Color::Never));
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

/// Reads lines until they are complete or wrong. `None` at the end of the input.
fn read_entry() -> io::Result<Option<String>> {
    let mut entry = String::new();
    while io::stdin().read_line(&mut entry)? > 0 && calc::parse(&entry).is_unfinished() {}
    Ok(Some(entry).filter(|entry| !entry.trim().is_empty()))
}
