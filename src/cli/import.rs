//! `landrace import`

use std::path::PathBuf;

use super::{arguments, console};
use crate::Result;
use crate::formats::{ImportOptions, import, table_text};
use crate::support::atomic;
use crate::world::Ecotope;

/// Make a world on real elevation, or from a picture painted in ecotopes' colours
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace import zion.tif --land-cover nlcd.tif -o zion.toml
  landrace import srtm-tiles/ --area 40000,25000,12000,8000 --aerial photo.tif -o valley.toml
  landrace import painted.png --width 6000 -o island.toml")]
pub(super) struct Import {
    /// GeoTIFF, .hgt, .hgt.zip, DTED, .asc, PNG, EXR, .r16 or .r32; or a folder of adjoining tiles
    raster: PathBuf,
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
}

impl Import {
    pub(super) fn run(self) -> Result<()> {
        let options = ImportOptions {
            area_m: self.area,
            width_m: self.width,
            elevation_m: self.elevation.map(|range| range.map(|height| height as f32)),
            land_cover: self.land_cover,
            classes: self.classes,
            aerial: self.aerial,
            ecotopes: self.ecotope.iter().map(Ecotope::load).collect::<Result<_>>()?,
        };
        let imported = console::watch(|progress| import(&self.raster, &options, progress))?;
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
