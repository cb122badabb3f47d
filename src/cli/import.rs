//! `landrace import`

use std::path::{Path, PathBuf};

use super::reading::{RasterArguments, either, one_of};
use super::{arguments, console};
use crate::Result;
use crate::formats::{ImportOptions, Sea, import, named_ecotope, table_text};
use crate::support::atomic;
use crate::support::colour::colour_of_hex;
use crate::world::Ecotope;

/// Make a world on real elevation, or from a painted picture
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace import zion.tif --land-cover nlcd.tif -o zion.toml
  landrace import srtm-tiles/ --area 40000,25000,12000,8000 --aerial photo.tif -o valley.toml
  landrace import painted.png --width 6000 --colour 7f7f7f=volcanic -o island.toml
  landrace import terrain.raw --first-row south --width 2000 --elevation 0,600 -o level.toml")]
pub(super) struct Import {
    /// The world file to write
    #[arg(short, long, value_name = "WORLD")]
    output: PathBuf,
    /// The part to take, in metres east and south of the data's north-west corner
    #[arg(long, value_name = "X,Y,W,H", value_parser = arguments::numbers::<4>)]
    area: Option<[f64; 4]>,
    /// The raster's width on the ground; any place that it has is then set aside
    #[arg(long, value_name = "METRES")]
    width: Option<f64>,
    /// The metres that its lowest and highest level stand for
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = arguments::numbers::<2>)]
    elevation: Option<[f64; 2]>,
    /// Which of the ground at and below 0 m is sea; the rest stays dry [default: judged]
    #[arg(long, value_name = "WHICH", ignore_case = true, value_parser = one_of::<Sea>())]
    sea: Option<Sea>,
    /// What the voids that reach the edge become [default: sea if the land slopes down to them]
    #[arg(long, value_name = "WHAT", ignore_case = true, value_parser = either("land", "sea"))]
    margin: Option<bool>,
    /// Leave perfectly level ground as land
    #[arg(long)]
    no_lakes: bool,
    /// Leave the terraces of an 8-bit picture
    #[arg(long)]
    keep_terraces: bool,
    /// Average a survey of over 4097 samples into the world, and write no pages beside it
    #[arg(long)]
    embed: bool,
    /// Land-cover classes, such as NLCD, in any projection
    #[arg(long, value_name = "RASTER")]
    land_cover: Option<PathBuf>,
    /// What the classes mean: nlcd, nlcd1992 or a table's file [default: told from the codes]
    #[arg(long, value_name = "TABLE", requires = "land_cover")]
    classes: Option<PathBuf>,
    /// Also write the class table that was used, to edit and pass to --classes
    #[arg(long, value_name = "FILE", requires = "land_cover")]
    save_classes: Option<PathBuf>,
    /// A georeferenced picture to drape over the ground: GeoTIFF, or PNG or JPEG with a world file
    #[arg(long, value_name = "IMAGE")]
    aerial: Option<PathBuf>,
    /// An ecotope file whose colour a painted picture uses; may be repeated
    #[arg(long, value_name = "FILE")]
    ecotope: Vec<PathBuf>,
    /// What a painted picture's colour stands for: a built-in ecotope or a file; may be repeated
    #[arg(long, value_name = "RRGGBB=ECOTOPE", value_parser = colour_and_name)]
    colour: Vec<([u8; 3], String)>,
    #[command(flatten)]
    input: RasterArguments,
}

fn colour_and_name(text: &str) -> Result<([u8; 3], String), String> {
    let parsed = text
        .split_once('=')
        .and_then(|(colour, name)| Some((colour_of_hex(colour)?, name.trim().into())));
    parsed.ok_or_else(|| "give a colour and an ecotope, as in 22b14c=hills".into())
}

impl Import {
    pub(super) fn run(self) -> Result<()> {
        let paint =
            |(colour, name): &([u8; 3], String)| Ok((*colour, named_ecotope(name, Path::new(""))?));
        let options = ImportOptions {
            read: self.input.options(),
            sea: self.sea,
            margin_is_sea: self.margin,
            level_lakes: self.no_lakes.then_some(false),
            smooth_terraces: self.keep_terraces.then_some(false),
            embed: self.embed,
            // The system's temporary folder may be small, or in memory.
            scratch_folder: self.output.parent().map(Path::to_path_buf),
            colours: self.colour.iter().map(paint).collect::<Result<_>>()?,
            area_m: self.area,
            width_m: self.width,
            elevation_m: self.elevation.map(|range| range.map(|height| height as f32)),
            land_cover: self.land_cover,
            classes: self.classes,
            aerial: self.aerial,
            ecotopes: self.ecotope.iter().map(Ecotope::load).collect::<Result<_>>()?,
        };
        let imported = console::watch(|progress| import(&self.input.raster, &options, progress))?;
        let world = imported.world;
        world.save(&self.output)?;
        let [width_m, length_m] = world.size_m;
        console::result(format_args!("{}: {width_m:.0} x {length_m:.0} m", self.output.display()))?;
        imported.notes.iter().try_for_each(console::result)?;
        if let Some((path, cover)) =
            self.save_classes.zip(world.survey.as_ref().and_then(|survey| survey.cover.as_ref()))
        {
            atomic::write(&path, table_text(&cover.classes)?.as_bytes())?;
            console::wrote(&path)?;
        }
        Ok(())
    }
}
