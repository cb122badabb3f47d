//! `landrace render`

use std::ops::Range;
use std::path::PathBuf;

use super::arguments::{self, DeviceArgument, Given};
use super::console;
use crate::eval::{Evaluator, Land};
use crate::formats::{HeightFile, MAX_PICTURE_SIDE, MAX_SIDE, write_png};
use crate::grid::seams::Seams;
use crate::grid::{Raster, Window};
use crate::layers::Quality;
use crate::view::thumbnail;
use crate::world::limits::SIDE_M;
use crate::{Error, Progress, Result};

/// Write a programme's height map
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace render \"plus(fftGen(3), gauss(0.75))\" -o hill.png --size 2049 --shaded look.png"
)]
pub(super) struct Render {
    /// Programme text, a programme or ecotope file, or POPULATION.toml#K
    programme: String,
    /// The height map: .png (16-bit), .tif, .asc, .exr, .r16 or .r32
    #[arg(short, long, value_name = "OUT", required_unless_present = "shaded")]
    output: Option<PathBuf>,
    /// Samples along a side
    #[arg(long, value_name = "N", default_value = "1025", value_parser = arguments::side::<MAX_SIDE>)]
    size: usize,
    /// Other land of the same character
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The north-west corner and the width, in frames; a thumbnail shows 0,0,1
    #[arg(long, value_name = "X,Y,W", default_value = "0,0,1", allow_hyphen_values = true, value_parser = arguments::square)]
    window: [f64; 3],
    /// Write the programme's bare values, not heights from 0 to 1
    #[arg(long)]
    raw: bool,
    /// Make opposite edges join, so that the map tiles
    #[arg(long)]
    wrap: bool,
    /// Also write the thumbnail as the gallery finally shows it, with its erosion, water and woods
    #[arg(long, value_name = "PNG", value_parser = arguments::png_path)]
    shaded: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceArgument,
}

impl Render {
    pub(super) fn run(self) -> Result<()> {
        let given = Given::read(&self.programme)?;
        let [x, y, width] = self.window;
        let (mut window, mut seed) = (Window::square(x, y, width, self.size), self.seed);
        if let Given::Ecotope(ecotope) = &given {
            (window, seed) = (ecotope.in_frames(&window), ecotope.seed_in(seed));
        }
        if self.shaded.is_some() && self.size > MAX_PICTURE_SIDE {
            return Err(Error::invalid(format!(
                "a shaded picture has at most {MAX_PICTURE_SIDE} pixels a side. Lower --size"
            )));
        }
        if let Some(path) = &self.output {
            let file = HeightFile::new(path, window.size())?;
            let evaluator = Evaluator::for_export(self.device.chosen);
            let land = Land::new(given.programme(), seed).on(&evaluator);
            let wrapped = self.wrap.then(|| land.wrapped(&window, self.raw));
            let rows = |rows: Range<usize>| {
                let band = window.crop([0, rows.start as i64], [self.size, rows.len()]);
                match &wrapped {
                    Some(wrapped) => wrapped(&band),
                    None if self.raw => land.raw(&band),
                    None => land.heights(&band),
                }
            };
            let stretched = self.raw && file.has_levels();
            let levels = console::watch(|progress| {
                progress.begin("Evaluating")?;
                let levels = if stretched { self.range(rows, progress)? } else { [0.0, 1.0] };
                file.write(levels, rows, progress).map(|()| levels)
            })?;
            console::notice(&evaluator);
            if stretched {
                console::note(format_args!(
                    "Levels 0 and 65535 stand for {} and {}.",
                    levels[0], levels[1]
                ));
            }
            console::wrote(path)?;
        }
        if let Some(path) = &self.shaded {
            let ecotope = given.into_ecotope().viewing(self.window);
            // No world holds a window that is too wide, too narrow or too far off.
            let picture = match ecotope.validate().is_ok() && ecotope.frame_m <= *SIDE_M.end() {
                true => console::watch(|progress| {
                    thumbnail::finished_as(
                        &ecotope,
                        self.seed,
                        self.size,
                        self.wrap,
                        Quality::Final,
                        progress,
                    )
                })?,
                false if self.wrap => Seams::of(&window)
                    .picture(&window, |copy| thumbnail::picture(&ecotope.as_parent(), seed, copy)),
                false => thumbnail::picture(&ecotope.as_parent(), seed, &window),
            };
            write_png(path, &picture)?;
            console::wrote(path)?;
        }
        Ok(())
    }

    /// The lowest and highest value, found without holding them all.
    fn range(
        &self,
        rows: impl Fn(Range<usize>) -> Raster,
        progress: &Progress,
    ) -> Result<[f32; 2]> {
        const BAND_ROWS: usize = 128;
        let mut range = [f32::INFINITY, f32::NEG_INFINITY];
        for first in (0..self.size).step_by(BAND_ROWS) {
            progress.check()?;
            let [low, high] = rows(first..self.size.min(first + BAND_ROWS)).range();
            range = [range[0].min(low), range[1].max(high)];
        }
        Ok(range)
    }
}
