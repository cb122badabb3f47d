//! The kernels that read another stage away from their own samples.

use fearless_simd::{Level, dispatch, f32x4, prelude::*};
use rustfft::num_complex::Complex;

use super::resample::{Resampler, Taps};
use super::{Buffer, Machine, vectorised};
use crate::eval::REFERENCE_CELLS;
use crate::eval::kernel::lattice::{self, Filter, Spline, covering, covering_warp};
use crate::eval::kernel::math::{LARGEST, within};
use crate::eval::tape::StageId;
use crate::eval::tiles::{fourier_transform, padded_to_wrap};
use crate::grid::sample::{catmull_rom, split};
use crate::grid::{Raster, Window};

/// Reads `values`, which lie on `lattice`, at the window's samples.
fn resampler<'a>(
    values: &'a [f32],
    lattice: &Window,
    splines: [Spline; 2],
    window: &Window,
) -> Resampler<'a> {
    let taps = [0, 1].map(|axis| {
        let cells = |sample| window.along(axis, sample) / lattice.spacing();
        Taps::new(window.size()[axis], splines[axis], cells, |cell| cell - lattice.first()[axis])
    });
    Resampler::new(values, lattice.size()[0], taps)
}

pub(super) fn slope(
    values: &[f32],
    lattice: &Window,
    axis: usize,
    window: &Window,
    out: &mut [f32],
) {
    resampler(values, lattice, Spline::slope_along(axis), window).fill(
        window.size()[0],
        (1.0 / lattice.spacing()) as f32,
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
        resampler(&filtered, &lattice, [Spline::CatmullRom; 2], window).fill(
            window.size()[0],
            1.0,
            out,
        );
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
            padded_to_wrap(&Raster::from_fn([SIDE; 2], |x, y| {
                (waves[[centred(x), centred(y)]].norm_sqr().sqrt() as f32).min(0.5 * LARGEST)
            }))
        });
        let taps = [0, 1].map(|axis| {
            let cells = |sample| window.along(axis, sample) * SIDE as f64;
            Taps::new(window.size()[axis], Spline::Linear, cells, |cell| {
                cell.rem_euclid(SIDE as i64)
            })
        });
        Resampler::new(spectrum.cells(), spectrum.width(), taps).fill(window.size()[0], 1.0, out);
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
    let ([width, _], [stride, _]) = (window.size(), lattice.size());
    let cells_per_frame = 1.0 / window.spacing();
    let xs: Vec<f64> = (0..width).map(|column| window.x(column)).collect();
    let rows = out
        .chunks_exact_mut(width)
        .zip(shifts[0].chunks_exact(width).zip(shifts[1].chunks_exact(width)));
    for (row, (out, (east, south))) in rows.enumerate() {
        let y = window.y(row);
        for ((out, x), (&east, &south)) in out.iter_mut().zip(&xs).zip(east.iter().zip(south)) {
            let (column, across) = split((x + f64::from(east)) * cells_per_frame);
            let (line, down) = split((y + f64::from(south)) * cells_per_frame);
            let first = (line - 1 - lattice.first()[1]) as usize * stride
                + (column - 1 - lattice.first()[0]) as usize;
            let patch = &values[first..first + 3 * stride + 4];
            let down = catmull_rom(down);
            let mut sums = f32x4::splat(simd, 0.0);
            for tap in 0..4 {
                sums += f32x4::from_slice(simd, &patch[tap * stride..tap * stride + 4]) * down[tap];
            }
            let [a, b, c, d] = (sums * f32x4::load_array(simd, catmull_rom(across))).to_array();
            *out = within((a + b) + (c + d), LARGEST);
        }
    }
}
