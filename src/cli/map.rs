//! `landrace map`

use std::path::PathBuf;

use super::world::WorldArguments;
use super::{arguments, console};
use crate::Result;
use crate::formats::{MAX_PICTURE_SIDE, write_png};
use crate::grid::Window;
use crate::view::map::{MapStyle, Mask, render};

/// Draw the shaded map of a world, or of any part of it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace map twin-towns.toml -o town.png --area 2700,1800,1400 --contours"
)]
pub(super) struct Map {
    #[command(flatten)]
    world: WorldArguments,
    /// The picture to write
    #[arg(short, long, value_name = "PNG", value_parser = arguments::png_path)]
    output: PathBuf,
    /// Pixels along the longer side
    #[arg(long, value_name = "N", default_value = "1025", value_parser = arguments::side::<MAX_PICTURE_SIDE>)]
    size: usize,
    /// A square's north-west corner and width, in metres [default: the whole world]
    #[arg(long, value_name = "X,Y,W", allow_hyphen_values = true, value_parser = arguments::square)]
    area: Option<[f64; 3]>,
    /// Draw contour lines
    #[arg(long)]
    contours: bool,
    /// Layers to leave out, with commas between them
    #[arg(long, value_name = "LAYERS", value_enum, value_delimiter = ',', ignore_case = true)]
    hide: Vec<Layer>,
    /// Draw one of an export's masks in place of the land, such as slope, flow or weight_rock
    #[arg(long, value_name = "NAME")]
    mask: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Layer {
    Relief,
    Water,
    Vegetation,
    Roads,
    Towns,
}

impl Map {
    pub(super) fn run(self) -> Result<()> {
        let world = self.world.load()?;
        let window = match self.area {
            Some([x, y, width]) => Window::square(x, y, width, self.size),
            None => Window::spanning(world.size_m, self.size),
        };
        let mut style = MapStyle { contours: self.contours, ..MapStyle::default() };
        for layer in self.hide {
            *match layer {
                Layer::Relief => &mut style.relief,
                Layer::Water => &mut style.water,
                Layer::Vegetation => &mut style.vegetation,
                Layer::Roads => &mut style.roads,
                Layer::Towns => &mut style.towns,
            } = false;
        }
        let picture = self.world.with_landscape(&world, |landscape, progress| {
            style.mask = self.mask.as_ref().map(|name| Mask::named(name, landscape)).transpose()?;
            progress.begin("Drawing the map")?;
            let picture = render(landscape, &window, &style);
            progress.check().map(|()| picture)
        })?;
        write_png(&self.output, &picture)?;
        console::wrote(&self.output)
    }
}
