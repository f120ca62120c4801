//! `playtable completions`.

use std::process::ExitCode;

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use playtable::driver::{complain, print};

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = "Example:\n  playtable completions bash > ~/.local/share/bash-completion/completions/playtable")]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn carry_out(self) -> ExitCode {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "playtable", &mut script);
        print(&String::from_utf8_lossy(&script)).map_or_else(|error| complain(&[error]), |()| ExitCode::SUCCESS)
    }
}
