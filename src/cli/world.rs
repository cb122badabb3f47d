//! The arguments of every command that expands a world.

use std::path::PathBuf;

use super::arguments::{self, DeviceArgument};
use super::console;
use crate::eval::Evaluator;
use crate::layers::{Landscape, Planner, Quality};
use crate::world::{Edition, Season, World};
use crate::{Progress, Result};

#[derive(clap::Args)]
pub(super) struct WorldArguments {
    /// The world file; or a programme, an ecotope file or POPULATION.toml#K, for the world of that one thumbnail
    world: PathBuf,
    /// Other land from the same sketch [default: the world's own]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// spring, summer, autumn or winter [default: the world's own]
    #[arg(long, value_name = "NAME")]
    season: Option<Season>,
    /// Build a programme or an ecotope as an older edition did [default: the newest]
    #[arg(long, value_name = "N", value_parser = arguments::edition)]
    edition: Option<Edition>,
    #[command(flatten)]
    device: DeviceArgument,
}

impl WorldArguments {
    pub(super) fn load(&self) -> Result<World> {
        let mut world = arguments::world_in(&self.world, self.edition)?;
        world.seed = self.seed.unwrap_or(world.seed);
        world.season = self.season.unwrap_or(world.season);
        Ok(world)
    }

    /// Plans the world and then does `work` on it, showing the progress of both.
    pub(super) fn with_landscape<T>(
        &self,
        world: &World,
        work: impl FnOnce(&Landscape, &Progress) -> Result<T>,
    ) -> Result<T> {
        const PLANNING_SHARE: f32 = 0.4;
        let evaluator = Evaluator::for_export(self.device.chosen);
        let outcome = console::watch(|progress| {
            let landscape = Planner::on(&evaluator).plan(
                world,
                Quality::Final,
                &progress.part(0.0, PLANNING_SHARE),
            )?;
            work(&landscape, &progress.part(PLANNING_SHARE, 1.0))
        });
        console::notice(&evaluator);
        outcome
    }
}
