//! Rasters laid over the world, and their resampling onto any window.

use std::ops::Range;

use rayon::prelude::*;

use crate::grid::sample::{b_spline, catmull_rom, lerp, smoothstep, split};
use crate::grid::{Raster, Window, vectorised};
use crate::world::Point;

/// Samples that one thread takes at a time; with its halo, a tile is one piece of the evaluator's work.
const TILE: [usize; 2] = [256, 128];

/// Which sample stands in for an index that may lie beyond a raster of this length.
pub(super) type Fold = fn(i64, usize) -> usize;

pub(super) fn clamp(index: i64, count: usize) -> usize {
    index.clamp(0, count as i64 - 1) as usize
}

pub(super) fn mirror(index: i64, count: usize) -> usize {
    if (0..count as i64).contains(&index) {
        return index as usize;
    }
    let last = (count as i64 - 1).max(1);
    clamp(last - (index.rem_euclid(2 * last) - last).abs(), count)
}

/// A raster whose first sample is the world's north-west corner.
#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub cells: Raster,
    pub cell_m: f64,
}

/// The lattice that covers a world with `cells` along its longer side.
pub(crate) fn lattice(size_m: [f64; 2], cells: usize) -> Window {
    const FEWEST_CELLS: usize = 2;
    let cell_m = size_m[0].max(size_m[1]) / cells as f64;
    let count = |side_m: f64| ((side_m / cell_m - 1e-6).ceil() as usize).max(FEWEST_CELLS) + 1;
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

    fn reach(&self, window: &Window, axis: usize) -> Range<usize> {
        let [first, last] = window.bounds().map(|corner| split(corner[axis] / self.cell_m).0);
        let count = self.cells.size()[axis];
        clamp(first.saturating_sub(1), count)..clamp(last.saturating_add(2), count) + 1
    }
}

/// Separable interpolation of `source`, whose samples are `cell_m` apart from the origin on.
pub(super) fn resample<const TAPS: usize>(
    source: &Raster,
    cell_m: [f64; 2],
    window: &Window,
    fold: Fold,
    kernel: impl Fn(f32) -> [f32; TAPS],
) -> Raster {
    resample_from(source, [0, 0], cell_m, window, fold, kernel)
}

/// As [`resample`], for a source that starts at cell `start` of its lattice.
pub(super) fn resample_from<const TAPS: usize>(
    source: &Raster,
    start: [i64; 2],
    cell_m: [f64; 2],
    window: &Window,
    fold: Fold,
    kernel: impl Fn(f32) -> [f32; TAPS],
) -> Raster {
    let first_tap = |axis: usize, index: usize| {
        let (cell, past) = split(window.along(axis, index) / cell_m[axis]);
        (cell.clamp(i64::MIN / 2, i64::MAX / 2) - start[axis] + 1 - TAPS as i64 / 2, kernel(past))
    };
    let [width, height] = window.size();
    let columns = Columns::new((0..width).map(|column| first_tap(0, column)), |index| {
        fold(index, source.width())
    });
    // Source rows are interpolated across once, and kept while the rows below still need them.
    let mut lines: [(Option<i64>, Vec<f32>); TAPS] =
        std::array::from_fn(|_| (None, vec![0.0; width]));
    let mut cells = Vec::with_capacity(width * height);
    vectorised(
        #[inline(always)]
        || {
            for row in 0..height {
                let (first, weights) = first_tap(1, row);
                let slot = |tap: usize| (first + tap as i64).rem_euclid(TAPS as i64) as usize;
                for tap in (0..TAPS).filter(|&tap| weights[tap] != 0.0) {
                    let (index, (held, line)) = (first + tap as i64, &mut lines[slot(tap)]);
                    if held.replace(index) != Some(index) {
                        columns.across(source.row(fold(index, source.height())), line);
                    }
                }
                let lines: [&[f32]; TAPS] = std::array::from_fn(|tap| &lines[slot(tap)].1[..width]);
                cells.resize((row + 1) * width, 0.0);
                for (column, sum) in cells[row * width..][..width].iter_mut().enumerate() {
                    for tap in (0..TAPS).step_by(2) {
                        *sum += weights[tap] * lines[tap][column]
                            + weights[tap + 1] * lines[tap + 1][column];
                    }
                }
            }
        },
    );
    Raster::from_cells(window.size(), cells)
}

/// What each column of a window reads from a source row.
struct Columns<const TAPS: usize> {
    /// The first tap and the weights.
    taps: Vec<(u32, [f32; TAPS])>,
    /// The few columns whose taps cross a fold, and so do not lie side by side.
    folded: Vec<(usize, [usize; TAPS])>,
}

impl<const TAPS: usize> Columns<TAPS> {
    fn new(columns: impl Iterator<Item = (i64, [f32; TAPS])>, fold: impl Fn(i64) -> usize) -> Self {
        let mut folded = Vec::new();
        let place = |(column, (first, weights)): (usize, (i64, [f32; TAPS]))| {
            let start = fold(first);
            if fold(first + TAPS as i64 - 1) != start + TAPS - 1 {
                folded.push((column, std::array::from_fn(|tap| fold(first + tap as i64))));
            }
            (start as u32, weights)
        };
        Self { taps: columns.enumerate().map(place).collect(), folded }
    }

