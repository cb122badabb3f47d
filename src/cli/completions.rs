//! `landrace completions`

use clap::CommandFactory;

use super::{Cli, console};
use crate::Result;

/// Print a script that completes landrace's commands in your shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace completions bash > ~/.local/share/bash-completion/completions/landrace"
)]
pub(super) struct Completions {
    /// The shell to write for
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "landrace", &mut script);
        console::result(String::from_utf8_lossy(&script))
    }
}
