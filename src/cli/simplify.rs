//! `landrace simplify`

use super::arguments::Given;
use super::console;
use crate::Result;
use crate::breed::simplify;

/// Print a programme without the branches that do nothing to its land
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace simplify bred.toml#4")]
pub(super) struct Simplify {
    /// Programme text, a programme or ecotope file, or POPULATION.toml#K
    programme: String,
}

impl Simplify {
    pub(super) fn run(self) -> Result<()> {
        console::result(simplify(Given::read(&self.programme)?.programme()))
    }
}
