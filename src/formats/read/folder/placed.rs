//! Tiles that have coordinates.

use std::path::PathBuf;

use crate::formats::place::{Crs, Placement};
use crate::formats::read::mosaic::{self, Tile};
use crate::formats::read::{MAX_SIDE, Picture, ReadOptions, Source, file, is_picture};
use crate::formats::{HeightUnit, extension};
use crate::{Error, Progress, Result};

struct Placed<'a> {
    path: &'a PathBuf,
    size: [usize; 2],
    placement: Placement,
    unit: Option<HeightUnit>,
}

/// The mosaic on the grid of the finest tile; `None` if no file has a place.
pub(super) fn join(
    paths: &[PathBuf],
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Option<Source>> {
    let (mut placed, mut passed_over) = (Vec::new(), 0);
    for (index, path) in paths.iter().enumerate() {
        progress.report(index as f32 / paths.len() as f32)?;
        // Downloads come with previews and legends, which are pictures or have no place.
        let is_preview = || match extension(path).as_str() {
            "tif" | "tiff" => Picture::open(path).is_ok_and(|picture| picture.true_colour),
            _ => is_picture(path) && Picture::open(path).is_ok(),
        };
        match file::open(path, options) {
            Ok(Source { size, placement: Some(placement), reading, .. }) => {
                placed.push(Placed { path, size, placement, unit: reading.height_unit });
            }
            Err(error) if !is_preview() => return Err(error),
            _ => passed_over += 1,
        }
    }
    let cell_area = |tile: &Placed| (tile.placement.across[0] * tile.placement.down[1]).abs();
    // Finer tiles come later, and so lie on top.
    placed.sort_by(|a, b| cell_area(b).total_cmp(&cell_area(a)));
    let Some(finest) = placed.last() else { return Ok(None) };
    let mut tiles =
        placed.iter().map(|tile| on_grid(tile, finest, options)).collect::<Result<Vec<_>>>()?;
    // From the centre of the first cell to that of the last, as a coarser tile's margin is not data.
    let inset = |tile: &Tile, axis: usize| (tile.covers[1][axis] / tile.own[1][axis] - 1.0) / 2.0;
    let low = [0, 1].map(|axis| {
        tiles
            .iter()
            .map(|tile| tile.covers[0][axis] + inset(tile, axis))
            .fold(f64::MAX, f64::min)
            .round()
    });
    let size = [0, 1].map(|axis| {
        let ends = tiles
            .iter()
            .map(|tile| tile.covers[0][axis] + tile.covers[1][axis] - inset(tile, axis));
        (ends.fold(f64::MIN, f64::max).round() - low[axis]) as usize
    });
    if !size.iter().all(|side| (1..=4 * MAX_SIDE).contains(side)) {
        return Err(Error::invalid(
            "the tiles lie too far apart to be one mosaic. Keep adjoining tiles in the folder",
        ));
    }
    tiles
        .iter_mut()
        .for_each(|tile| tile.covers[0] = [0, 1].map(|axis| tile.covers[0][axis] - low[axis]));
    let mut source = mosaic::joined(size, tiles, file::open(finest.path, options)?);
    source.placement = Some(finest.placement.starting_at(low));
    source.notes.extend((passed_over > 0).then(|| {
        format!("{passed_over} files that are pictures, or have no place, were passed over.")
    }));
    Ok(Some(source))
}

fn on_grid(tile: &Placed, finest: &Placed, options: &ReadOptions) -> Result<Tile> {
    const ROUNDING: f64 = 1e-6;
    let [first, across, down] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]
        .map(|cell| finest.placement.cell(tile.placement.position(cell)));
    let scale = [across[0] - first[0], down[1] - first[1]]
        .map(|scale| if (scale - 1.0).abs() < ROUNDING { 1.0 } else { scale });
    let is_aligned = (across[1] - first[1]).abs() + (down[0] - first[0]).abs() < ROUNDING
        && scale[0] > 0.0
        && scale[1] > 0.0;
    if !is_aligned || !same_system(&finest.placement, &tile.placement) {
        return Err(Error::invalid(format!(
            "{} and {} are not in one projection. Keep tiles of one kind in the folder, or join them with gdalwarp",
            finest.path.display(),
            tile.path.display()
        )));
    }
    let mut placed = Tile::at(
        tile.path,
        options,
        [0, 1].map(|axis| first[axis] + 0.5 - scale[axis] / 2.0),
        tile.size,
    );
    placed.covers[1] = [0, 1].map(|axis| tile.size[axis] as f64 * scale[axis]);
    let metres = |tile: &Placed| tile.unit.map_or(1.0, HeightUnit::metres);
    placed.scale[0] = metres(tile) / metres(finest);
    Ok(placed)
}

/// Judged by where they put one point, since two files may spell one system differently.
fn same_system(a: &Placement, b: &Placement) -> bool {
    const TOLERANCE_DEGREES: f64 = 1e-4;
    let degrees = |placement: &Placement| {
        placement
            .crs
            .as_ref()
            .and_then(Crs::projection)
            .map(|projection| projection.to_degrees(b.corner))
    };
    degrees(a)
        .zip(degrees(b))
        .is_none_or(|(a, b)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < TOLERANCE_DEGREES)
}
