//! Runs a program in the language of `toy.peg`.

mod interpreter;
mod toy {
    include!(concat!(env!("OUT_DIR"), "/toy.rs"));
}

use std::process::ExitCode;
use std::{env, fs};

use felys_peg::Color;
use interpreter::Interpreter;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{}", message.trim_end());
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), String> {
    let path = env::args().nth(1).ok_or("usage: interpreter FILE")?;
    let text = fs::read_to_string(&path).map_err(|error| format!("cannot read {path}: {error}"))?;
    let tree = toy::parse(&text);
    match toy::typed::root(&tree) {
        Some(program) if tree.is_ok() => {
            Interpreter::default().run(program.statements()).map_err(|error| error.render(&path, &text, Color::Never))
        }
        _ => Err(tree.render(&path, Color::Never)),
    }
}
