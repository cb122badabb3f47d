//! The kernels that read another stage away from their own samples.

use fearless_simd::{Level, dispatch, f32x4, f32x8, i32x8, prelude::*};
use rustfft::num_complex::Complex;

use super::resample::{Resampler, Taps, positions, wrapped};
use super::shuffle::{fours_of_lanes, sums_of_fours};
use super::{Buffer, Machine, vectorised};
use crate::eval::REFERENCE_CELLS;
use crate::eval::kernel::lattice::{self, Filter, Spline, covering, covering_warp};
use crate::eval::kernel::math::{LARGEST, within};
use crate::eval::strips::{LANES, Strips};
use crate::eval::tape::StageId;
use crate::eval::tiles::{fourier_transform, padded_to_wrap};
use crate::grid::sample::split;
use crate::grid::{Raster, Window};

/// Reads `values`, which lie on `lattice`, at the window's samples, times `gain`.
pub(super) fn resample(
    values: &[f32],
    lattice: &Window,
    splines: [Spline; 2],
    gain: f32,
    window: &Window,
    out: &mut [f32],
) {
    let positions = positions(window);
    let taps = [0, 1].map(|axis| {
        let (spacing, first) = (lattice.spacing(), lattice.first()[axis] as f64);
        Taps::new(
            &positions[axis],
            splines[axis],
            |position| position / spacing,
            |cell| cell - first,
        )
    });
    Resampler::new(&Strips::new(values, lattice.size()[0]), taps).fill(window.size()[0], gain, out);
}

pub(super) fn slope(
    values: &[f32],
    lattice: &Window,
    axis: usize,
    window: &Window,
    out: &mut [f32],
) {
    resample(
        values,
        lattice,
        Spline::slope_along(axis),
        (1.0 / lattice.spacing()) as f32,
        window,
        out,
    );
}

impl Machine {
    pub(super) fn filtered(
        &self,
        source: StageId,
        filter: Filter,
        window: &Window,
        out: &mut [f32],
    ) {
        let lattice = covering(window.bounds(), lattice::reference_spacing(window.spacing()));
        let runs = filter.runs(lattice.spacing());
        let reach = lattice::reach(&runs);
        let values = self.stage(source, &lattice.grown(reach));
        let [width, height] = lattice.size();
        let mut filtered = Buffer::new(width * height);
        vectorised(
            #[inline(always)]
            || {
                for (row, sums) in filtered.chunks_exact_mut(width).enumerate() {
                    sums.fill(0.0);
                    for run in &runs {
                        let line = &values
                            [((row + reach) as i64 + run.row) as usize * (width + 2 * reach)..];
                        for column in run.columns[0]..run.columns[1] + 1 {
                            for (sum, value) in
                                sums.iter_mut().zip(&line[(reach as i64 + column) as usize..])
                            {
                                *sum += run.weight * value;
                            }
                        }
                    }
                    sums.iter_mut().for_each(|sum| *sum = within(*sum, 0.5 * LARGEST));
                }
            },
        );
        resample(&filtered, &lattice, [Spline::CatmullRom; 2], 1.0, window, out);
    }

    pub(super) fn spectrum(&self, source: StageId, window: &Window, out: &mut [f32]) {
        const SIDE: usize = REFERENCE_CELLS;
        let spectrum = self.spectra[source].get_or_init(|| {
            let values = self.stage(source, &Window::new([0.0; 2], 1.0 / SIDE as f64, [SIDE; 2]));
            let waves = fourier_transform(Raster::from_cells(
                [SIDE; 2],
                values.iter().map(|&v| Complex::from(f64::from(v))).collect(),
            ));
            let centred = |index: usize| (index + SIDE / 2) % SIDE;
            let strengths = padded_to_wrap(&Raster::from_fn([SIDE; 2], |x, y| {
                (waves[[centred(x), centred(y)]].norm_sqr().sqrt() as f32).min(0.5 * LARGEST)
            }));
            Strips::new(strengths.cells(), strengths.width())
        });
        let taps = positions(window).map(|positions| {
            Taps::new(
                &positions,
                Spline::Linear,
                |position| position * SIDE as f64,
                |cell| wrapped(cell, SIDE),
            )
        });
        Resampler::new(spectrum, taps).fill(window.size()[0], 1.0, out);
    }

