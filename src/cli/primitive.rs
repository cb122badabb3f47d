//! `landrace primitive`

use std::path::PathBuf;

use super::arguments::Given;
use super::console;
use crate::Result;
use crate::breed::Primitive;

/// Keep a tree as a named primitive, for `breed --primitive` and for sharing
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace primitive \"warp(towers(7, 0.2), 0.5)\" -o stacks.toml --name \"Sea stacks\""
)]
pub(super) struct Keep {
    /// Programme text, a programme or ecotope file, or POPULATION.toml#K
    programme: String,
    /// The file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What to call it
    #[arg(long, value_name = "TEXT")]
    name: String,
}

impl Keep {
    pub(super) fn run(self) -> Result<()> {
        Primitive::new(&self.name, Given::read(&self.programme)?.programme())?
            .save(&self.output)?;
        console::wrote(&self.output)
    }
}
