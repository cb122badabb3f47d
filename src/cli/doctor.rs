//! `landrace doctor`

use super::console;
use crate::Result;

/// List the graphics adapters, check each against the CPU, and time them, for a bug report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace doctor > report.txt")]
pub(super) struct Doctor {}

impl Doctor {
    pub(super) fn run(self) -> Result<()> {
        // Line by line, so that a driver that hangs or crashes is named by the last of them.
        crate::doctor::examine(console::result)
    }
}
