//! `landrace vary`

use std::path::PathBuf;

use super::{arguments, console};
use crate::breed::Breeder;
use crate::formats::write_png;
use crate::layers::{Planner, Quality};
use crate::vary::{Site, USUAL_STRENGTH, picture, variations};
use crate::view::thumbnail;
use crate::world::World;
use crate::{Error, Progress, Result};

/// Breed in place: write 12 variations of a region, a stamp or a whole world
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace vary island.toml --at 4500,4300 -o first --sheet first.png
  landrace vary first/07.toml --at 4500,4300 -o second --sheet second.png")]
pub(super) struct Vary {
    /// The world file; or a programme, an ecotope file or POPULATION.toml#K, for the world of that one thumbnail
    world: PathBuf,
    /// Vary the connected patch of paint that holds this place [default: the whole world]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    at: Option<[f64; 2]>,
    /// Vary the stamp with this id
    #[arg(long, value_name = "ID", conflicts_with = "at")]
    stamp: Option<u32>,
    /// The folder for the worlds 01.toml to 12.toml
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Other variations of the same land
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How far they stray
    #[arg(long, value_name = "0..1", default_value_t = USUAL_STRENGTH, value_parser = arguments::share)]
    strength: f32,
    /// Also write their maps as one picture
    #[arg(long, value_name = "PNG", value_parser = arguments::png_path)]
    sheet: Option<PathBuf>,
}

impl Vary {
    pub(super) fn run(self) -> Result<()> {
        let world = arguments::world(&self.world)?;
        let site = self.at.map(Site::Region).or(self.stamp.map(Site::Stamp)).unwrap_or(Site::World);
        let worlds = variations(&world, site, &mut Breeder::default(), self.strength, self.seed)?;
        std::fs::create_dir_all(&self.output).map_err(Error::writing(&self.output))?;
        for (number, variation) in (1..).zip(&worlds) {
            let path = self.output.join(format!("{number:02}.toml"));
            variation.save(&path)?;
            console::wrote(&path)?;
        }
        let Some(path) = &self.sheet else { return Ok(()) };
        write_png(path, &console::watch(|progress| sheet(&world, site, &worlds, progress))?)?;
        console::wrote(path)
    }
}

fn sheet(
    world: &World,
    site: Site,
    worlds: &[World],
    progress: &Progress,
) -> Result<crate::grid::Raster<[u8; 4]>> {
    const SAMPLES: usize = 321;
    let (mut planner, window) = (Planner::default(), site.window(world, SAMPLES));
    let part = |step: usize| {
        progress.part(
            step as f32 / (worlds.len() + 1) as f32,
            (step + 1) as f32 / (worlds.len() + 1) as f32,
        )
    };
    planner.plan(world, Quality::Final, &part(0))?;
    let pictures = (1..).zip(worlds).map(|(step, variation)| {
        picture(variation, &planner, &window, Quality::Final, &part(step))
    });
    Ok(thumbnail::laid_out(&pictures.collect::<Result<Vec<_>>>()?, 4, SAMPLES))
}
