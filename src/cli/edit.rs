//! `landrace edit`

use std::path::{Path, PathBuf};

use super::arguments::{self, Given};
use super::console;
use crate::formats::{ReadOptions, is_raster, read_stamp};
use crate::layers::Landscape;
use crate::world::{Lock, Point, Stamp, World};
use crate::{Error, Result};

/// Change a world as the map's tools would: stamp it, move a region's land, lock an area, or resize it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace edit island.toml -o new.toml stamp bred.toml#4 --at 2500,5000 --width 1500 --turn 90
  landrace edit island.toml -o new.toml region --at 4500,4300 --slide 300,0 --roll 2
  landrace edit island.toml -o new.toml crop --area 1000,1000,4000,3000")]
pub(super) struct Edit {
    /// The world file; or a programme, an ecotope file or POPULATION.toml#K, for the world of that one thumbnail
    world: PathBuf,
    /// The world file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(subcommand)]
    change: Change,
}

#[derive(clap::Subcommand)]
enum Change {
    Stamp(Stamping),
    /// Slide, turn, mirror or re-roll the land under one patch of paint
    Region {
        /// A place in it, about which it turns
        #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
        at: Point,
        /// Metres east and south
        #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
        slide: Option<[f64; 2]>,
        /// Clockwise from how it was bred
        #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
        turn: Option<f32>,
        /// Make its east and west change places
        #[arg(long)]
        mirror: bool,
        /// Other land of the same programme; 0 is the ecotope's own
        #[arg(long, value_name = "N")]
        roll: Option<u32>,
    },
    /// Remove a natural lake or stream, or make it a drawn one
    Water {
        /// A place in the lake, or within 50 m of the stream
        #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
        at: Point,
        /// Keep it, as a lake or a river of your own
        #[arg(long)]
        adopt: bool,
    },
    /// Lock an area, so that nothing in it changes again
    Lock {
        /// Its north-west corner, width and length, in metres
        #[arg(long, value_name = "X,Y,W,L", allow_hyphen_values = true, value_parser = arguments::numbers::<4>)]
        area: [f64; 4],
    },
    /// Crop or extend the world
    Crop {
        /// The new world's north-west corner, width and length, in metres; it may reach outside the old one
        #[arg(long, value_name = "X,Y,W,L", allow_hyphen_values = true, value_parser = arguments::numbers::<4>)]
        area: [f64; 4],
    },
    /// Stretch the sketch to another size; landforms keep theirs
    Stretch {
        /// The new width and length, in metres
        #[arg(long, value_name = "W,L", value_parser = arguments::numbers::<2>)]
        to: [f64; 2],
    },
}

/// Put down a thumbnail's shape, or a height map's
#[derive(clap::Args)]
struct Stamping {
    /// Programme text, a programme or ecotope file, POPULATION.toml#K, or a height map
    shape: String,
    /// Its middle
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    at: Point,
    /// The side of its frame; its heights grow with it [default: its own]
    #[arg(long, value_name = "METRES")]
    width: Option<f64>,
    /// Its lowest and highest ground [default: its own relief, standing on the ground]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    elevation: Option<[f64; 2]>,
    /// Clockwise
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, default_value_t = 0.0)]
    turn: f32,
    /// Make its east and west change places
    #[arg(long)]
    mirror: bool,
    /// Add it to the ground, and not in the ground's place
    #[arg(long)]
    add: bool,
    /// The width of its soft edge, as a share of its own [default: 0.22]
    #[arg(long, value_name = "0..1", value_parser = arguments::share)]
    edge: Option<f32>,
}

impl Edit {
    pub(super) fn run(self) -> Result<()> {
        const REACH_M: f64 = 50.0;
        let mut world = arguments::world(&self.world)?;
        match self.change {
            Change::Stamp(stamping) => {
                let stamp = stamping.stamp(&world)?;
                console::note(format_args!("Added {}.", world.add(stamp)?));
            }
            Change::Region { at, slide, turn, mirror, roll } => {
                world.edit_region(at, |region| {
                    region.roll = roll.unwrap_or(region.roll);
                    turn.into_iter().for_each(|degrees| region.turn_about(at, degrees));
                    if mirror {
                        region.mirror_about(at);
                    }
                    region.slide(slide.unwrap_or_default());
                })?
            }
            Change::Water { at, adopt } => {
                let water = plan(&world)?.natural_water_near(at, REACH_M).ok_or_else(|| {
                    Error::invalid(format!(
                        "there is no natural lake or stream at {},{}. Find one with `landrace map`",
                        at[0], at[1]
                    ))
                })?;
                if adopt {
                    water.adopt_in(&mut world).map(drop)?
                } else {
                    water.remove_from(&mut world)?
                }
            }
            Change::Lock { area: [west, north, width, length] } => {
                let (east, south) = (west + width, north + length);
                world.add(Lock::new(vec![
                    [west, north],
                    [east, north],
                    [east, south],
                    [west, south],
                ]))?;
            }
            Change::Crop { area: [west, north, width, length] } => {
                world.reframe([west, north], [width, length])?
            }
            Change::Stretch { to } => world.resize(to)?,
        }
        world.save(&self.output)?;
        console::wrote(&self.output)
    }
}

impl Stamping {
    fn stamp(self, world: &World) -> Result<Stamp> {
        let path = Path::new(&self.shape);
        let mut stamp = match path.is_file() && is_raster(path) {
            true => read_stamp(path, &ReadOptions::default(), self.at)?,
            false => Stamp::of(&Given::read(&self.shape)?.into_ecotope(), self.at),
        };
        (stamp.turn_degrees, stamp.mirrored, stamp.adds) = (self.turn, self.mirror, self.add);
        stamp.edge = self.edge.unwrap_or(stamp.edge);
        if let Some(width_m) = self.width {
            stamp.scale_to(width_m);
            // One that is out of bounds is then refused.
            stamp.width_m = width_m;
        }
        world.clone().add(stamp.clone())?;
        match self.elevation {
            Some(both) => stamp.elevation_m = both.map(|height_m| height_m as f32),
            None if self.add => stamp.raise(-stamp.elevation_m[0]),
            None => plan(world)?.seat(&mut stamp),
        }
        Ok(stamp)
    }
}

fn plan(world: &World) -> Result<Landscape> {
    console::watch(|progress| Landscape::plan(world, progress))
}
