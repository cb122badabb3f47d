//! Worlds from real data: elevation, land cover, aerial images, and painted pictures.

mod aerial;
mod classes;
mod cover;
mod elevation;
mod lakes;
mod mosaic;
mod painting;
mod site;
mod sketch;
mod voids;
mod warp;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use classes::table_text;
pub use painting::{import_painting, is_painting};

use self::mosaic::Mosaic;
use self::site::Site;
use super::HeightMap;
use crate::grid::Raster;
use crate::world::{Ecotope, Survey, World, limits};
use crate::{Error, Progress, Result};

/// The width given to a raster that does not say how large it is.
const USUAL_WIDTH_M: f64 = 8000.0;

/// The settings of [`import`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The part to take: east, south, width and length, in metres from the north-west corner of [`outline`].
    pub area_m: Option<[f64; 4]>,
    /// The raster's width on the ground, if it does not say or says wrongly.
    pub width_m: Option<f64>,
    /// The heights of the lowest and highest level, for a raster that is not in metres.
    pub elevation_m: Option<[f32; 2]>,
    /// A raster of land-cover classes, in any projection.
    pub land_cover: Option<PathBuf>,
    /// A class table's file, or `nlcd` or `nlcd1992`. By default the codes tell which of those two it is.
    pub classes: Option<PathBuf>,
    /// A picture to drape over the ground.
    pub aerial: Option<PathBuf>,
    /// Ecotopes whose colours a painted picture may use, beside the built-in ones.
    pub ecotopes: Vec<Ecotope>,
}

/// A world that was made from a raster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The world, with the data embedded in it.
    pub world: World,
    /// What was assumed, filled in or estimated.
    pub notes: Vec<String>,
}

/// An overview of some elevation data, from which to choose an area.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// Its width and length on the ground.
    pub size_m: [f64; 2],
    /// Its heights from corner to corner, a few hundred a side.
    pub preview: Raster,
}

/// Looks over an elevation file, or a folder of adjoining tiles.
pub fn outline(path: &Path) -> Result<Outline> {
    const PREVIEW_SAMPLES: usize = 513;
    let (options, mut notes) = (ImportOptions::default(), Vec::new());
    let mosaic = Mosaic::open(path, &Progress::new())?;
    let site = Site::of(&mosaic, &options, &mut notes)?.with_at_most(PREVIEW_SAMPLES);
    let preview = elevation::heights(&mosaic, &site, &options, &mut notes, &Progress::new())?;
    Ok(Outline { size_m: site.size_m(), preview })
}

/// Makes a world from an elevation file, a folder of adjoining tiles, or a picture painted in ecotopes' colours.
pub fn import(path: &Path, options: &ImportOptions, progress: &Progress) -> Result<Imported> {
    if let Some(width_m) = options.width_m {
        limits::within("width", width_m, limits::SIDE_M)?;
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name: String = name
        .split('.')
        .next()
        .unwrap_or_default()
        .chars()
        .filter(|c| !c.is_control())
        .take(limits::MAX_NAME_CHARS)
        .collect();
    progress.begin("Reading the elevation")?;
    if is_painting(path) {
        return painting::new_world(path, name, options);
    }
    let mut notes = Vec::new();
    let mosaic = Mosaic::open(path, &progress.part(0.0, 0.1))?;
    let site =
        Site::of(&mosaic, options, &mut notes)?.cropped(options.area_m)?.for_world(&mut notes)?;
    let mut survey = Survey::new(&elevation::heights(
        &mosaic,
        &site,
        options,
        &mut notes,
        &progress.part(0.1, 0.5),
    )?)?;
    survey.epsg = site.epsg;
    if let Some(file) = &options.land_cover {
        progress.begin("Reading the land cover")?;
        survey.cover = Some(cover::read(
            file,
            options.classes.as_deref(),
            &site,
            &survey,
            &mut notes,
            progress,
        )?);
    }
    progress.report(0.8)?;
    if let Some(file) = &options.aerial {
        progress.begin("Draping the aerial image")?;
        survey.aerial = Some(aerial::read(file, &site, &mut notes)?);
    }
    let mut world = World::new(name, site.size_m(), Ecotope::built_ins()[0].clone());
    world.origin = site.origin();
    let table_folder = options.classes.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    sketch::paint_survey(&mut world, &survey, table_folder)?;
    if let Some(cover) = &survey.cover {
        let count = lakes::draw(&mut world, &survey, cover)?;
        notes.extend(
            (count > 0)
                .then(|| format!("Lakes were drawn round {count} of its patches of open water.")),
        );
    }
    world.survey = Some(Arc::new(survey));
    world.validate()?;
    progress.report(1.0)?;
    Ok(Imported { world, notes })
}

/// A raster's heights for programmes to be matched against, with its voids filled and its cells square on the ground.
pub fn read_target(path: &Path) -> Result<Raster> {
    let HeightMap { mut cells, placement, .. } = super::read_heights(path)?;
    voids::mark_undeclared(&mut cells);
    voids::fill(&mut cells).ok_or_else(|| all_void().within(path.display()))?;
    let size = cells.size();
    let true_cell_m = |placement| {
        let placement = site::with_guessed_degrees(placement, size, &mut Vec::new());
        site::ground_cell_m(&placement, size.map(|side| side as f64 / 2.0))
    };
    let Some([width_m, length_m]) = placement.and_then(true_cell_m) else { return Ok(cells) };
    // The finer axis is thinned. Rounding keeps nearly square cells as they are.
    let steps = [length_m / width_m, width_m / length_m]
        .map(|step| (step.max(1.0) * 100.0).round() / 100.0);
    let thinned = [0, 1].map(|axis| ((size[axis] - 1) as f64 / steps[axis]) as usize + 1);
    Ok(Raster::from_fn(thinned, |column, row| {
        cells.bilinear(column as f64 * steps[0], row as f64 * steps[1])
    }))
}

fn all_void() -> Error {
    Error::invalid("every cell is a void. Choose another file or another area")
}

/// A share as a percentage for a note.
fn percent(part: usize, whole: usize) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole as f64)
}
