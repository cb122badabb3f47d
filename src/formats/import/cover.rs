//! A land-cover raster, reprojected onto an import's grid, with its gaps estimated.

use std::path::Path;

use super::post_grid::PostGrid;
use super::warp::{Warp, nearest};
use super::{classes, percent};
use crate::formats::place::Placement;
use crate::formats::read::{self, Picture, is_picture, swatches};
use crate::formats::{PictureKind, ReadOptions};
use crate::grid::Raster;
use crate::layers::cover::{estimate, hold_out};
use crate::world::{Cover, CoverClass, Survey};
use crate::{Error, Progress, Result};

const MAX_SIDE: usize = 2049;

/// A sample of the raster: its code, or in a true-colour map its colour.
#[derive(Clone, Copy, Default)]
enum Mark {
    #[default]
    Absent,
    Code(u8),
    Colour([u8; 3]),
}

pub(super) fn read(
    path: &Path,
    table: Option<&Path>,
    grid: &PostGrid,
    survey: &Survey,
    notes: &mut Vec<String>,
    progress: &Progress,
) -> Result<Cover> {
    let tables = classes::candidates(table)?;
    let marks = marks(path, grid, notes)?;
    let known_count = |known: &Raster<Option<u8>>| known.cells().iter().flatten().count();
    let readings =
        tables.into_iter().map(|(name, classes)| (classified(&marks, &classes), name, classes));
    let best = readings
        .max_by_key(|(known, ..)| known_count(known))
        .filter(|(known, ..)| known_count(known) > 0);
    let (known, name, classes) = best.ok_or_else(|| {
        Error::invalid(format!("{}: none of its cells over this ground has a class in the table. Check the file, or give a table (--classes)", path.display()))
    })?;

    let size_m = grid.size_m();
    let at =
        |axis: usize, index: usize| size_m[axis] * index as f64 / (known.size()[axis] - 1) as f64;
    let heights_m = Raster::par_from_fn(known.size(), |column, row| {
        survey.height_at([at(0, column), at(1, row)], size_m)
    });
    let (spacing_m, total) = (at(0, 1) as f32, known.cells().len());
    progress.begin("Estimating the missing cover")?;
    let codes = estimate(&heights_m, spacing_m, &known, progress)?;
    let missing = total - known_count(&known);
    notes.push(format!("The land cover was read with the class table {name}."));
    notes.extend((missing > 0).then(|| {
        format!(
            "It is missing on {} of the ground, and was estimated there.",
            percent(missing, total)
        )
    }));
    notes.extend(hold_out(&heights_m, spacing_m, &known).map(|scores| {
        let [estimated, commonest] = scores.map(|share| 100.0 * share);
        format!("Trained on the west half, the estimate is right on {estimated:.1}% of the east half; always guessing that half's commonest class is right on {commonest:.1}%.")
    }));
    Ok(Cover { codes, classes })
}

/// The raster's nearest sample at each place, on a grid as fine as it or the elevation.
fn marks(path: &Path, grid: &PostGrid, notes: &mut Vec<String>) -> Result<Raster<Mark>> {
    let mut locate = |placement: Option<Placement>, size: [usize; 2]| {
        let note = |assumption: &str| notes.push(format!("The land cover {assumption}."));
        let warp = Warp::new(grid.size_m(), &grid.in_overlay(placement, size, note));
        let part = warp.part(size).ok_or_else(|| {
            Error::invalid(format!(
                "{} does not cover any of this ground. Check that both files are of one place",
                path.display()
            ))
        })?;
        let posts = grid.posts;
        let finer = (warp.cells_spanned()[0] / posts[0] as f64)
            .max(1.0)
            .min(MAX_SIDE as f64 / posts[0].max(posts[1]) as f64);
        Ok::<_, Error>((warp, part, posts.map(|side| ((side as f64 * finer) as usize).max(2))))
    };
    if let Some(picture) = is_picture(path)
        .then(|| Picture::open(path))
        .transpose()?
        .filter(|picture| picture.true_colour)
    {
        let (warp, part, size) = locate(picture.placement.clone(), picture.size)?;
        let colours = picture.read(part).map_err(|error| error.within(path.display()))?;
        return Ok(warp.fill(size, part, |cell| {
            nearest(&colours, cell).and_then(swatches::opaque).map_or(Mark::Absent, Mark::Colour)
        }));
    }
    let options = ReadOptions { picture: Some(PictureKind::FirstBand), ..ReadOptions::default() };
    let source = read::open(path, &options, &Progress::new())?;
    let (warp, part, size) = locate(source.placement.clone(), source.size)?;
    let codes = source.read(part).map_err(|error| error.within(path.display()))?;
    Ok(warp.fill(size, part, |cell| {
        nearest(&codes, cell)
            .filter(|&code| code == f32::from(code as u8))
            .map_or(Mark::Absent, |code| Mark::Code(code as u8))
    }))
}

fn classified(marks: &Raster<Mark>, classes: &[CoverClass]) -> Raster<Option<u8>> {
    /// Legends have colours that are close together, so little more than rounding is forgiven.
    const COLOUR_TOLERANCE: f32 = 12.0;
    let colours: Vec<[u8; 3]> = classes.iter().map(|class| class.colour).collect();
    marks.map(|&mark| match mark {
        Mark::Absent => None,
        Mark::Code(code) => classes.iter().any(|class| class.code == code).then_some(code),
        Mark::Colour(colour) => swatches::nearest(colour, &colours)
            .filter(|found| found.1 <= COLOUR_TOLERANCE)
            .map(|found| classes[found.0].code),
    })
}