    pub(super) fn warp(
        &self,
        source: StageId,
        window: &Window,
        shifts: [&[f32]; 2],
        out: &mut [f32],
    ) {
        let lattice = covering_warp(window, shifts);
        let values = self.stage(source, &lattice);
        dispatch!(Level::new(), simd => gather(simd, &values, &lattice, window, shifts, out));
    }
}

/// Reads `values` at each of the window's samples, moved by its shifts.
#[inline(always)]
fn gather<S: Simd>(
    simd: S,
    values: &[f32],
    lattice: &Window,
    window: &Window,
    shifts: [&[f32]; 2],
    out: &mut [f32],
) {
    let ([width, _], [stride, lines]) = (window.size(), lattice.size());
    let cells_per_frame = (1.0 / window.spacing()) as f32;
    // A sample's place before it moves: its first tap's cell in the lattice, and its fraction.
    let place = |axis: usize, sample: usize| {
        let (cell, fraction) = split(window.along(axis, sample) / window.spacing());
        ((cell - 1 - lattice.first()[axis]) as f32, fraction)
    };
    let (cells, fractions): (Vec<f32>, Vec<f32>) =
        (0..width.next_multiple_of(LANES)).map(|column| place(0, column)).unzip();
    let mut padded = [vec![0.0; cells.len()], vec![0.0; cells.len()], vec![0.0; cells.len()]];
    for (row, out) in out.chunks_exact_mut(width).enumerate() {
        let (row_cell, row_fraction) = place(1, row);
        let [east, south, results] = &mut padded;
        east[..width].copy_from_slice(&shifts[0][row * width..][..width]);
        south[..width].copy_from_slice(&shifts[1][row * width..][..width]);
        for (group, results) in results.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let load = |values: &[f32]| {
                f32x8::from_slice(simd, &values[group * LANES..group * LANES + LANES])
            };
            let x = load(east) * cells_per_frame + load(&fractions);
            let y = load(south) * cells_per_frame + row_fraction;
            let columns: i32x8<S> =
                (x.floor() + load(&cells)).max(0.0).min((stride - 4) as f32).to_int();
            let rows: i32x8<S> = (y.floor() + row_cell).max(0.0).min((lines - 4) as f32).to_int();
            let first = (rows * stride as i32 + columns).to_array();
            let (across, down) = (catmull_rom(x - x.floor()), catmull_rom(y - y.floor()));
            // Each sample's weights across, laid out as its taps are.
            let across = fours_of_lanes(across);
            let mut sum = f32x8::splat(simd, 0.0);
            for (line, down) in down.into_iter().enumerate() {
                let mut products = across;
                for (pair, products) in products.iter_mut().enumerate() {
                    let [low, high] = [
                        first[pair] as usize + line * stride,
                        first[pair + 4] as usize + line * stride,
                    ];
                    *products *= four_at(simd, values, low).combine(four_at(simd, values, high));
                }
                sum += sums_of_fours(products) * down;
            }
            sum.max(-LARGEST).min(LARGEST).store_slice(results);
        }
        out.copy_from_slice(&results[..width]);
    }
}

#[inline(always)]
fn catmull_rom<S: Simd>(t: f32x8<S>) -> [f32x8<S>; 4] {
    let u = -t + 1.0;
    [
        t * -0.5 * u * u,
        t * t * (t * 1.5 - 2.5) + 1.0,
        u * u * (u * 1.5 - 2.5) + 1.0,
        u * -0.5 * t * t,
    ]
}

#[inline(always)]
fn four_at<S: Simd>(simd: S, values: &[f32], first: usize) -> f32x4<S> {
    f32x4::from_slice(simd, &values[first..first + 4])
}
