//! Standard output and standard error, and their colours.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstream::AutoStream;
use anstream::stream::{AsLockedWrite, RawStream};
use clap::ValueEnum;
use felys_grammar::Color;
use felys_peg::printable;

use super::{Failure, Outcome, Status};

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum ColorChoice {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

impl ColorChoice {
    /// What `--color` says in a command line that clap has refused, or has answered with help.
    pub fn among(arguments: impl Iterator<Item = std::ffi::OsString>) -> Self {
        let arguments = arguments.take_while(|argument| argument != "--");
        let words: Vec<String> = arguments.map(|argument| argument.to_string_lossy().into_owned()).collect();
        let words: Vec<&str> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
        let given = words.windows(2).rfind(|pair| pair[0] == "--color");
        given.and_then(|pair| Self::from_str(pair[1], false).ok()).unwrap_or_default()
    }

    /// Makes this the choice of every stream, clap's included.
    pub fn apply(self) {
        let choice = match self {
            Self::Auto => anstream::ColorChoice::Auto,
            Self::Always => anstream::ColorChoice::Always,
            Self::Never => anstream::ColorChoice::Never,
        };
        choice.write_global();
    }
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
        choice.apply();
        Self { out_color: color_of(&io::stdout()), err_color: color_of(&io::stderr()) }
    }

    /// Writes results.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        write(io::stdout(), self.out_color, text).map_err(Failure::Output)
    }

    /// Writes a result that is not UTF-8.
    pub fn print_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()).map_err(Failure::Output)
    }

    /// Writes diagnostics. If that fails, there is nowhere left to say so.
    pub fn report(&self, text: &str) {
        let _ = write(io::stderr(), self.err_color, text);
    }

    pub fn describe(&self, failure: &Failure) -> String {
        let help = match failure {
            Failure::Grammar(report) => return report.render(self.err_color),
            Failure::Query(errors) => return errors.render(self.err_color),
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

fn color_of(stream: &impl RawStream) -> Color {
    if AutoStream::choice(stream) == anstream::ColorChoice::Never { Color::Never } else { Color::Always }
}

/// Coloured text goes through `anstream`, which sets up a Windows console. Plain text goes out byte for byte.
fn write(mut stream: impl RawStream + AsLockedWrite, color: Color, text: &str) -> io::Result<()> {
    let send = |out: &mut dyn Write| out.write_all(text.as_bytes()).and_then(|()| out.flush());
    if color == Color::Always { send(&mut AutoStream::always(stream)) } else { send(&mut stream) }
}
