//! `landrace ecotope`

use std::path::PathBuf;

use super::arguments::{self, Given};
use super::console;
use crate::Result;
use crate::world::{Ecotope, HOME_VIEW};

/// Keep a programme as a reusable ecotope
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace ecotope bred.toml#4 -o crags.toml --name Crags --elevation 200,900 --frame 2500"
)]
pub(super) struct Keep {
    /// Programme text, a programme or ecotope file, or POPULATION.toml#K
    programme: String,
    /// The ecotope file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// What to call it [default: by its kind of land]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    name: Option<String>,
    /// The lowest and highest ground in metres; the sea is at 0 [default: the thumbnail's]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    elevation: Option<[f64; 2]>,
    /// The side of the square that the thumbnail shows [default: the thumbnail's]
    #[arg(long, value_name = "METRES")]
    frame: Option<f64>,
    /// Keep this square of the programme: its north-west corner and its width, in frames
    #[arg(long, value_name = "X,Y,W", allow_hyphen_values = true, value_parser = arguments::square)]
    window: Option<[f64; 3]>,
    /// Keep the land of this seed
    #[arg(long, value_name = "S")]
    seed: Option<u32>,
    /// Its colours and cover: a photograph, or a look's name, such as savanna or "red sand"
    #[arg(long, value_name = "PICTURE|NAME")]
    look: Option<String>,
    /// How deeply the shapes of its thumbnail are worn
    #[arg(long, value_name = "0..1")]
    age: Option<f32>,
    /// How deeply it is worn below what its thumbnail shows; at 0, and at age 0, the bred shape is untouched
    #[arg(long, value_name = "0..1")]
    detail: Option<f32>,
    /// From clay that rounds and rills to rock that keeps its cliffs
    #[arg(long, value_name = "0..1")]
    hardness: Option<f32>,
    /// How much stays behind as scree, fans and valley floors
    #[arg(long, value_name = "0..1")]
    sediment: Option<f32>,
    /// The width over which it gives way to its neighbours [default: by its relief]
    #[arg(long, value_name = "METRES")]
    border: Option<f32>,
}

impl Keep {
    pub(super) fn run(self) -> Result<()> {
        let given = Given::read(&self.programme)?;
        let mut ecotope = Ecotope::of_thumbnail(given.programme());
        if let Given::Ecotope(old) = given {
            ecotope = Ecotope { seed: old.seed, ..ecotope.viewing(old.view) };
        }
        ecotope = ecotope.viewing(self.window.unwrap_or(HOME_VIEW));
        if let Some(argument) = &self.look {
            ecotope.set_look(arguments::look(argument, ecotope.look())?);
        }
        ecotope.name = self.name.unwrap_or(ecotope.name);
        ecotope.seed = ecotope.seed.wrapping_add(self.seed.unwrap_or(0));
        ecotope.elevation_m =
            self.elevation.map_or(ecotope.elevation_m, |both| both.map(|height| height as f32));
        ecotope.frame_m = self.frame.unwrap_or(ecotope.frame_m);
        ecotope.erosion = self.age.unwrap_or(ecotope.erosion);
        ecotope.detail = self.detail.unwrap_or(ecotope.detail);
        ecotope.hardness = self.hardness.unwrap_or(ecotope.hardness);
        ecotope.sediment = self.sediment.unwrap_or(ecotope.sediment);
        ecotope.border_m = self.border;
        ecotope.save(&self.output)?;
        console::wrote(&self.output)
    }
}
