//! Rasters laid over the world, and what every layer does with them.

mod filters;
mod resample;
mod tiles;

use std::ops::Range;

pub(crate) use filters::{add_product, broadly_blurred, combine, spread};
pub(crate) use resample::{clamp, mirror, resample, resample_from};
pub(crate) use tiles::{tiled, tiled_finely};

use crate::grid::plane::Point;
use crate::grid::sample::{b_spline, catmull_rom, lerp, smoothstep, split};
use crate::grid::{Key, Raster, Window};

/// A raster whose first sample is the world's north-west corner.
#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub cells: Raster,
    pub cell_m: f64,
}

/// The lattice that covers a world with `cells` along its longer side.
pub(crate) fn lattice(size_m: [f64; 2], cells: usize) -> Window {
    const MIN_CELLS: usize = 2;
    let cell_m = size_m[0].max(size_m[1]) / cells as f64;
    let count = |side_m: f64| ((side_m / cell_m - 1e-6).ceil() as usize).max(MIN_CELLS) + 1;
    Window::new([0.0; 2], cell_m, size_m.map(count))
}

impl Sheet {
    pub(crate) fn new(lattice: &Window, cells: Raster) -> Self {
        Self { cells, cell_m: lattice.spacing() }
    }

    pub(crate) fn lattice(&self) -> Window {
        Window::new([0.0; 2], self.cell_m, self.cells.size())
    }

    /// Linear interpolation at one place; beyond the edge, the edge repeats.
    pub(crate) fn at(&self, at: Point) -> f32 {
        self.cells.bilinear(at[0] / self.cell_m, at[1] / self.cell_m)
    }

    /// Catmull-Rom interpolation at one place.
    pub(crate) fn cubic_at(&self, at: Point) -> f32 {
        self.cells.bicubic(at[0] / self.cell_m, at[1] / self.cell_m)
    }

    /// The index of the sample nearest to a place.
    pub(crate) fn cell_at(&self, at: Point) -> usize {
        let [column, row] = [0, 1]
            .map(|axis| clamp((at[axis] / self.cell_m + 0.5) as i64, self.cells.size()[axis]));
        row * self.cells.width() + column
    }

    pub(crate) fn place_of(&self, cell: usize) -> Point {
        let width = self.cells.width();
        [(cell % width) as f64 * self.cell_m, (cell / width) as f64 * self.cell_m]
    }

    /// Through the samples (Catmull-Rom), mirrored beyond the edge.
    pub(crate) fn cubic(&self, window: &Window) -> Raster {
        resample(&self.cells, [self.cell_m; 2], window, mirror, catmull_rom)
    }

    /// As [`cubic`](Self::cubic), but beyond the edge, the edge repeats.
    pub(crate) fn cubic_within(&self, window: &Window) -> Raster {
        resample(&self.cells, [self.cell_m; 2], window, clamp, catmull_rom)
    }

    /// Linear, mirrored beyond the edge.
    pub(crate) fn linear(&self, window: &Window) -> Raster {
        resample(&self.cells, [self.cell_m; 2], window, mirror, |t| [1.0 - t, t])
    }

    /// Smooth and within the samples' range (B-spline); beyond the edge, the edge repeats.
    pub(crate) fn smooth(&self, window: &Window) -> Raster {
        resample(&self.cells, [self.cell_m; 2], window, clamp, b_spline)
    }

    /// Whether [`smooth`](Self::smooth) gives zero all over `window`.
    pub(crate) fn is_zero_over(&self, window: &Window) -> bool {
        let [columns, mut rows] = [0, 1].map(|axis| self.reach(window, axis));
        rows.all(|row| self.cells.row(row)[columns.clone()].iter().all(|&value| value == 0.0))
    }

    /// A digest of all that interpolation over `window` reads.
    pub(crate) fn digest_over(&self, window: &Window, key: Key) -> Key {
        let [columns, rows] = [0, 1].map(|axis| self.reach(window, axis));
        rows.fold(key.with(self.cell_m.to_bits()), |key, row| {
            key.with_values(&self.cells.row(row)[columns.clone()])
        })
    }

    fn reach(&self, window: &Window, axis: usize) -> Range<usize> {
        let [first, last] = window.bounds().map(|corner| split(corner[axis] / self.cell_m).0);
        let count = self.cells.size()[axis];
        clamp(first.saturating_sub(1), count)..clamp(last.saturating_add(2), count) + 1
    }
}

/// How far each sample has left the world behind, from 0 within it to 1; `None` if all are within.
pub(crate) fn beyond(size_m: [f64; 2], window: &Window) -> Option<Raster> {
    /// The share of the world's longer side over which planned land gives way to the bare programmes.
    const MARGIN: f64 = 0.1;
    let margin_m = MARGIN * size_m[0].max(size_m[1]);
    let [columns, rows] = [0, 1].map(|axis| -> Vec<f32> {
        let past = |at: f64| smoothstep(0.0, 1.0, ((-at).max(at - size_m[axis]) / margin_m) as f32);
        (0..window.size()[axis]).map(|index| past(window.along(axis, index))).collect()
    });
    let any = columns.iter().chain(&rows).any(|&share| share > 0.0);
    any.then(|| Raster::from_fn(window.size(), |column, row| lerp(columns[column], 1.0, rows[row])))
}
