//! `landrace shot`

use std::path::PathBuf;

use super::world::WorldArguments;
use super::{arguments, console};
use crate::formats::write_png;
use crate::view::scene::{ShotOptions, shot};
use crate::{Error, Result};

/// Take a 3D picture of a world, with no window
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  landrace shot twin-towns.toml -o street.png --eye 3400,2700,30 --look 3400,2500"
)]
pub(super) struct Shot {
    #[command(flatten)]
    world: WorldArguments,
    /// The picture to write
    #[arg(short, long, value_name = "PNG", value_parser = arguments::png_path)]
    output: PathBuf,
    /// Metres east, south, and above the ground [default: a view of the whole world]
    #[arg(long, value_name = "X,Y,ABOVE", allow_hyphen_values = true, value_parser = arguments::numbers::<3>)]
    eye: Option<[f64; 3]>,
    /// The place in the middle of the picture
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    look: Option<[f64; 2]>,
    /// Stand on the ground at a place with a wide view; K from 1 chooses among them
    #[arg(long, value_name = "K", num_args = 0..=1, default_missing_value = "1", conflicts_with_all = ["eye", "look"])]
    ground: Option<std::num::NonZeroUsize>,
    /// Width and height in pixels; a width alone is given the usual shape [default: 1600x900]
    #[arg(long, value_name = "WxH", value_parser = pixels)]
    size: Option<[usize; 2]>,
    /// Degrees clockwise from north, and above the horizon
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    sun: Option<[f64; 2]>,
    /// Stretches the heights
    #[arg(long, value_name = "TIMES", default_value_t = ShotOptions::default().vertical_scale)]
    vertical_scale: f32,
    /// The field of view, from the top of the picture to the bottom
    #[arg(long, value_name = "DEGREES", default_value_t = ShotOptions::default().field_of_view_degrees)]
    fov: f32,
    /// From 0 to 10, where 1 is a clear day
    #[arg(long, value_name = "AMOUNT", default_value_t = ShotOptions::default().haze)]
    haze: f32,
    /// How many drawings are averaged to smooth the edges
    #[arg(long, value_name = "N", default_value_t = ShotOptions::default().passes)]
    passes: usize,
}

impl Shot {
    pub(super) fn run(self) -> Result<()> {
        let mut options = ShotOptions {
            eye: self.eye,
            look: self.look,
            vertical_scale: self.vertical_scale,
            field_of_view_degrees: self.fov,
            haze: self.haze,
            passes: self.passes,
            ..ShotOptions::default()
        };
        options.size = self.size.unwrap_or(options.size);
        if let Some(sun) = self.sun {
            [options.sun_azimuth_degrees, options.sun_elevation_degrees] =
                sun.map(|degrees| degrees as f32);
        }
        options.validate()?;
        let world = self.world.load()?;
        let picture = self.world.with_landscape(&world, |landscape, progress| {
            if let Some(rank) = self.ground {
                options = options.on_the_ground(landscape, rank.get() - 1);
                if options.eye.is_none() {
                    return Err(Error::invalid("there is no dry land with a view to stand on. Leave out --ground, or give --eye"));
                }
            }
            shot(landscape, &options, progress)
        })?;
        write_png(&self.output, &picture)?;
        console::wrote(&self.output)
    }
}

fn pixels(text: &str) -> Result<[usize; 2], String> {
    let sides: Option<Vec<usize>> =
        text.split(['x', 'X', ',']).map(|side| side.trim().parse().ok()).collect();
    let [usual_width, usual_height] = ShotOptions::default().size;
    match sides.as_deref() {
        Some(&[width]) => Ok([width, width.saturating_mul(usual_height) / usual_width]),
        Some(&[width, height]) => Ok([width, height]),
        _ => Err("give a width and a height, such as 1920x1080".into()),
    }
}
