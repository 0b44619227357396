//! A calculator whose arithmetic is all in the actions of `calc.peg`. It reads an expression or `name = …` a line.

use std::collections::HashMap;
use std::io;
use std::process::ExitCode;

use felys_peg::{Color, Diagnostic};

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

fn main() -> io::Result<ExitCode> {
    let (mut variables, mut status) = (HashMap::new(), ExitCode::SUCCESS);
    for line in io::stdin().lines() {
        let line = line?;
        if line.trim().is_empty() {
            continue;
        }
        match calc::evaluate(&line, &mut variables) {
            Ok(value) => println!("{value}"),
            Err(errors) => {
                eprint!("{}", Diagnostic::render_all(&errors, "input", &line, Color::Never));
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
