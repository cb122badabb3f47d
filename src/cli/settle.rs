//! `landrace settle`

use std::path::PathBuf;

use super::console;
use super::world::WorldArguments;
use crate::Result;

/// Add towns on the best sites, and link every town by road
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace settle island.toml --towns 4 -o settled.toml")]
pub(super) struct Settle {
    #[command(flatten)]
    world: WorldArguments,
    /// How many to add, if there is room; 0 only links those that are there
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=100))]
    towns: u8,
    /// The world file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Settle {
    pub(super) fn run(self) -> Result<()> {
        let world = self.world.load()?;
        let settled = self.world.with_landscape(&world, |landscape, _| {
            landscape.with_suggested_towns(self.towns.into())
        })?;
        settled.save(&self.output)?;
        let added = &settled.towns[world.towns.len()..];
        for town in added {
            console::result(format!(
                "{} at {:.0},{:.0}, {:.0} m across",
                town.name, town.centre[0], town.centre[1], town.diameter_m
            ))?;
        }
        if added.len() < self.towns.into() {
            console::note(format!(
                "There is good ground for only {} of {} towns.",
                added.len(),
                self.towns
            ));
        }
        console::wrote(&self.output)
    }
}
