//! The `felys` command.

mod commands;
mod files;
mod output;
mod trace;
mod watch;

use std::process::ExitCode;

use clap::Parser;
use commands::Command;
use output::{ColorChoice, Terminal};

/// Parse files with a grammar that needs no compiling.
#[derive(Parser)]
#[command(
    name = "felys",
    version,
    after_help = "\
Examples:
  felys new calc                    Start a language of your own
  felys parse program.fy            Print the tree of a file in a bundled language
  felys parse sum.calc              Parse with the nearest calc.peg
  felys lex -g calc.peg sum.txt     Print the tokens
  felys check calc.peg              Find the mistakes in a grammar
  felys test calc.peg --watch       Run its cases at each save

Exit status: 0 on success, 1 if what was examined has errors, 2 if the command could not do its job."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// When to use colour
    #[arg(long, global = true, value_enum, default_value_t, value_name = "WHEN")]
    color: ColorChoice,
}

fn main() -> ExitCode {
    let Arguments { command, color } = Arguments::try_parse().unwrap_or_else(|help_or_error| {
        ColorChoice::among(std::env::args_os()).apply();
        help_or_error.exit()
    });
    let terminal = Terminal::new(color);
    ExitCode::from(terminal.conclude(command.run(&terminal)) as u8)
}
