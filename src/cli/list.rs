//! `landrace list`

use std::path::PathBuf;

use super::console;
use crate::Result;
use crate::breed::Population;

/// Print a population's current programmes, one a line
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace list bred.toml")]
pub(super) struct List {
    /// The population file
    population: PathBuf,
}

impl List {
    pub(super) fn run(self) -> Result<()> {
        Population::load(self.population)?.programmes().iter().try_for_each(console::result)
    }
}
