//! The arguments of every command that expands a world.

use std::path::PathBuf;

use super::arguments::DeviceChoice;
use super::console;
use crate::Result;
use crate::world::{Season, World};

#[derive(clap::Args)]
pub(super) struct WorldArguments {
    /// The world file
    world: PathBuf,
    /// Other land from the same sketch [default: the world's own]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// spring, summer, autumn or winter [default: the world's own]
    #[arg(long, value_name = "NAME")]
    season: Option<Season>,
    /// Where to evaluate; a world's land is always made on the CPU, so that it is the same everywhere
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    device: DeviceChoice,
}

impl WorldArguments {
    pub(super) fn load(&self) -> Result<World> {
        let mut world = World::load(&self.world)?;
        world.seed = self.seed.unwrap_or(world.seed);
        world.season = self.season.unwrap_or(world.season);
        if self.device == DeviceChoice::Gpu {
            console::note(
                "A world's land is made on the CPU, so that it is the same on every machine.",
            );
        }
        Ok(world)
    }
}
