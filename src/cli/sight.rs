//! `landrace sight`

use std::path::PathBuf;

use super::world::WorldArguments;
use super::{arguments, console};
use crate::formats::{Frame, HeightFile, MAX_PICTURE_SIDE};
use crate::view::sight::{SightOptions, sight};
use crate::{Progress, Result};

/// Write 1 where an observer can see the ground, and 0 elsewhere
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace sight twin-towns.toml --from 3400,2500,12 -o seen.tif"
)]
pub(super) struct Sight {
    #[command(flatten)]
    world: WorldArguments,
    /// The observer: metres east, south, and above the ground
    #[arg(long, value_name = "X,Y,ABOVE", allow_hyphen_values = true, value_parser = arguments::numbers::<3>)]
    from: [f64; 3],
    /// The raster: .tif, .asc, .exr or .r32; or .png or .r16, where 1 is white
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Samples along the longer side
    #[arg(long, value_name = "N", default_value = "1025", value_parser = arguments::side::<MAX_PICTURE_SIDE>)]
    size: usize,
    /// Ignore plants and buildings
    #[arg(long)]
    bare: bool,
    /// Take the surface of water for ground, and not its bed
    #[arg(long)]
    on_water: bool,
}

impl Sight {
    pub(super) fn run(self) -> Result<()> {
        let options = SightOptions {
            from: self.from,
            size: self.size,
            bare: self.bare,
            on_water: self.on_water,
        };
        HeightFile::new(&self.output, [1, 1])?;
        let world = self.world.load()?;
        options.validate(world.size_m)?;
        let seen = self
            .world
            .with_landscape(&world, |landscape, progress| sight(landscape, &options, progress))?;
        let mut file = HeightFile::new(&self.output, seen.visible.size())?;
        file.layout.placement = Some(Frame::of(&world)?.placement(&seen.window));
        let width = seen.visible.width();
        let rows = |rows: std::ops::Range<usize>| {
            seen.visible.crop([0, rows.start], [width, rows.len()]).map(|&cell| f32::from(cell))
        };
        file.write([0.0, 1.0], rows, &Progress::new())?;
        console::note(format_args!(
            "{:.1}% of the ground is in sight.",
            100.0 * seen.visible_share()
        ));
        console::wrote(&self.output)
    }
}
