//! A raster as a target for programmes to be matched against.

use std::path::Path;

use super::{all_void, post_grid, sea, terraces, voids};
use crate::formats::{HeightMap, ReadOptions, read};
use crate::grid::Raster;
use crate::world::{Point, Stamp, StampHeights};
use crate::{Progress, Result};

/// A raster's heights for programmes to be matched against, with its voids filled and its cells square on the ground.
pub fn read_target(path: &Path) -> Result<Raster> {
    Ok(read_target_with(path, &ReadOptions::default())?.cells)
}

/// As [`read_target`], told what the file does not say, and with notes of what was assumed.
pub fn read_target_with(path: &Path, options: &ReadOptions) -> Result<HeightMap> {
    let mut source = read::open(path, options, &Progress::new())?;
    let mut cells = source.take_cells().map_err(|error| error.within(path.display()))?;
    let terrace = source.top_level.and_then(|top| terraces::step_of(top, &cells));
    if source.top_level.is_none() {
        voids::mark_undeclared(&mut cells, source.reading.height_unit);
        sea::flood_margin(&mut cells, None, &mut Vec::new());
    }
    voids::fill(&mut cells).ok_or_else(|| all_void().within(path.display()))?;
    if let Some(step) = terrace {
        cells = terraces::smoothed(&cells, step, None);
    }
    let size = cells.size();
    let true_cell_m = |placement| {
        let placement = post_grid::with_guessed_degrees(placement, size, &mut Vec::new());
        let on_grid = [placement.across, placement.down].map(|step| libm::hypot(step[0], step[1]));
        post_grid::ground_cell_m(&placement, size.map(|side| side as f64 / 2.0)).unwrap_or(on_grid)
    };
    let in_metres = source.top_level.is_none() || source.export.is_some();
    let cell_m = source.export.map(|export| export.spacing_m).or(source.placement.map(true_cell_m));
    let mut target = HeightMap::from(match cell_m {
        Some(cell_m) => squared(&cells, cell_m),
        None => cells,
    });
    target.cell_m = cell_m.filter(|_| in_metres).map(|[across_m, down_m]| across_m.max(down_m));
    target.notes = source.notes;
    Ok(target)
}

/// The middle square of a height map as a stamp at `centre`: at its true size and heights if the file gives them.
pub fn read_stamp(path: &Path, options: &ReadOptions, centre: Point) -> Result<Stamp> {
    const UNKNOWN_WIDTH_M: f64 = 2000.0;
    const UNKNOWN_ELEVATION_M: [f32; 2] = [0.0, 300.0];
    let HeightMap { cells, cell_m, .. } = read_target_with(path, options)?;
    let heights = StampHeights::new(&cells).map_err(|error| error.within(path.display()))?;
    let side = cells.width().min(cells.height());
    let square = cells.crop(cells.size().map(|length| (length - side) / 2), [side; 2]);
    let (width_m, elevation_m) = cell_m.map_or((UNKNOWN_WIDTH_M, UNKNOWN_ELEVATION_M), |cell_m| {
        (cell_m * (side - 1) as f64, square.range())
    });
    Ok(Stamp::of_heights(heights, centre, width_m, elevation_m))
}

/// The finer axis is thinned. Rounding keeps nearly square cells as they are.
fn squared(cells: &Raster, [width_m, length_m]: [f64; 2]) -> Raster {
    let steps = [length_m / width_m, width_m / length_m]
        .map(|step| (step.max(1.0) * 100.0).round() / 100.0);
    let thinned = [0, 1].map(|axis| ((cells.size()[axis] - 1) as f64 / steps[axis]) as usize + 1);
    Raster::from_fn(thinned, |column, row| {
        cells.bilinear(column as f64 * steps[0], row as f64 * steps[1])
    })
}
