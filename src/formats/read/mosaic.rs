//! Many rasters as one grid of cells. Each is opened when it is first needed, so they may hold more than memory does.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::source::{Stored, UNSCALED};
use super::{Part, ReadOptions, Source, file, filled};
use crate::grid::Raster;
use crate::support::recent::Recent;
use crate::{Error, Result};

pub(super) const MAX_TILES: usize = 2000;
/// Tiles stay open until there are more of them, or more of their cells in memory, than these.
const MAX_OPEN: usize = 64;
const MAX_CELLS_HELD: usize = 64 << 20;

/// One raster's share of a mosaic.
pub(super) struct Tile {
    pub path: PathBuf,
    pub options: ReadOptions,
    /// The rectangle of its own cells that is used, as its corner and its size.
    pub own: [[f64; 2]; 2],
    /// The rectangle of the mosaic's cells that this covers.
    pub covers: [[f64; 2]; 2],
    /// A further stored number that marks a void.
    pub nodata: Option<f32>,
    /// A factor and an offset for its values.
    pub scale: [f64; 2],
    /// A raster that cannot be opened again from its path alone.
    pub pinned: Option<Arc<Source>>,
}

impl Tile {
    /// A whole raster, cell for cell.
    pub(super) fn at(
        path: &Path,
        options: &ReadOptions,
        first: [f64; 2],
        size: [usize; 2],
    ) -> Self {
        let size = size.map(|side| side as f64);
        Self {
            path: path.into(),
            options: options.clone(),
            own: [[0.0; 2], size],
            covers: [first, size],
            nodata: None,
            scale: UNSCALED,
            pinned: None,
        }
    }

    /// The columns or rows of `part` whose centres it covers.
    fn span(&self, axis: usize, part: Part) -> std::ops::Range<usize> {
        let [first, size] = self.covers.map(|pair| pair[axis]);
        let edge = |at: f64| {
            ((at - 0.5).ceil().max(0.0) as usize).clamp(part.first[axis], part.span(axis).end)
        };
        edge(first)..edge(first + size)
    }

    /// Where one of the mosaic's cells falls among its own, whose centres are the whole numbers.
    fn own_cell(&self, axis: usize, index: usize) -> f64 {
        let share = (index as f64 + 0.5 - self.covers[0][axis])
            * (self.own[1][axis] / self.covers[1][axis]);
        self.own[0][axis] + share - 0.5
    }

    fn touches(&self, part: Part) -> bool {
        (0..2).all(|axis| !self.span(axis, part).is_empty())
    }
}

/// How tiles become cells of the mosaic.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joining {
    /// True values, interpolated where a tile is coarser.
    Smooth,
    /// As GDAL reads a VRT: the nearest cell's stored number.
    Nearest,
}

/// Where tiles overlap, the last one with a value wins.
pub(super) struct Mosaic {
    tiles: Vec<Tile>,
    joining: Joining,
    /// By tile. It stays locked while one is opened, so that no two threads load the same.
    open: Mutex<Recent<usize, Arc<Source>>>,
}

/// Tiles joined smoothly, with what is known of the `model` among them.
pub(super) fn joined(size: [usize; 2], tiles: Vec<Tile>, model: Source) -> Source {
    let count = tiles.len();
    let mut mosaic = Source::stored(size, Mosaic::new(tiles, Joining::Smooth));
    mosaic.top_level = model.top_level;
    // Each tile is put the right way up as it is read.
    mosaic.reading = ReadOptions { white_is_low: None, south_first: None, ..model.reading };
    mosaic.notes = model.notes;
    mosaic.notes.extend((count > 1).then(|| format!("{count} tiles were joined.")));
    mosaic
}

impl Mosaic {
    pub(super) fn new(tiles: Vec<Tile>, joining: Joining) -> Self {
        Self { tiles, joining, open: Recent::new(MAX_CELLS_HELD).into() }
    }

