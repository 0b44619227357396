//! Standard output and standard error, and their colours.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};

use felys_grammar::Color;
use felys_peg::printable;

use super::{Failure, Outcome, Status};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum ColorChoice {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

/// The ANSI code of each thing that has a colour.
#[derive(Clone, Copy)]
pub enum Style {
    Strong = 1,
    Faint = 2,
    Error = 31,
    Text = 32,
    Kind = 36,
    Field = 33,
}

impl Style {
    pub fn paint(self, color: Color, text: impl Display) -> impl Display {
        fmt::from_fn(move |out| {
            if color == Color::Always { write!(out, "\x1b[{}m{text}\x1b[0m", self as u8) } else { text.fmt(out) }
        })
    }
}

pub struct Terminal {
    pub out_color: Color,
    pub err_color: Color,
}

impl Terminal {
    pub fn new(choice: ColorChoice) -> Self {
        let allowed = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let color = |is_terminal: bool| match choice {
            ColorChoice::Always => Color::Always,
            ColorChoice::Auto if is_terminal && allowed => Color::Always,
            _ => Color::Never,
        };
        Self { out_color: color(io::stdout().is_terminal()), err_color: color(io::stderr().is_terminal()) }
    }

    /// Writes results.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::Output)
    }

    /// Writes diagnostics. If that fails, there is nowhere left to say so.
    pub fn report(&self, text: &str) {
        let _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn describe(&self, failure: &Failure) -> String {
        let help = match failure {
            Failure::Grammar(report) => return report.render(self.err_color),
            Failure::Unreadable(file) if !file.before.is_empty() => {
                return file.diagnostic.render(&file.name, &file.before, self.err_color);
            }
            Failure::Unreadable(file) => file.diagnostic.help.as_deref(),
            Failure::Message { help, .. } => help.as_deref(),
            Failure::Output(_) => None,
        };
        let help = help.map(|help| format!("  help: {}\n", printable(help))).unwrap_or_default();
        format!("{}: {}\n{help}", Style::Error.paint(self.err_color, "error"), printable(&failure.to_string()))
    }

    /// Reports a failure of one part of the work. Only a failure to write ends the whole.
    pub fn carry_on(&self, outcome: Outcome) -> Outcome {
        if let Err(Failure::Output(_)) = outcome { outcome } else { Ok(self.conclude(outcome)) }
    }

    /// Reports a failure, and gives the exit status. A closed pipe is no failure.
    pub fn conclude(&self, outcome: Outcome) -> Status {
        match outcome {
            Ok(status) => status,
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
            Err(failure) => {
                self.report(&self.describe(&failure));
                Status::Trouble
            }
        }
    }
}
