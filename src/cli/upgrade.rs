//! `landrace upgrade`

use std::path::PathBuf;

use super::{arguments, console};
use crate::Result;

/// Move a world to the newest edition, which can build other land from the same sketch
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace upgrade island.toml -o new-island.toml")]
pub(super) struct Upgrade {
    /// The world file; or a programme, an ecotope file or POPULATION.toml#K, for the world of that one thumbnail
    world: PathBuf,
    /// The world file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Upgrade {
    pub(super) fn run(self) -> Result<()> {
        let mut world = arguments::world(&self.world)?;
        let (old, was_older) = (world.edition, world.upgrade());
        world.save(&self.output)?;
        console::note(if was_older {
            format!("The world has moved from edition {old} to edition {}.", world.edition)
        } else {
            format!("The world is already on the newest edition, {old}.")
        });
        console::wrote(&self.output)
    }
}
