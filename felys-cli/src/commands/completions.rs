//! `felys completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::output::{Outcome, Status, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys completions bash > ~/.local/share/bash-completion/completions/felys
  felys completions zsh > ~/.zfunc/_felys
  felys completions fish > ~/.config/fish/completions/felys.fish")]
pub struct Completions {
    /// The shell that the script is for
    shell: Shell,
}

impl Completions {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        // `generate` panics if it cannot write, as on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Arguments::command(), "felys", &mut script);
        terminal.print(&String::from_utf8_lossy(&script))?;
        Ok(Status::Success)
    }
}
