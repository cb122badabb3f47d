//! `landrace ecotope`

use std::path::PathBuf;

use super::{arguments, console};
use crate::Result;
use crate::world::Ecotope;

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
    /// What to call it
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    name: String,
    /// The lowest and highest ground in metres; the sea is at 0
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    elevation: [f64; 2],
    /// The side of the square that the thumbnail shows [default: 3000]
    #[arg(long, value_name = "METRES")]
    frame: Option<f64>,
}

impl Keep {
    pub(super) fn run(self) -> Result<()> {
        let mut ecotope = Ecotope::new(self.name, arguments::programme(&self.programme)?);
        ecotope.elevation_m = self.elevation.map(|height| height as f32);
        ecotope.frame_m = self.frame.unwrap_or(ecotope.frame_m);
        ecotope.save(&self.output)?;
        console::wrote(&self.output)
    }
}
