//! One elevation file, or a folder of adjoining tiles, as a single grid of cells.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::voids;
use crate::formats::place::{Crs, Placement};
use crate::formats::read::{Part, Source, is_raster};
use crate::grid::Raster;
use crate::{Error, Progress, Result};

const MAX_TILES: usize = 2000;
const MAX_SIDE: f64 = 4e6;

pub(super) struct Mosaic {
    pub size: [usize; 2],
    pub placement: Option<Placement>,
    /// The highest level, if the cells are levels of grey and not heights.
    pub top_level: Option<f32>,
    tiles: Vec<Tile>,
}

/// Only its place is kept, so that a folder may hold more than memory does.
struct Tile {
    path: PathBuf,
    size: [usize; 2],
    /// Its first cell's centre, in the mosaic's cells.
    first: [f64; 2],
    /// The mosaic's cells to one of its own.
    scale: [f64; 2],
}

impl Mosaic {
    pub(super) fn open(path: &Path, progress: &Progress) -> Result<Self> {
        if !path.is_dir() {
            let Source { size, placement, top_level, .. } = Source::open(path)?;
            let tile = Tile { path: path.into(), size, first: [0.0; 2], scale: [1.0; 2] };
            return Ok(Self { size, placement, top_level, tiles: vec![tile] });
        }
        let mut placed = Vec::new();
        for path in tile_paths(path)? {
            progress.check()?;
            // Downloads come with previews and legends, which have no place.
            if let Source { size, placement: Some(placement), .. } = Source::open(&path)? {
                placed.push((path, size, placement));
            }
        }
        Self::joined(&placed).map_err(|error| error.within(path.display()))
    }

    fn joined(placed: &[(PathBuf, [usize; 2], Placement)]) -> Result<Self> {
        let cell_area = |placement: &Placement| (placement.across[0] * placement.down[1]).abs();
        let finest = placed.iter().min_by(|a, b| cell_area(&a.2).total_cmp(&cell_area(&b.2)));
        let (first_path, _, grid) = finest.ok_or_else(|| Error::invalid("the folder holds no georeferenced elevation files. Give a file, or a folder of tiles"))?;
        let mut tiles = Vec::new();
        for (path, size, placement) in placed {
            let first = grid.cell(placement.position([0.0; 2]));
            let [across, down] =
                [[1.0, 0.0], [0.0, 1.0]].map(|cell| grid.cell(placement.position(cell)));
            let scale = [across[0] - first[0], down[1] - first[1]];
            let is_aligned = (across[1] - first[1]).abs() + (down[0] - first[0]).abs() < 1e-6
                && scale[0] > 0.0
                && scale[1] > 0.0;
            if !is_aligned || !same_system(grid, placement) {
                return Err(Error::invalid(format!(
                    "{} and {} are not in one projection. Keep tiles of one kind in the folder, or join them with gdalwarp",
                    first_path.display(),
                    path.display()
                )));
            }
            tiles.push(Tile { path: path.clone(), size: *size, first, scale });
        }
        let low = [0, 1]
            .map(|axis| tiles.iter().map(|tile| tile.first[axis]).fold(f64::MAX, f64::min).round());
        let last = |tile: &Tile, axis: usize| {
            tile.first[axis] + (tile.size[axis] - 1) as f64 * tile.scale[axis]
        };
        let span = [0, 1].map(|axis| {
            tiles.iter().map(|tile| last(tile, axis)).fold(f64::MIN, f64::max).round() - low[axis]
        });
        if !span.iter().all(|&cells| cells < MAX_SIDE) {
            return Err(Error::invalid(
                "the tiles lie too far apart to be one mosaic. Keep adjoining tiles in the folder",
            ));
        }
        tiles
            .iter_mut()
            .for_each(|tile| tile.first = [0, 1].map(|axis| tile.first[axis] - low[axis]));
        Ok(Self {
            size: span.map(|cells| cells as usize + 1),
            placement: Some(grid.starting_at(low)),
            top_level: None,
            tiles,
        })
    }

    pub(super) fn tile_count(&self) -> usize {
        self.tiles.len()
    }

    /// The cells of `part`, averaged in blocks of `step`, with NaN where no tile has a value.
    pub(super) fn read(&self, part: Part, step: [usize; 2], progress: &Progress) -> Result<Raster> {
        let size = [0, 1].map(|axis| part.size[axis].div_ceil(step[axis]));
        let mut sums = Raster::filled(size, [0.0f32; 2]);
        for (index, tile) in self.tiles.iter().enumerate() {
            progress.report(index as f32 / self.tiles.len() as f32)?;
            tile.add_to(&mut sums, part, step)?;
        }
        Ok(sums.map(|[sum, count]| sum / count))
    }
}

impl Tile {
    /// Adds its values, and their count, to the blocks that they fall in.
    fn add_to(&self, sums: &mut Raster<[f32; 2]>, part: Part, step: [usize; 2]) -> Result<()> {
        /// Of a block larger than this a side, only some cells are averaged.
        const MAX_TAPS: usize = 8;
        let own = |axis: usize, index: usize| (index as f64 - self.first[axis]) / self.scale[axis];
        let [columns, rows] = [0, 1].map(|axis| {
            let edge = |cell: f64| {
                (self.first[axis] + (cell - 0.5) * self.scale[axis]).ceil().max(0.0) as usize
            };
            edge(0.0).max(part.first[axis])
                ..edge(self.size[axis] as f64).min(part.first[axis] + part.size[axis])
        });
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let corners =
            [[own(0, columns.start), own(1, rows.start)], [own(0, columns.end), own(1, rows.end)]];
        let Some(wanted) = super::warp::bounding_part(corners.into_iter(), self.size) else {
            return Ok(());
        };
        let source = Source::open(&self.path)?;
        let is_levels = source.top_level.is_some();
        let mut cells = source.read(wanted).map_err(|error| error.within(self.path.display()))?;
        if !is_levels {
            voids::mark_undeclared(&mut cells);
        }
        let taps = |axis: usize, block: usize| {
            let start = part.first[axis] + block * step[axis];
            (start..start + step[axis]).step_by(step[axis].div_ceil(MAX_TAPS))
        };
        sums.par_rows_mut().enumerate().for_each(|(block_row, blocks)| {
            for y in taps(1, block_row)
                .filter(|row| rows.contains(row))
                .map(|row| own(1, row) - wanted.first[1] as f64)
            {
                for (block, [sum, count]) in blocks.iter_mut().enumerate() {
                    for x in taps(0, block)
                        .filter(|column| columns.contains(column))
                        .map(|column| own(0, column) - wanted.first[0] as f64)
                    {
                        let value = value_near(&cells, x, y);
                        if !value.is_nan() {
                            (*sum, *count) = (*sum + value, *count + 1.0);
                        }
                    }
                }
            }
        });
        Ok(())
    }
}

/// Interpolated where a coarser tile needs it; beside a void, the nearest cell.
fn value_near(cells: &Raster, x: f64, y: f64) -> f32 {
    let smooth = cells.bilinear(x, y);
    if smooth.is_nan() { cells.clamped((x + 0.5) as isize, (y + 0.5) as isize) } else { smooth }
}

fn tile_paths(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).map_err(Error::reading(folder))?.flatten();
    let visible = entries
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
        .map(|entry| entry.path());
    let mut paths: Vec<PathBuf> =
        visible.filter(|path| path.is_file() && is_raster(path)).take(MAX_TILES + 1).collect();
    crate::world::limits::at_most("tiles in the folder", paths.len(), MAX_TILES)?;
    paths.sort();
    Ok(paths)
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