    /// Interpolates one source row at every column.
    #[inline(never)]
    fn across(&self, samples: &[f32], line: &mut [f32]) {
        let weighed = |near: &[f32; TAPS], weights: &[f32; TAPS]| {
            let products: [f32; TAPS] = std::array::from_fn(|tap| weights[tap] * near[tap]);
            (0..TAPS / 2).map(|tap| products[tap] + products[tap + TAPS / 2]).sum::<f32>()
        };
        if let Some(last) = samples.len().checked_sub(TAPS) {
            for (value, (first, weights)) in line.iter_mut().zip(&self.taps) {
                if let Some(near) = samples[last.min(*first as usize)..].first_chunk() {
                    *value = weighed(near, weights);
                }
            }
        }
        for (column, taps) in &self.folded {
            line[*column] = weighed(&taps.map(|tap| samples[tap]), &self.taps[*column].1);
        }
    }
}

/// Fills a window tile by tile on all threads; `fill` also gets the tile's first column and row.
pub(crate) fn tiled<T: Copy + Default + Send + Sync>(
    window: &Window,
    fill: impl Fn(&Window, [usize; 2]) -> Raster<T> + Sync,
) -> Raster<T> {
    let [width, height] = window.size();
    if width == 0 || height == 0 {
        return Raster::filled(window.size(), T::default());
    }
    // Tiles of equal size, so that a window of 2^n + 1 samples leaves no sliver.
    let even = |count: usize, most: usize| count.div_ceil(count.div_ceil(most + most / 32));
    let tile = [even(width, TILE[0]), even(height, TILE[1])];
    if tile == window.size() {
        return fill(window, [0, 0]);
    }
    let mut whole = Raster::filled(window.size(), T::default());
    whole.cells_mut().par_chunks_mut(width * tile[1]).enumerate().for_each(|(band, cells)| {
        let parts: Vec<Raster<T>> = (0..width.div_ceil(tile[0]))
            .into_par_iter()
            .map(|across| {
                let first = [across * tile[0], band * tile[1]];
                let size = [tile[0].min(width - first[0]), cells.len() / width];
                fill(&window.crop(first.map(|index| index as i64), size), first)
            })
            .collect();
        for (row, line) in cells.chunks_mut(width).enumerate() {
            for (part, stretch) in parts.iter().zip(line.chunks_mut(tile[0])) {
                stretch.copy_from_slice(part.row(row));
            }
        }
    });
    whole
}

/// Changes each sample of `into` by the matching one of `with`.
pub(crate) fn combine(into: &mut Raster, with: &Raster, change: impl Fn(f32, f32) -> f32) {
    into.cells_mut().iter_mut().zip(with.cells()).for_each(|(a, &b)| *a = change(*a, b));
}

/// Adds the product of two rasters.
pub(crate) fn add_product(sum: &mut Raster, a: &Raster, b: &Raster) {
    sum.cells_mut()
        .iter_mut()
        .zip(a.cells().iter().zip(b.cells()))
        .for_each(|(sum, (a, b))| *sum += a * b);
}

/// The rise per metre, eastward and southward, at a sample.
pub(crate) fn rise(heights: &Raster, cell_m: f64, [column, row]: [usize; 2]) -> [f32; 2] {
    let (west, east) = (column.saturating_sub(1), (column + 1).min(heights.width() - 1));
    let (north, south) = (row.saturating_sub(1), (row + 1).min(heights.height() - 1));
    let run = |cells: usize| cells.max(1) as f32 * cell_m as f32;
    [
        (heights[[east, row]] - heights[[west, row]]) / run(east - west),
        (heights[[column, south]] - heights[[column, north]]) / run(south - north),
    ]
}

pub(crate) fn steepness([east, south]: [f32; 2]) -> f32 {
    (east * east + south * south).sqrt()
}

/// A wide Gaussian blur, done on a coarser lattice where that changes little.
pub(crate) fn broadly_blurred(cells: &Raster, sigma_cells: f32) -> Raster {
    const WIDEST_DIRECT_CELLS: f32 = 3.0;
    if sigma_cells <= WIDEST_DIRECT_CELLS || cells.cells().is_empty() {
        return cells.blurred(sigma_cells);
    }
    let halved = Window::new([0.0; 2], 2.0, cells.size().map(|count| count / 2 + 1));
    let coarse = resample(cells, [1.0; 2], &halved, clamp, b_spline);
    let whole = Window::new([0.0; 2], 1.0, cells.size());
    resample(&broadly_blurred(&coarse, 0.5 * sigma_cells), [2.0; 2], &whole, clamp, b_spline)
}

/// Lowers each value to at most a neighbour's plus the cost of the step, which gets both cells and their distance.
pub(crate) fn spread(values: &mut Raster, cost: impl Fn(usize, usize, f32) -> f32) {
    const DIAGONAL: f32 = std::f32::consts::SQRT_2;
    let [width, height] = values.size();
    let cells = values.cells_mut();
    for backward in [false, true] {
        let index = |column: usize, row: usize| {
            let forward = row * width + column;
            if backward { width * height - 1 - forward } else { forward }
        };
        for row in 0..height {
            for column in 0..width {
                let (west, east, north) =
                    (column.saturating_sub(1), (column + 1).min(width - 1), row.saturating_sub(1));
                let here = index(column, row);
                for (from, distance) in [
                    (index(west, row), 1.0),
                    (index(column, north), 1.0),
                    (index(west, north), DIAGONAL),
                    (index(east, north), DIAGONAL),
                ] {
                    let offered = cells[from] + cost(from, here, distance);
                    if offered < cells[here] {
                        cells[here] = offered;
                    }
                }
            }
        }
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
