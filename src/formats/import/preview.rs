//! A quick look at all of some data, before any of it is imported.

use std::path::Path;

use super::elevation::Elevation;
use super::{Decisions, ImportOptions, check_width, is_sketch, painting, surveyed};
use crate::grid::Raster;
use crate::world::{World, limits};
use crate::{Progress, Result};

const PREVIEW_SAMPLES: usize = 513;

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
    let (options, progress) = (ImportOptions::default(), &Progress::new());
    let decisions = &mut Decisions::new(&options);
    let (source, grid) = surveyed::open(path, decisions, progress)?;
    let grid = grid.with_at_most(PREVIEW_SAMPLES);
    let preview = Elevation::read(&source, &grid, decisions, progress)?.heights_at(grid.posts);
    Ok(Outline { size_m: grid.size_m(), preview })
}

/// What an import of all the data would give, at low detail and without cover or aerial image.
pub(crate) struct Preview {
    /// Stretched or shrunk, if the data is not of a size that a world may have.
    pub world: World,
    /// The data's true width and length.
    pub size_m: [f64; 2],
    /// Its lowest and highest cell; zeros for a sketch.
    pub range_m: [f32; 2],
    /// Whether it has coordinates, but in no known system.
    pub is_unplaced: bool,
    pub notes: Vec<String>,
    /// Each setting that has a bearing on this raster, as it was stated or judged. The others are `None`.
    pub assumed: ImportOptions,
}

/// A sketch is shown on the `repainted` world, if there is one.
pub(crate) fn preview(
    path: &Path,
    options: &ImportOptions,
    repainted: Option<&World>,
    progress: &Progress,
) -> Result<Preview> {
    check_width(options)?;
    let is_sketch = is_sketch(path, options);
    let elevation_m = options.elevation_m.filter(|_| !is_sketch);
    let options = &ImportOptions { elevation_m, ..options.clone() };
    let (mut decisions, mut range_m, mut is_unplaced) = (Decisions::new(options), [0.0; 2], false);
    let mut world = if is_sketch {
        match repainted {
            Some(world) => painting::repainted(path, world.clone(), &mut decisions)?,
            None => painting::new_world(path, &mut decisions)?,
        }
    } else {
        let (source, grid) = surveyed::open(path, &mut decisions, progress)?;
        is_unplaced = source.placement.is_some()
            && source.export.is_none()
            && options.width_m.is_none()
            && grid.origin().is_none();
        let grid = grid.with_at_most(PREVIEW_SAMPLES);
        let elevation = Elevation::read(&source, &grid, &mut decisions, progress)?;
        range_m = elevation.range_m;
        let (world, survey) =
            surveyed::bare_world(String::new(), &grid, &elevation, &mut decisions.notes)?;
        surveyed::finished(world, survey, options)?
    };
    let size_m = world.size_m;
    world.size_m =
        size_m.map(|side_m| side_m.clamp(*limits::SIDE_M.start(), *limits::SIDE_M.end()));
    if world.size_m != size_m {
        world.lakes.clear();
    }
    let Decisions { notes, assumed, .. } = decisions;
    Ok(Preview { world, size_m, range_m, is_unplaced, notes, assumed })
}