    fn opened(&self, index: usize) -> Result<Arc<Source>> {
        let tile = &self.tiles[index];
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(source) = tile.pinned.clone().or_else(|| open.get(index)) {
            return Ok(source);
        }
        let mut source = file::open(&tile.path, &tile.options)?;
        if self.joining == Joining::Nearest {
            source.scale = UNSCALED;
        }
        let size = source.cells_held().clamp(MAX_CELLS_HELD / MAX_OPEN, MAX_CELLS_HELD);
        Ok(open.get_or_insert_sized(index, Arc::new(source), size))
    }

    fn paste(&self, index: usize, part: Part, out: &mut Raster) -> Result<()> {
        let (tile, source) = (&self.tiles[index], self.opened(index)?);
        let [columns, rows] = [0, 1].map(|axis| tile.span(axis, part));
        let [across, down] = [(0, &columns), (1, &rows)].map(|(axis, span)| {
            let inside = |cell: f64| (cell.max(0.0) as usize).min(source.size[axis]);
            inside(tile.own_cell(axis, span.start))..inside(tile.own_cell(axis, span.end - 1) + 2.0)
        });
        if across.is_empty() || down.is_empty() {
            return Ok(());
        }
        let wanted = Part { first: [across.start, down.start], size: [across.len(), down.len()] };
        let cells =
            source.read(wanted).map_err(|error: Error| error.within(tile.path.display()))?;
        let is_on_grid = tile.own[1] == tile.covers[1]
            && tile.covers[0].iter().all(|at| (at - at.round()).abs() < 1e-3);
        let is_smooth = self.joining == Joining::Smooth && !is_on_grid;
        let lines =
            out.par_rows_mut().enumerate().skip(rows.start - part.first[1]).take(rows.len());
        lines.for_each(|(row, line)| {
            let y = tile.own_cell(1, part.first[1] + row) - down.start as f64;
            for (column, out) in columns.clone().zip(&mut line[columns.start - part.first[0]..]) {
                let x = tile.own_cell(0, column) - across.start as f64;
                let value = if is_smooth { smooth(&cells, x, y) } else { nearest(&cells, x, y) };
                if !value.is_nan() && Some(value) != tile.nodata {
                    *out = (f64::from(value) * tile.scale[0] + tile.scale[1]) as f32;
                }
            }
        });
        Ok(())
    }
}

fn nearest(cells: &Raster, x: f64, y: f64) -> f32 {
    /// So that a place halfway between two cells falls the same way whatever its rounding.
    const HALF: f64 = 0.5 + 1e-9;
    let [column, row] = [x, y].map(|cell| (cell + HALF).floor() as isize);
    let is_inside = (0..cells.width() as isize).contains(&column)
        && (0..cells.height() as isize).contains(&row);
    if is_inside { cells.clamped(column, row) } else { f32::NAN }
}

/// Beside a void, declared or only marked by a wild number, it is the nearest cell.
fn smooth(cells: &Raster, x: f64, y: f64) -> f32 {
    const NO_CLIFF_IS_HIGHER: f32 = 3000.0;
    let [column, row] = [x, y].map(|cell| cell.floor() as isize);
    let near = nearest(cells, x, y);
    let is_ground = |[dx, dy]: [isize; 2]| {
        (cells.clamped(column + dx, row + dy) - near).abs() < NO_CLIFF_IS_HIGHER
    };
    if [[0, 0], [1, 0], [0, 1], [1, 1]].into_iter().all(is_ground) {
        cells.bilinear(x, y)
    } else {
        near
    }
}

impl Stored for Mosaic {
    fn read(&self, part: Part) -> Result<Raster> {
        let mut cells = filled(part.size, f32::NAN)?;
        for index in (0..self.tiles.len()).filter(|&index| self.tiles[index].touches(part)) {
            self.paste(index, part, &mut cells)?;
        }
        Ok(cells)
    }

    fn touches(&self, part: Part) -> bool {
        self.tiles.iter().any(|tile| tile.touches(part))
    }
}
