//! `landrace match`

use std::path::PathBuf;

use super::arguments::{self, DeviceArgument};
use super::reading::RasterArguments;
use super::{breed, console};
use crate::Result;
use crate::breed::{DEFAULT_MATCH_GENERATIONS, match_character};
use crate::eval::Evaluator;
use crate::formats::read_target_with;

const MAX_GENERATIONS: u64 = 10_000;

/// Evolve endless land toward the character of a height map; the best comes first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  landrace match canyon.tif -o canyons.toml --sheet canyons.png")]
pub(super) struct Match {
    /// The population file to write
    #[arg(short, long, value_name = "POPULATION")]
    output: PathBuf,
    /// Another search
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How long to search
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MATCH_GENERATIONS)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(0..=MAX_GENERATIONS))]
    generations: usize,
    /// Also write the thumbnails as one picture
    #[arg(long, value_name = "PNG", value_parser = arguments::png_path)]
    sheet: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceArgument,
    #[command(flatten)]
    input: RasterArguments,
}

impl Match {
    pub(super) fn run(self) -> Result<()> {
        let target = read_target_with(&self.input.raster, &self.input.options())?;
        target.notes.iter().for_each(console::note);
        let evaluator = Evaluator::for_export(self.device.chosen);
        let found = console::watch(|progress| {
            match_character(&target.cells, self.seed, self.generations, &evaluator, progress)?
                .scaled_to(&target.cells, target.cell_m)
        })?;
        console::notice(&evaluator);
        if let Some(distance) = found.distances.first() {
            console::note(format_args!(
                "The best is {distance:.2} away in character; patches of one real region lie 0.3 to 1 apart."
            ));
        }
        breed::save(&found.population, &self.output, self.sheet.as_deref())
    }
}
